"""The steps in which a selection is gone through, and what is known at each."""

from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Integers
from sim.fronts.coverage import Gap
from sim.selection.rule import BuiltInRule, Criteria
from sim.selection.trace import Step, Trace

# The fronts after these are sorted in one step.
MAX_PEELED_FRONTS = 6
# Of a front with more inner points, one distance is worked out as an example.
MAX_WORKED_DISTANCES = 10
MAX_ASKED_DISTANCES = 4
# To mark a front among more points than this would be a chore.
MAX_POINTS_TO_MARK = 30
# An answer is judged as plain Python, which is quick up to this size.
MAX_POINTS_TO_ASK = 250


class Stage(Enum):
    BIRTH = "birth"
    POOL = "pool"
    FRONTS = "fronts"
    # Which fronts stay, and which go.
    CUT = "cut"
    DISTANCES = "distances"
    REMOVAL = "removal"
    RESULT = "result"


class Moment(NamedTuple):
    """One step of a walk."""

    stage: Stage
    # The fronts peeled off, the distances worked out, or the removals stepped through.
    number: int = 0
    # Whose removal it is, as a place among the traces.
    side: int = 0
    # The row whose distance is worked out here.
    row: int | None = None
    # Then it asks for what the same moment without this flag shows.
    is_question: bool = False

    @property
    def answered(self) -> "Moment":
        return self._replace(is_question=False)


@dataclass(frozen=True, eq=False)
class Sight:
    """What can be seen of one rule's selection at a moment."""

    trace: Trace
    moment: Moment
    step: Step
    # The rows whose rank has been found.
    is_ranked: Flags
    # The rows whose values, or at least whose latest ones, are still to be worked out.
    is_unknown: Flags

    @property
    def columns(self) -> Criteria:
        return self.step.columns

    @property
    def focus(self) -> int | None:
        """The row that the moment is about."""
        return self.step.focus if self.moment.row is None else self.moment.row


