"""Going through one selection, from its pool to its result."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from time import monotonic
from typing import Any

import numpy as np
from textual import events
from textual.app import ComposeResult
from textual.message import Message

from sim.errors import InputError
from sim.fronts.coverage import Gap
from sim.selection.budget import DistanceBudget, has_budget
from sim.selection.trace import Step, Trace
from sim.selection.walk import MAX_POINTS_TO_ASK, Moment, Stage, Walk
from tui.playback import commands
from tui.playback.frames import Progress
from tui.playback.scene import Look
from tui.screens.actions import NEXT_OBJECTIVES, Action, Labels, bindings_of
from tui.screens.base import FullScreen
from tui.screens.selection import answering, looks
from tui.screens.selection.captions import caption_of, whole_question
from tui.terminal.link import Link
from tui.text.caption import Caption, Count, Prose
from tui.text.projection import next_pair
from tui.text.selection.spotlight import spotlight
from tui.widgets.caption import MARGINS
from tui.widgets.grid import Line
from tui.widgets.selection.scatter import MAX_ZOOM
from tui.widgets.selection.showing import Place, Side, Subject
from tui.widgets.selection.stages import StageBar
from tui.widgets.selection.table import table_order
from tui.widgets.selection.view import SelectionView, Showing

STEP_SECONDS = 0.4
# Playing a large selection takes several removals at a time, to end within this many steps.
MAX_STEPS = 60
# One Backspace too many, so soon after another, must not go back in a lesson.
ERASING_SECONDS = 1
ALL_THE_WAY = 10_000_000
# The cause of a change that the user has asked for, but that is no step on or back.
LOOKING = commands.Step(0)


class SelectionScreen(FullScreen):
    """Subclasses say where the pool comes from, how to sum it up, and what else can be done."""

    HELP = (
        "A selection takes a pool, sorts it into fronts, and removes points until enough are left. "
        "The top line shows its stages. Choose a point to see whom it dominates or, once distances "
        "are measured, the box between its neighbours and its sum. A crowding distance is initial "
        "if it was measured before the first removal. The classic rule goes by the initial "
        "distances, however stale they have become; the current-CD rule goes by the current ones. "
        "Both start from the same pool. With p, each step is asked before it is shown."
    )
    ACTIONS = {
        "Stepping": [
            Action("enter", "go_on", "Go on, or give your answer", "go on"),
            Action("right", "step(1)", "The next step", "step", pair="←→"),
            Action("left", "step(-1)", "The step before"),
            Action("space", "play", "Play or pause the removals; mark a point", "play", rank=3),
            Action("pagedown", "next_stage(1)", "The next stage"),
            Action("pageup", "next_stage(-1)", "The start of this stage, or the one before"),
            Action("home", f"step(-{ALL_THE_WAY})", "The start"),
            Action("end", f"step({ALL_THE_WAY})", "The result"),
            Action(
                "p", "predict", "Predict each step, or stop", "predict", rank=1, also="ask quiz"
            ),
        ],
        "Looking": [
            Action("down", "move(1)", "Choose the next point", "choose", rank=2, pair="↑↓"),
            Action("up", "move(-1)", "Choose the point before"),
            Action("tab", "next_rule", "One rule, the other, or both side by side", rank=4),
            Action("v", "next_picture", "Histogram or points", rank=7, also="view scatter"),
            Action("z", "zoom(1)", "Zoom in", rank=6),
            Action("Z", "zoom(-1)", "Zoom out"),
            *NEXT_OBJECTIVES,
            Action("b", "proof", "On OneMinMax: why the bound holds", rank=2, also="proof"),
            Action(
                "exclamation_mark", "past_limit", "The next removal that breaks the proof", rank=1
            ),
            Action("escape", "leave", "Let go of the point, or go back", rank=1),
        ],
    }
    BINDINGS = bindings_of(ACTIONS)

    @dataclass
    class Stepped(Message):
        # What the user asked for; None if the screen moved by itself.
        cause: commands.Command | None

    # What the screen was made from, and what tells that from others. Followers are sent both.
    source: Any = None
    identity: Hashable = None

    def __init__(self, subject: Subject, opening: Place, look: Look, link: Link) -> None:
        """It stands at `opening`, as far as the look does not say otherwise."""
        super().__init__()
        self._link = link
        self.stage_bar = StageBar()
        self.view = SelectionView()
        self.playing = False
        self._tour: Caption | None = None
        self._count: Count | None = None
        self._erased_at = -math.inf
        self._progress: Progress | None = None
        self._opening = opening
        self._take(subject, opening)
        self._settle_at(self.place_for(look))

    def summary(self, trace: Trace, step: Step) -> Line:
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        yield self.stage_bar
        yield self.view
        yield from super().compose()

    def on_mount(self) -> None:
        self._timer = self.set_interval(STEP_SECONDS, self._play_on, pause=True)
        self.stand_at(self.place)

    # Where it stands.

    @property
    def traces(self) -> tuple[Trace, ...]:
        return self.subject.traces

    @property
    def moment(self) -> Moment:
        return self.place.moment

    @property
    def gap(self) -> Gap | None:
        """The gap whose removals alone are stepped through."""
        return self.walk.gap

    @property
    def removals_made(self) -> int:
        return self.walk.removals_made(self.moment, self.moment.side)

    @property
    def budget(self) -> DistanceBudget | None:
        return self._budgets[self.moment.side] if self._budgets else None

    def _take(self, subject: Subject, place: Place) -> None:
        self.subject = subject
        has_proof = has_budget(subject.traces[0])
        self._budgets = [DistanceBudget(trace) for trace in subject.traces if has_proof]
        self._walks: dict[tuple[bool, bool, bool], Walk] = {}
        self._settle_at(place)

    def _walk_for(self, place: Place) -> Walk:
        kind = (place.is_paired, place.is_asking, place.only_gap)
        if kind not in self._walks:
            subject = self.subject
            gap = subject.gap if place.only_gap else None
            has_births = subject.births is not None
            self._walks[kind] = Walk(self.traces, has_births, place.is_paired, place.is_asking, gap)
        return self._walks[kind]

    def _settle_at(self, place: Place) -> None:
        self.walk = self._walk_for(place)
        moment = self.walk.nearest(place.moment)
        can_prove = bool(self._budgets) and moment.stage is Stage.REMOVAL and not place.is_asking
        self.place = replace(place, moment=moment, shows_proof=place.shows_proof and can_prove)

    def place_for(self, look: Look) -> Place:
        place = looks.way_of_looking(look, self._opening, self.subject)
        return replace(place, moment=looks.moment_of(look, self._opening, self._walk_for(place)))

    def look(self) -> Look:
        return looks.look_of(self.place, self._opening, self.subject)

    def show_subject(
        self, subject: Subject, place: Place, cause: commands.Command | None = LOOKING
    ) -> None:
        """Go on with another pool, or with other selections from it."""
        self.set_playing(False)
        self._take(subject, replace(place, answered=frozenset(), right=frozenset()))
        self.stand_at(self.place, cause)

    def stand_at(self, place: Place, cause: commands.Command | None = None) -> None:
        self._settle_at(place)
        self.sides = [self._side(index) for index in self._sides_in_view()]
        self.stage_bar.show(self.subject, self.walk, self.moment)
        self._repaint()
        self.post_message(self.Stepped(cause))

    def change(self, **changes: Any) -> None:
        """Look at the same moment in another way."""
        self.stand_at(replace(self.place, **changes), LOOKING)

    def go_to(self, moment: Moment, cause: commands.Command | None, **changes: Any) -> None:
        """A chosen point stays so from one removal to the next, to watch its distance grow."""
        is_watching = moment.stage is self.moment.stage is Stage.REMOVAL and not self.walk.is_asking
        place = self.place.at(moment, chosen=self.place.chosen if is_watching else None)
        if moment.stage is not self.moment.stage:
            place = replace(place, zoom=None)
        self.stand_at(replace(place, **changes), cause)

    def _sides_in_view(self) -> list[int]:
        stage = self.moment.stage
        if stage is Stage.RESULT or (stage is Stage.REMOVAL and self.place.is_paired):
            return list(range(len(self.traces)))
        return [self.moment.side]

    def _side(self, index: int) -> Side:
        sight = self.walk.sight(self.moment, index)
        order = table_order(sight)
        chosen = self.place.chosen
        if self.moment.stage is Stage.BIRTH and chosen not in order:
            chosen = order[len(order) // 2]
        is_removing = self.moment.stage in (Stage.REMOVAL, Stage.RESULT)
        return Side(
            heading=self.subject.headings[index],
            sight=sight,
            spotlight=spotlight(self.walk, sight, chosen, self.subject.births),
            summary=self.summary(sight.trace, sight.step) if is_removing else [],
            order=order,
            budget=self._budgets[index] if self.place.shows_proof else None,
        )

    # Showing it.

    @property
    def _may_have_histogram(self) -> bool:
        # Over one of many objectives, it would show gaps that are none.
        trace = self.traces[0]
        return trace.problem is not None and trace.points.shape[1] == 2

    @property
    def _has_histogram(self) -> bool:
        problem = self.traces[0].problem
        if not (problem and self._may_have_histogram):
            return False
        if self.place.shows_histogram is not None:
            return self.place.shows_histogram
        is_about_gaps = self.moment.stage in (Stage.REMOVAL, Stage.RESULT)
        return is_about_gaps or not problem.starts_off_front

    def _repaint(self) -> None:
        place = self.place

        def caption(width: int) -> Caption | None:
            shown = caption_of(self.subject, self.walk, place, self.sides, self._tour, width)
            if shown and place.answered and not shown.choices:
                shown = shown._replace(score=f"{len(place.right)} of {len(place.answered)} right")
            return shown and shown.with_count(self._count)

        self.view.show(
            Showing(self.subject, place, self.sides, self._has_histogram, self.gap, caption)
        )
        self.show_hints()

    def show_tour(self, caption: Caption | None, count: Count | None = None) -> None:
        if (caption, count) != (self._tour, self._count):
            self._tour = caption
            self._count = count
            self.tour_labels = caption.labels if caption else {}
            if self.view.showing:
                self._repaint()

    def caption(self) -> Caption | None:
        return self.view.showing.caption(self.size.width - MARGINS) if self.view.showing else None

    def question(self) -> Prose:
        return whole_question(self.sides[0].sight, self._tour)

    @property
    def _is_lesson_asking(self) -> bool:
        return bool(self._tour and self._tour.choices)

    def show_progress(self, progress: Progress | None) -> None:
        self._progress = progress
        self.stage_bar.show_progress(progress)

    def actions_for_footer(self) -> list[Action]:
        actions = super().actions_for_footer()
        if self.moment.is_question and not self._is_lesson_asking:
            actions = [action for action in actions if action.call != "tour_move(1)"]
            actions.sort(key=lambda action: action.key != "enter")
        return actions

    def labels(self) -> Labels:
        place = self.place
        labels = {"play": self._label_for_play(), "next_rule": self._label_for_next_rule()}
        if self.moment.is_question:
            labels["go_on"] = "answer" if answering.has_answer(place) else "skip"
        elif self.moment.stage is Stage.RESULT or place.is_paired:
            labels["go_on"] = ""
        if self._tour:
            labels["predict"] = ""
        elif place.is_asking:
            labels["predict"] = "stop asking"
        if self._may_have_histogram and not place.shows_proof:
            labels["next_picture"] = "points" if self._has_histogram else "histogram"
        if not (place.shows_proof or self.traces[0].pool.is_interpreted):
            labels["zoom(1)"] = "zoom"
        if self.traces[0].points.shape[1] > 2:
            labels["next_objective(0)"] = "objectives"
        if self._budgets and not place.is_asking:
            labels["proof"] = "pool" if place.shows_proof else "proof"
        if place.shows_proof and self.budget and len(self.budget.past_limit):
            labels["past_limit"] = "past the limit"
        if self is not self.app.screen_stack[0]:
            labels["leave"] = "lanes" if place.chosen is None else "let go"
        return labels

    def _label_for_play(self) -> str:
        if self.place.is_asking:
            return "mark" if answering.is_marking(self.moment) else ""
        if self.playing:
            return "pause"
        return "replay" if self._has_played else "play"

    def _label_for_next_rule(self) -> str:
        if len(self.traces) == 1 or self.moment.stage is not Stage.REMOVAL:
            return ""
        if self.place.is_paired:
            return "one rule"
        return "other rule" if self.moment.side == 0 or self.place.is_asking else "both rules"

    # Stepping.

    def action_step(self, steps: int) -> None:
        self.set_playing(False)
        moments = self.walk.moments
        index = min(max(moments.index(self.moment) + steps, 0), len(moments) - 1)
        self.go_to(moments[index], commands.Step(steps))

    def action_stage(self, name: str) -> None:
        self.set_playing(False)
        first = next(each for each in self.walk.moments if each.stage.value == name)
        self.go_to(first, LOOKING)

    def action_next_stage(self, direction: int) -> None:
        stages = self.walk.stages
        index = stages.index(self.moment.stage)
        first = next(each for each in self.walk.moments if each.stage is self.moment.stage)
        if direction > 0 or self.moment == first:
            index = min(max(index + direction, 0), len(stages) - 1)
        self.action_stage(stages[index].value)

    def action_next_rule(self) -> None:
        """From the first rule alone to the second alone, and on to both side by side."""
        if len(self.traces) == 1:
            self.notify("With one offspring there is one removal, and both rules make the same.")
            return
        self.set_playing(False)
        moment = self.moment
        is_removing = moment.stage is Stage.REMOVAL
        was_paired = len(self.sides) > 1
        is_paired = is_removing and moment.side == 1 and not self.place.is_asking
        side = 0 if was_paired or moment.side == 1 else 1
        number = moment.number if is_removing and not self.place.is_asking else 0
        self.go_to(Moment(Stage.REMOVAL, number, side), LOOKING, is_paired=is_paired)

    @property
    def _has_played(self) -> bool:
        moment = self.moment
        is_last = moment.stage is Stage.REMOVAL and moment.number == self.walk.total(moment.side)
        return is_last or moment.stage is Stage.RESULT

    def set_playing(self, playing: bool) -> None:
        if playing != self.playing:
            self.playing = playing
            if playing:
                self._timer.resume()
            else:
                self._timer.pause()
            self.show_hints()

    def action_play(self) -> None:
        if self.place.is_asking:
            if answering.is_marking(self.moment) and self.place.chosen is not None:
                self.action_choose(self.place.chosen)
            return
        if Stage.REMOVAL not in self.walk.stages:
            self.notify("No front of this pool is cut, so there are no single removals to play.")
            return
        self.set_playing(not self.playing)
        moment = self.moment
        if self.playing and (self._has_played or moment.stage is not Stage.REMOVAL):
            moment = Moment(Stage.REMOVAL, 0, moment.side)
        self.go_to(moment, commands.TogglePlay())

    def _play_on(self) -> None:
        if self._link.has_room(urgent=False) and not self._link.delay():
            side = self.moment.side
            total = self.walk.total(side)
            number = min(self.moment.number + math.ceil(total / MAX_STEPS), total)
            self.go_to(Moment(Stage.REMOVAL, number, side), None)
            self.action_ask_app("confirm_frame")
            if number == total:
                self.set_playing(False)

    # Looking.

    def action_move(self, rows: int) -> None:
        """The first press chooses the point that the step is about, if there is one."""
        side = self.sides[0]
        order = answering.candidates(side)
        if not order:
            return
        row = side.spotlight.row
        is_new = self.place.chosen is None and self.moment.stage is not Stage.BIRTH
        if row not in order:
            index = 0 if rows > 0 else len(order) - 1
        elif is_new and len(self.sides) > 1:
            index = order.index(row)
        else:
            index = min(max(order.index(row) + rows, 0), len(order) - 1)
        self.change(chosen=order[index])

    def action_choose(self, row: int) -> None:
        if row not in answering.candidates(self.sides[0]):
            return
        marked = self.place.marked
        if answering.is_marking(self.moment):
            marked ^= {row}
        self.change(chosen=row, marked=marked)

    def action_next_picture(self) -> None:
        if self._may_have_histogram:
            self.change(shows_histogram=not self._has_histogram, zoom=None, shows_proof=False)

    def action_zoom(self, levels: int) -> None:
        axis = self.view.axis
        has_room = axis.can_zoom_in if axis else self.view.zoom < MAX_ZOOM
        if not self.place.shows_proof and (levels < 0 or has_room):
            self.change(zoom=max(self.view.zoom + levels, 0))

    def action_next_objective(self, axis: int) -> None:
        if not self._has_histogram:
            self.change(pair=next_pair(self.place.pair, axis, self.traces[0].points.shape[1]))

    def action_proof(self) -> None:
        if not self._budgets:
            self.notify(
                "The bound is proven for crowding distances on OneMinMax, with N of 4 or more."
            )
            return
        moment = self.moment
        if moment.stage is not Stage.REMOVAL:
            moment = Moment(Stage.REMOVAL)
        self.go_to(moment, LOOKING, shows_proof=not self.place.shows_proof, is_asking=False)

    def action_past_limit(self) -> None:
        """Go to the next removal that is past the limit. After the last comes the first."""
        if not (self.budget and len(self.budget.past_limit)):
            self.notify("No removal of this selection is past the limit.")
            return
        past = self.budget.past_limit
        later = past[past > self.removals_made]
        wanted = int(later[0] if len(later) else past[0])
        side = self.moment.side
        stops = self.walk.stops[side]
        only_gap = self.place.only_gap and wanted in stops
        number = int(np.count_nonzero(stops <= wanted)) if only_gap else wanted
        self.set_playing(False)
        self.go_to(
            Moment(Stage.REMOVAL, number, side),
            commands.GoToWorst(0),
            shows_proof=True,
            is_asking=False,
            only_gap=only_gap,
        )

    def action_leave(self) -> None:
        if self._progress:
            self.steer(commands.Cancel())
        elif self.place.chosen is not None or self.place.typed:
            self.change(chosen=None, typed="")
        elif self is not self.app.screen_stack[0]:
            self.action_ask_app("close_selection")

    # Predicting.

    def action_predict(self) -> None:
        """Go to the next question, or after the last to the first of this stage or of all."""
        self.set_playing(False)
        if self.place.is_asking:
            self.go_to(self.moment, LOOKING, is_asking=False)
            return
        before = self.place
        self._settle_at(replace(before, is_asking=True, is_paired=False))
        moments = self.walk.moments
        ahead = moments[moments.index(self.moment) :]
        if before.is_paired and self._has_played:
            ahead = []
        removals = [each for each in moments if each.stage is before.moment.stage]
        question = next((each for each in (*ahead, *removals, *moments) if each.is_question), None)
        if question:
            self.go_to(question, LOOKING)
            return
        self._settle_at(before)
        self.notify(
            f"There is nothing to predict here. Questions need a pool of at most "
            f"{MAX_POINTS_TO_ASK} points, and a built-in rule that cuts one of its fronts."
        )

    def action_go_on(self) -> None:
        place = self.place
        if not answering.has_answer(place):
            if answering.is_marking(self.moment) and place.chosen is not None:
                self.action_choose(place.chosen)
            else:
                self.action_step(1)
            return
        try:
            self.stand_at(answering.answered(self.walk, place), commands.Step(1))
        except InputError as error:
            self.app.clear_notifications()
            self.notify(str(error))

    def check_consume_key(self, key: str, character: str | None) -> bool:
        """While a question is open, its keys come before those of the app."""
        if self._is_lesson_asking:
            return False
        if key == "backspace" and monotonic() < self._erased_at + ERASING_SECONDS:
            return True
        is_answering = key == "enter" and self.moment.is_question
        return is_answering or answering.typed(self.place, key, character) is not None

    def on_key(self, event: events.Key) -> None:
        if self._is_lesson_asking:
            return
        text = answering.typed(self.place, event.key, event.character)
        row = answering.named_by(self.sides[0], event.character)
        if event.key == "backspace" and answering.is_typing(self.moment):
            self._erased_at = monotonic()
        if text is not None:
            self.change(typed=text)
        elif row is not None:
            self.action_choose(row)
        else:
            return
        event.stop()
        event.prevent_default()
