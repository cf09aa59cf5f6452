"""One run within a comparison, and what is remembered of it."""

from dataclasses import replace
from itertools import takewhile
from statistics import median_low
from typing import NamedTuple, TypeVar

import numpy as np

from sim.arrays import Integers, Numbers
from sim.assessment.evidence import LASTING_GENERATIONS
from sim.comparison.history import VALUE, History, Stretch
from sim.engine.run import Run
from sim.engine.snapshot import Measures
from sim.fronts.coverage import Coverage

# Generations of the first lane that a jump makes sure of in the history, before its destination.
LEAD_IN = 512
TYPICAL_GENERATIONS = 100

Times = TypeVar("Times", int, Integers)


class WorstGap(NamedTuple):
    width: float
    time: int


class LanePast(NamedTuple):
    """What a host's lane has noted, for a guest who follows without running the same way."""

    histories: list[Stretch]
    extremes_time: int | None
    worst_gaps: tuple[WorstGap, ...]
    # It is empty where the guest can replay it.
    trail: dict[int, Coverage]


class Lane:
    """A lane's *own* time is that of its run. All other times here are the first lane's.

    The two differ by the difference of the first populations, so that evaluations are equal.
    """

    def __init__(self, run: Run, first_population: int, capacity: int) -> None:
        """`capacity` is the number of generations that each of its histories holds."""
        self.run = run
        self.spec = run.engine.spec
        self.lag = self.spec.population - first_population
        self.trail_depth = 0
        self._capacity = capacity
        self._lead_in = min(LEAD_IN * first_population // self.spec.population, capacity // 2)
        self._tracked: str | None = None
        # The latest `trail_depth` generations.
        self._trail: dict[int, Coverage] = {}
        self.forget()

    def forget(self) -> None:
        self.gap_history = History(self._capacity, has_range=self.run.measures_gaps)
        self.indicator_histories: dict[str, History] = {}
        # Only for a lane whose generations need not all have N evaluations.
        self._evaluations = None if self.run.writes_log else History(self._capacity)
        self.track(self._tracked)
        # Both hold all that was computed, which may lie ahead.
        self.extremes_time: int | None = None
        # Each was the widest until its time.
        self._worst_gaps: list[WorstGap] = []

    def track(self, indicator: str | None) -> None:
        """Follow this indicator, besides those of the gaps, which the headline goes by."""
        assessment = self.spec.assessment
        self.indicator_histories = {
            name: self.indicator_histories.get(name) or History(self._capacity)
            for name in assessment.indicator_names
            if name == indicator or name in assessment.gap_indicators
        }
        self._tracked = indicator

    @property
    def tracked_history(self) -> History:
        return self.indicator_histories.get(self._tracked or "", self.gap_history)

    @property
    def tracks_gaps(self) -> bool:
        """Whether what is tracked says little until both extremes are found."""
        is_indicator = self._tracked in self.indicator_histories
        return not is_indicator or self._tracked in self.spec.assessment.gap_indicators

    @property
    def _histories(self) -> list[History]:
        histories = [self.gap_history, self._evaluations, *self.indicator_histories.values()]
        return [history for history in histories if history]

    def own_time(self, time: int) -> int:
        return max(time - self.lag, 0)

    def shared_time(self, own_time: int) -> int:
        return max(own_time + self.lag, 0) if own_time else 0

    def generation_at(self, time: Times) -> Times:
        # This form also works on arrays, and keeps Python's unbounded integers.
        own_time = (time > self.lag) * (time - self.lag)
        return own_time // self.spec.population

    @property
    def ready_until(self) -> float:
        """The last time that it can reach without waiting for its record."""
        return self.run.engine.ready_until + self.lag

    def evaluations(self, first: int, last: int) -> Integers:
        """Return how many the lane had made at the end of each of these generations."""
        if self._evaluations is None:
            return (np.arange(first, last + 1) + 1) * self.spec.population
        return self._evaluations.read(first, last)[:, VALUE].astype(np.int64)

    def recent(self, indicator: str) -> Numbers:
        """Return its values in the latest generations, newest first; NaN where it is unknown."""
        history = self.indicator_histories[indicator]
        last = self.run.generation
        first = max(last + 1 - LASTING_GENERATIONS, history.first)
        known = history.read(first, last)[::-1, VALUE]
        return np.pad(known, (0, LASTING_GENERATIONS - len(known)), constant_values=np.nan)

    def measures(self, is_brief: bool = False) -> Measures:
        """Return the run's measures, with a typical gap from the history if it keeps no tally."""
        measures = self.run.measures(is_brief)
        if measures.median_mei is not None or measures.extremes_found_at is None:
            return measures
        history = self.gap_history
        last = min(measures.generation, history.last)
        first = max(measures.extremes_found_at, last + 1 - TYPICAL_GENERATIONS, history.first)
        recent = history.read(first, last)[:, VALUE].tolist() or [measures.mei]
        return replace(measures, median_mei=median_low(recent))

    def restart(self) -> None:
        self.run.restart()
        self._trail = {}
        self._look_at(0, in_trail=True)
        self.gap_history.write(0, np.array([self.run.mei_row]))
        self.advance_to(0)

    def advance_to(self, time: int) -> None:
        run = self.run
        first = run.generation + 1
        last = self.generation_at(time)
        log = np.empty((last - first + 1, 3), np.int32)
        in_trail = self._trail_generations(last)
        self._trail = {past: row for past, row in self._trail.items() if past in in_trail}

        looks_at_all = bool(self.indicator_histories) or not run.writes_log
        first_looked_at = first if looks_at_all else max(first, in_trail.start)
        for generation in range(first_looked_at, last + 1):
            run.advance_to(generation * self.spec.population, log=log[run.generation + 1 - first :])
            self._look_at(generation, generation in in_trail)
        run.advance_to(self.own_time(time), log=log[run.generation + 1 - first :])

        if len(log) and run.writes_log:
            self.gap_history.write(first, log)
        if run.extremes_time is not None:
            self.extremes_time = self.shared_time(run.extremes_time)
        if run.worst_gap:
            self._note_gap(*run.worst_gap)

    def _look_at(self, generation: int, in_trail: bool) -> None:
        """Note what the kernel does not log of the generation that has just ended."""
        run = self.run
        if in_trail:
            self._trail[generation] = run.coverage()
        for name, history in self.indicator_histories.items():
            history.note(generation, run.reading(name).value)
        if self._evaluations:
            self._evaluations.note(generation, run.evaluations)
        if not run.writes_log:
            self.gap_history.note(generation, run.mei_row if run.measures_gaps else run.mei)
            if run.extremes_time is not None:
                self._note_gap(run.mei, run.time)

    def _note_gap(self, width: float, own_time: int) -> None:
        time = self.shared_time(own_time)
        worst = self.worst_gap_until(time)
        if worst is None or width > worst.width:
            self._worst_gaps.append(WorstGap(width, time))

    def worst_gap_until(self, time: int) -> WorstGap | None:
        """Return the first of the widest gaps that have counted by a time which it has been at."""
        gaps = [gap for gap in self._worst_gaps if gap.time <= time]
        return min(gaps, key=lambda gap: (-gap.width, gap.time), default=None)

    def past(self, start: int, end: int, with_trail: bool) -> LanePast:
        """Return those of a stretch of time, and of the lead-in before it."""
        first = self.generation_at(start) - self._lead_in
        last = self.generation_at(end)
        return LanePast(
            histories=[history.stretch(first, last) for history in self._histories],
            extremes_time=self.extremes_time,
            worst_gaps=tuple(self._worst_gaps),
            trail=self._trail.copy() if with_trail else {},
        )

    def learn(self, past: LanePast) -> None:
        self.extremes_time = past.extremes_time
        self._worst_gaps = list(past.worst_gaps)
        self._trail = past.trail or self._trail
        for history, stretch in zip(self._histories, past.histories, strict=True):
            history.write(stretch.first, stretch.rows)

    def recent_trail(self) -> tuple[Coverage, ...]:
        """Return the trail, newest first, as far back as it is known."""
        generations = reversed(self._trail_generations(self.run.generation))
        known = takewhile(lambda generation: generation in self._trail, generations)
        return tuple(self._trail[generation] for generation in known)

    def _trail_generations(self, last: int) -> range:
        return range(max(last + 1 - self.trail_depth, 0), last + 1)

    def latest_start_for(self, time: int) -> int:
        """Return the last time from which a replay to `time` completes history and trail.

        It is −1 if the replay has to begin with the first population.
        """
        generation = self.generation_at(time)
        start = max(generation - self._lead_in, 0)
        unknown = [history.first_unknown_from(start) for history in self._histories]
        unknown += [past for past in self._trail_generations(generation) if past not in self._trail]
        if min(unknown) == 0:
            return -1
        return min(min(unknown) * self.spec.population + self.lag - 1, time)