class Walk:
    """A pool from its start to the result, under one or two rules.

    Paired rules remove in step with each other. Otherwise one goes through after the other, and
    only then can there be questions.
    """

    def __init__(
        self,
        traces: tuple[Trace, ...],
        has_births: bool = False,
        is_paired: bool = False,
        is_asking: bool = False,
        gap: Gap | None = None,
    ) -> None:
        self.traces = traces
        self.is_asking = is_asking
        self.gap = gap
        self.dropped = min(trace.dropped for trace in traces)
        # For each side, the numbers of the removals that are stepped through.
        self.stops = [self._stops_of(trace) for trace in traces]
        self.worked_rows = self._rows_to_work_out()
        self.moments = [Moment(Stage.BIRTH)] if has_births else []
        self.moments += [Moment(Stage.POOL), *self._fronts(), Moment(Stage.CUT)]
        if len(traces[0].removals) > self.dropped:
            self.moments += self._distances()
            for side in range(1 if is_paired else len(traces)):
                self.moments += self._removals(side)
        self.moments.append(Moment(Stage.RESULT))
        self.stages = list(dict.fromkeys(moment.stage for moment in self.moments))

    def total(self, side: int) -> int:
        """Return the number of the side's last removal that is stepped through."""
        return len(self.stops[side])

    def _stops_of(self, trace: Trace) -> Integers:
        if self.gap:
            return trace.removals_within(self.gap)
        return np.arange(self.dropped, len(trace.removals)) + 1

    def _rows_to_work_out(self) -> list[int]:
        trace = self.traces[0]
        rows = np.flatnonzero(trace.ranks == trace.critical_rank)
        if not trace.goes_by_crowding or np.isnan(trace.points[rows[0], 0]):
            return []
        distances = trace.step(0).columns["initial"]
        rows = rows[np.argsort(trace.points[rows, 0], kind="stable")]
        inner = rows[np.isfinite(distances[rows])]
        if len(inner) <= MAX_WORKED_DISTANCES:
            return [int(row) for row in inner]
        # The roomiest makes the clearest example.
        return [int(inner[distances[inner].argmax()])]

    def _step_to(self, moment: Moment, can_ask: bool) -> list[Moment]:
        is_asked = self.is_asking and can_ask and may_ask(self.traces[moment.side])
        return [moment._replace(is_question=True), moment] if is_asked else [moment]

    def _fronts(self) -> list[Moment]:
        trace = self.traces[0]
        sizes = np.bincount(trace.ranks).tolist()
        is_feasible = not np.isnan(trace.points).any()
        moments = []
        for rank, size in enumerate(sizes[:MAX_PEELED_FRONTS]):
            left = sum(sizes[rank:])
            is_puzzle = is_feasible and size < left <= MAX_POINTS_TO_MARK
            moments += self._step_to(Moment(Stage.FRONTS, rank + 1), is_puzzle)
        return moments

    def _distances(self) -> list[Moment]:
        moments = [Moment(Stage.DISTANCES)]
        for number, row in enumerate(self.worked_rows, start=1):
            moment = Moment(Stage.DISTANCES, number, row=row)
            moments += self._step_to(moment, number <= MAX_ASKED_DISTANCES)
        return moments

    def _removals(self, side: int) -> list[Moment]:
        trace = self.traces[side]
        stops = self.stops[side].tolist()
        moments = [Moment(Stage.REMOVAL, 0, side)]
        for number, stop in enumerate(stops, start=1):
            is_feasible = not np.isnan(trace.points[trace.removals[stop - 1], 0])
            moments += self._step_to(Moment(Stage.REMOVAL, number, side), is_feasible)
            is_first_of_several = number == 1 and len(stops) > 1
            if self.is_asking and is_first_of_several and may_ask(trace):
                moments += self._measuring_again(side, stop)
        return moments

    def _measuring_again(self, side: int, stop: int) -> list[Moment]:
        """Ask for the new distance of a neighbour, where the rule measures it again."""
        trace = self.traces[side]
        if trace.rule != "current":
            return []
        step = trace.step(stop)
        grown = np.flatnonzero(step.changed & np.isfinite(step.columns["current"]))
        if len(grown) == 0:
            return []
        # The more crowded neighbour is left for the question who goes next.
        row = int(grown[step.columns["initial"][grown].argmax()])
        return self._step_to(Moment(Stage.REMOVAL, 1, side, row), can_ask=True)

    def nearest(self, moment: Moment) -> Moment:
        """Return the moment itself, or what stands in its place in this walk."""
        plain = moment.answered
        is_removal = moment.stage is Stage.REMOVAL
        for wanted in (moment, plain, plain._replace(row=None) if is_removal else plain):
            if wanted in self.moments:
                return wanted
        stages = list(Stage)
        limit = (stages.index(moment.stage), moment.side, moment.number)
        earlier = [
            each
            for each in self.moments
            if (stages.index(each.stage), each.side, each.number) <= limit and not each.is_question
        ]
        return earlier[-1] if earlier else self.moments[0]

    def removals_made(self, moment: Moment, side: int) -> int:
        """Return how many have gone on this side by that moment."""
        match moment.stage:
            case Stage.BIRTH | Stage.POOL | Stage.FRONTS:
                return 0
            case Stage.CUT | Stage.DISTANCES:
                return self.dropped
            case Stage.RESULT:
                return len(self.traces[side].removals)
        stops = self.stops[side]
        if moment.is_question and moment.row is None:
            # Those outside the gap that go earlier must be gone, or the question has no answer.
            return int(stops[moment.number - 1]) - 1
        return int(stops[: moment.number].max(initial=self.dropped))

    def sight(self, moment: Moment, side: int) -> Sight:
        trace = self.traces[side]
        is_ranked = np.ones(len(trace.points), bool)
        is_unknown = ~is_ranked
        made = self.removals_made(moment, side)
        if moment.stage is Stage.REMOVAL:
            step = self._removal_step(moment, side, made)
            is_last = moment.number == self.total(side) and not moment.is_question
            if self.is_asking and trace.rule == "current" and may_ask(trace) and not is_last:
                is_unknown = step.changed & ~self._was_measured_again(moment, side, made)
            return Sight(trace, moment, step, is_ranked, is_unknown)

        present = trace.present_after(made)
        columns: Criteria = {}
        if moment.stage is Stage.DISTANCES:
            columns = trace.explainer.criteria(trace.pool, present)
            is_unknown = self._still_to_work_out(moment)
        elif moment.stage is Stage.RESULT:
            columns = trace.explainer.trace_columns(trace.pool, present)
        elif moment.stage is not Stage.CUT:
            peeled = moment.number - 1 if moment.is_question else moment.number
            is_ranked = trace.ranks < peeled
        step = Step(made, present, columns, np.zeros_like(present), None, None)
        return Sight(trace, moment, step, is_ranked, is_unknown)

    def _removal_step(self, moment: Moment, side: int, made: int) -> Step:
        trace = self.traces[side]
        step = trace.step(made)
        later = self.stops[side][self.stops[side] > made]
        next_row = None
        if len(later) and not self.is_asking:
            next_row = int(trace.removals[later[0] - 1])
        has_stepped = made > self.dropped
        return replace(step, next_row=next_row, latest=step.latest if has_stepped else None)

    def _was_measured_again(self, moment: Moment, side: int, made: int) -> Flags:
        is_known = np.zeros(len(self.traces[side].points), bool)
        for each in self.moments[: self.moments.index(moment) + 1]:
            is_shown = each.stage is Stage.REMOVAL and each.side == side and not each.is_question
            if is_shown and each.row is not None and self.removals_made(each, side) == made:
                is_known[each.row] = True
        return is_known

    def _still_to_work_out(self, moment: Moment) -> Flags:
        done = moment.number - 1 if moment.is_question else moment.number
        is_unknown = np.zeros(len(self.traces[0].points), bool)
        is_unknown[self.worked_rows[done:]] = True
        return is_unknown


def may_ask(trace: Trace) -> bool:
    """Return whether the engine can judge any answer about this selection, ties included."""
    rule = trace.explainer
    is_small = len(trace.points) <= MAX_POINTS_TO_ASK
    is_stepwise = isinstance(rule, BuiltInRule) and rule.goes_one_by_one
    return is_small and is_stepwise and rule.goes_by_front(trace.pool)
