"""The selection view for a pool of one of the lanes."""

from typing import TYPE_CHECKING

import numpy as np

from sim.reports.names import gap_title
from sim.reports.wording import short
from sim.selection.trace import Step, Trace
from tui.playback import commands
from tui.screens.actions import Action, Labels, bindings_of
from tui.screens.pools import PoolScreen, budgets_of
from tui.terminal.link import Link
from tui.text.narration import account_of_gap
from tui.widgets.grid import Line
from tui.widgets.rule_panel import Side

if TYPE_CHECKING:
    from sim.comparison.traces import LaneSelection


class LaneSelectionScreen(PoolScreen):
    ACTIONS = {
        **PoolScreen.ACTIONS,
        "Selections": [
            Action("a", "toggle_all", "All removals, or only those in the gap", rank=2),
            Action("left_square_bracket", "other(-1)", "The selection before", "earlier", rank=6),
            Action("right_square_bracket", "other(1)", "The selection after", "later", rank=6),
        ],
    }
    BINDINGS = bindings_of(ACTIONS)

    selection: "LaneSelection"

    def __init__(self, selection: "LaneSelection", side: Side, link: Link, only_gap: bool) -> None:
        sides = [side._replace(title=f"{side.title}: what happened")]
        sides += [Side.of_rule(other.rule, ", same pool") for other in selection.traces[1:]]
        super().__init__(selection.traces, sides, link)
        self.selection = selection
        self.add_class("-with-account")
        self._take(selection, only_gap)

    @property
    def question(self) -> commands.Command:
        selection = self.selection
        return commands.AskSelection(selection.lane, selection.ends_at, selection.gap)

    def is_of_same_lane(self, other: "LaneSelection") -> bool:
        return other.lane == self.selection.lane and other.spec == self.selection.spec

    def replace(self, selection: "LaneSelection", only_gap: bool) -> None:
        self._take(selection, only_gap)
        self.go_to(self.number)

    def _take(self, selection: "LaneSelection", only_gap: bool) -> None:
        self.selection = selection
        self.traces = selection.traces
        is_made_here = selection.gap and len(self.traces[0].removals_within(selection.gap))
        self.explained_gap = selection.gap if is_made_here else None
        self.gap = self.explained_gap if only_gap else None
        # A gap's removals open at their end, where the harm shows.
        self.number = self.total if self.gap else 0
        self._account = account_of_gap(selection.traces, selection.gap, selection.later_gap)
        self._budgets = budgets_of(selection.traces)

    def title_text(self) -> str:
        size = self.selection.spec.population
        generation, iteration = divmod(self.selection.ends_at - 1, size)
        title = f"Why: the selection of generation {generation + 1:,}"
        if self.selection.spec.offspring == 1:
            title += f", iteration {iteration + 1:,} of {size:,}"
        return title

    def summary(self, trace: Trace, step: Step) -> Line:
        title = "this gap" if self.gap else gap_title(self.selection.spec)
        now = short(trace.coverage_after(step.number).across(self.gap))
        final = short(trace.coverage_after(len(trace.removals)).across(self.gap))
        return [(f"{title} {now}", "strong"), (f" · {final} at the end", "text")]

    def labels(self) -> Labels:
        labels = super().labels()
        if self.explained_gap and len(self.traces[0].removals) > 1:
            labels["toggle_all"] = "all removals" if self.gap else "only the gap"
        return labels

    def action_toggle_all(self) -> None:
        if not self.explained_gap:
            return
        trace = self.traces[0]
        made = self.removals_made(trace)
        self.gap = None if self.gap else self.explained_gap
        stops_passed = int(np.count_nonzero(self.stops(trace) <= made))
        self.go_to(stops_passed, cause=commands.Step(0))

    def action_other(self, direction: int) -> None:
        """Go to the lane's selection before or after this one. All lanes move along."""
        self.set_playing(False)
        lane = self.selection.lane
        offspring = self.selection.spec.offspring
        ends_at = max(self.selection.ends_at + direction * offspring, offspring)
        self.steer(commands.PauseAt(ends_at, lane))
        self.steer(commands.AskSelection(lane, ends_at))
