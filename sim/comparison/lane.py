"""One run within a comparison, and what is remembered of it."""

import math
from dataclasses import replace
from itertools import takewhile
from statistics import median_low
from typing import NamedTuple, TypeVar

import numpy as np

from sim.arrays import Integers, Numbers
from sim.comparison.history import History
from sim.engine.records.record import Record
from sim.engine.run import Run
from sim.engine.snapshot import LASTING_GENERATIONS, Measures
from sim.measures.coverage import Coverage
from sim.problems.landscape import EVENNESS
from sim.settings import Settings

# Generations of the first lane that a jump makes sure of in the history, before its destination.
LEAD_IN = 512
TYPICAL_GENERATIONS = 100

Times = TypeVar("Times", int, Integers)


class Memories(NamedTuple):
    """What a lane has noted, for a twin that has not come the same way."""

    # For each history: a first generation, and the rows from there.
    histories: list[tuple[int, Numbers]]
    extremes_time: int | None
    worst_gap: tuple[float, int] | None
    # Only where the twin cannot replay them.
    trail: dict[int, Coverage]


class Lane:
    """A lane's *own* time is that of its run. All other times here are the first lane's.

    The two differ by the difference of the first populations, so that evaluations are equal.
    """

    def __init__(
        self,
        settings: Settings,
        first_population: int,
        history_rows: int,
        record: Record | None,
    ) -> None:
        self.settings = settings
        self.record = record
        self._history_rows = history_rows
        self.run = self.new_run()
        self._measure: str | None = None
        self.forget()
        self.lag = settings.population - first_population
        self._lead_in = min(LEAD_IN * first_population // settings.population, history_rows // 2)
        # The latest `trail_depth` generations.
        self._trail: dict[int, Coverage] = {}
        self.trail_depth = 0

    def forget(self) -> None:
        # That of the widest gap, and by name those of the other measures that are followed.
        self.history = History(self._history_rows, has_range=self.settings.landscape.is_whole)
        self.other_histories: dict[str, History] = {}
        # Only for a lane whose generations need not all have N evaluations.
        self._evaluations = None if self.run.writes_log else History(self._history_rows, False)
        self.track(self._measure)
        # Both hold what was seen up to the furthest moment, which may lie ahead.
        self.extremes_time: int | None = None
        self.worst_gap: tuple[float, int] | None = None

    def own_time(self, time: int) -> int:
        return max(time - self.lag, 0)

    def shared_time(self, own_time: int) -> int:
        return max(own_time + self.lag, 0) if own_time else 0

    def generation_at(self, time: Times) -> Times:
        return (time > self.lag) * (time - self.lag) // self.settings.population

    @property
    def known_until(self) -> float:
        """The last time that it can reach without waiting for its record."""
        if self.record is None:
            return math.inf
        return (self.record.count + 1) * self.settings.offspring - 1 + self.lag

    def new_run(self) -> Run:
        return Run(self.settings, record=self.record)

    def track(self, measure: str | None) -> None:
        """The evenness is followed in any case, because the headline goes by it."""
        self.other_histories = {
            name: self.other_histories.get(name) or History(self._history_rows, has_range=False)
            for name in self.settings.landscape.measures
            if name == measure or name in EVENNESS
        }
        self._measure = measure
        self.shown_history = self.other_histories.get(measure or "", self.history)

    @property
    def _histories(self) -> tuple[History, ...]:
        histories = self.history, self._evaluations, *self.other_histories.values()
        return tuple(history for history in histories if history)

    def evaluations(self, first: int, last: int) -> Integers:
        """Return how many the lane had made at the end of each of these generations."""
        if self._evaluations is None:
            return (np.arange(first, last + 1) + 1) * self.settings.population
        return self._evaluations.read(first, last)[:, 0].astype(np.int64)

    def recent(self, measure: str) -> Numbers:
        """In the latest generations that make evidence, newest first; NaN where it is unknown."""
        history = self.other_histories[measure]
        last = self.run.generation
        known = history.read(max(last + 1 - LASTING_GENERATIONS, history.first), last)[::-1, 0]
        return np.pad(known, (0, LASTING_GENERATIONS - len(known)), constant_values=np.nan)

    def measures(self, is_brief: bool = False) -> Measures:
        """Where the run keeps no tally, the typical gap is that of the latest generations."""
        measures = self.run.measures(is_brief)
        history = self.history
        if measures.median_mei is not None or measures.extremes_found_at is None:
            return measures
        last = min(measures.generation, history.last)
        first = max(measures.extremes_found_at, last + 1 - TYPICAL_GENERATIONS, history.first)
        recent = history.read(first, last)[:, 0].tolist() or [measures.mei]
        return replace(measures, median_mei=median_low(recent))

    def restart(self) -> None:
        self.run.restart()
        self._trail = {}
        self._look_at(0, in_trail=True)
        self.history.write(0, np.array([self.run.mei_row]))
        self.advance_to(0)

    def advance_to(self, time: int) -> None:
        run = self.run
        first = self.run.generation + 1
        last = self.generation_at(time)
        log = np.empty((last - first + 1, 3), np.int32)
        shown = self._trail_generations(last)
        self._trail = {past: row for past, row in self._trail.items() if past in shown}
        looks_at_all = bool(self.other_histories) or not run.writes_log
        for generation in range(first if looks_at_all else max(first, shown.start), last + 1):
            end = generation * self.settings.population
            run.advance_to(end, log=log[run.generation + 1 - first :])
            self._look_at(generation, generation in shown)
        run.advance_to(self.own_time(time), log=log[run.generation + 1 - first :])
        if len(log) and run.writes_log:
            self.history.write(first, log)
        if run.extremes_time is not None:
            self.extremes_time = self.shared_time(run.extremes_time)
        if run.worst_gap:
            self._note_gap(*run.worst_gap)

    def _look_at(self, generation: int, in_trail: bool) -> None:
        """Note what the kernel does not log of the generation that has just ended."""
        run = self.run
        if in_trail:
            self._trail[generation] = run.coverage()
        for name, history in self.other_histories.items():
            history.note(generation, run.reading(name).value)
        if self._evaluations:
            self._evaluations.note(generation, run.evaluations)
        if not run.writes_log:
            self.history.note(
                generation, run.mei_row if run.settings.landscape.is_whole else run.mei
            )
            if run.extremes_time is not None:
                self._note_gap(run.mei, run.time)

    def _note_gap(self, width: float, own_time: int) -> None:
        if self.worst_gap is None or width > self.worst_gap[0]:
            self.worst_gap = width, self.shared_time(own_time)

    def memories(self, start: int, end: int, has_trail: bool) -> Memories:
        """Those of a stretch of time, and of the lead-in before it."""
        first = self.generation_at(start) - self._lead_in
        last = self.generation_at(end)
        histories = [
            (max(first, each.first), each.read(max(first, each.first), min(last, each.last)))
            for each in self._histories
        ]
        trail = self._trail.copy() if has_trail else {}
        return Memories(histories, self.extremes_time, self.worst_gap, trail)

    def learn(self, memories: Memories) -> None:
        histories, self.extremes_time, self.worst_gap, trail = memories
        self._trail = trail or self._trail
        for own, stretch in zip(self._histories, histories, strict=True):
            own.write(*stretch)

    def recent_trail(self) -> tuple[Coverage, ...]:
        """Newest first, as far back as it is known."""
        generations = reversed(self._trail_generations(self.run.generation))
        return tuple(self._trail[past] for past in takewhile(self._trail.__contains__, generations))

    def _trail_generations(self, last: int) -> range:
        return range(max(last + 1 - self.trail_depth, 0), last + 1)

    def latest_start_for(self, time: int) -> int:
        """The last time from which a replay to `time` completes history and trail; −1 for none."""
        generation = self.generation_at(time)
        start = max(generation - self._lead_in, 0)
        unknown = min(
            history.last + 1 if history.first <= start <= history.last else start
            for history in self._histories
        )
        missing = (past for past in self._trail_generations(generation) if past not in self._trail)
        unknown = min(unknown, next(missing, unknown))
        return min(unknown * self.settings.population + self.lag - 1, time) if unknown else -1
