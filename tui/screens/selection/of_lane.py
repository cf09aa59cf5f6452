"""A selection of one of the lanes."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from sim.reports.names import gap_title
from sim.reports.wording import short
from sim.selection.trace import Step, Trace
from sim.selection.walk import Moment, Stage
from tui.playback import commands
from tui.playback.scene import Look, Scene
from tui.screens.actions import Action, Labels, bindings_of
from tui.screens.selection.base import LOOKING, SelectionScreen
from tui.terminal.link import Link
from tui.text.selection.gaps import account_of_gap
from tui.widgets.grid import Line
from tui.widgets.selection.showing import Heading, Place, Subject

if TYPE_CHECKING:
    from sim.comparison.traces import LaneSelection


def _subject_of(selection: "LaneSelection", lane: Heading) -> Subject:
    spec = selection.spec
    own, *others = selection.traces
    generation, iteration = divmod(selection.ends_at - 1, spec.population)
    when = f"generation {generation + 1:,}"
    if spec.offspring == 1:
        when += f", iteration {iteration + 1:,} of {spec.population:,}"
    is_made_here = selection.gap and len(own.removals_within(selection.gap))
    return Subject(
        title=f"Why: the selection of {when}",
        short_title=f"generation {generation + 1:,}",
        traces=selection.traces,
        headings=(
            lane._replace(title=f"{lane.title}: what happened"),
            *(Heading.of_rule(other.rule, ", same pool") for other in others),
        ),
        account=account_of_gap(selection.traces, selection.gap, selection.later_gap),
        births=selection.births,
        gap=selection.gap if is_made_here else None,
    )


class LaneSelectionScreen(SelectionScreen):
    ACTIONS = {
        **SelectionScreen.ACTIONS,
        "Selections": [
            Action("o", "birth", "An offspring's birth", "birth", rank=1, also="parent mutation"),
            Action("a", "toggle_all", "All removals, or only those in the gap", rank=5),
            Action("left_square_bracket", "other(-1)", "The selection before", "earlier", rank=8),
            Action("right_square_bracket", "other(1)", "The selection after", "later", rank=8),
        ],
    }
    BINDINGS = bindings_of(ACTIONS)

    source: "LaneSelection"

    def __init__(
        self,
        selection: "LaneSelection",
        lane: Heading,
        look: Look,
        link: Link,
        only_gap: bool,
        proves: bool,
    ) -> None:
        self._lane = lane
        self._note(selection)
        subject = _subject_of(selection, lane)
        number = 0
        if subject.gap and only_gap:
            # A gap's removals open at their end, where the harm shows.
            number = len(subject.traces[0].removals_within(subject.gap))
        place = Place(
            Moment(Stage.REMOVAL, number),
            is_paired=True,
            only_gap=number > 0,
            shows_proof=proves,
            pair=selection.spec.problem.default_axes,
        )
        super().__init__(subject, place, look, link)

    def _note(self, selection: "LaneSelection") -> None:
        self.source = selection
        self.identity = (
            selection.lane,
            selection.spec,
            selection.ends_at,
            selection.gap,
            selection.later_gap,
        )

    def is_of_same_lane(self, other: "LaneSelection") -> bool:
        return other.lane == self.source.lane and other.spec == self.source.spec

    def show_selection(self, selection: "LaneSelection") -> None:
        """Show another of the lane's selections, at the start of the same stage."""
        self._note(selection)
        place = replace(self.place.at(Moment(self.moment.stage)), only_gap=False)
        self.show_subject(_subject_of(selection, self._lane), place, cause=None)

    def scene_over(self, below: Scene) -> Scene:
        source = self.source
        is_about_gap = source.gap_number is not None
        look = replace(self.look(), choose=source.lane + 1 if source.lane else None)
        if self.subject.gap and self.place.only_gap != is_about_gap:
            look = replace(look, removals="gap" if self.place.only_gap else "all")
        opens = "why" if is_about_gap else "selection"
        return replace(
            below, time=source.asked_at, opens=opens, gap=source.gap_number or 1, look=look
        )

    def summary(self, trace: Trace, step: Step) -> Line:
        title = "this gap" if self.gap else gap_title(self.source.spec)
        now = short(trace.coverage_after(step.number).across(self.gap))
        final = short(trace.coverage_after(len(trace.removals)).across(self.gap))
        if self.place.is_asking or final == now:
            return [(f"{title} {now}", "strong")]
        return [(f"{title} {now}", "strong"), (f", will be {final}", "text")]

    def labels(self) -> Labels:
        labels = super().labels()
        if self.subject.gap and len(self.traces[0].removals) > 1:
            labels["toggle_all"] = "all removals" if self.gap else "only the gap"
        if self.subject.births is None or self.moment.stage is Stage.BIRTH:
            labels["birth"] = ""
        return labels

    def action_birth(self) -> None:
        """Show that of the point in the spotlight, if it is an offspring."""
        if self.subject.births is None:
            self.notify("A script breeds by itself, so its offspring's parents are not known.")
            return
        self.set_playing(False)
        row = self.sides[0].spotlight.row
        is_offspring = row is not None and self.traces[0].is_offspring[row]
        self.go_to(Moment(Stage.BIRTH), LOOKING, chosen=row if is_offspring else None)

    def action_toggle_all(self) -> None:
        if not self.subject.gap:
            return
        moment = self.moment
        only_gap = not self.place.only_gap
        if moment.stage is Stage.REMOVAL:
            made = self.removals_made
            number = made - self.walk.dropped
            if only_gap:
                stops = self.traces[moment.side].removals_within(self.subject.gap)
                number = int(np.count_nonzero(stops <= made))
            moment = Moment(Stage.REMOVAL, number, moment.side)
        self.go_to(moment, LOOKING, only_gap=only_gap)

    def action_other(self, direction: int) -> None:
        """Go to the lane's selection before or after this one. All lanes move along."""
        self.set_playing(False)
        lane = self.source.lane
        offspring = self.source.spec.offspring
        ends_at = max(self.source.ends_at + direction * offspring, offspring)
        self.steer(commands.PauseAt(ends_at, lane))
        self.steer(commands.AskSelection(lane, ends_at))
