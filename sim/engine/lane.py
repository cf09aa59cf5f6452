"""One run within a comparison, and what is remembered of it."""

from itertools import takewhile
from typing import TypeVar

import numpy as np

from sim.arrays import Integers
from sim.engine.history import History
from sim.engine.run import Run
from sim.measures.coverage import Coverage
from sim.settings import Settings

# Generations of the first lane that a jump makes sure of in the history, before its destination.
LEAD_IN = 512

Times = TypeVar("Times", int, Integers)


class Lane:
    """A lane's *own* time is that of its run. All other times here are the first lane's.

    The two differ by the difference of the first populations, so that evaluations are equal.
    """

    def __init__(self, settings: Settings, first_population: int, history_rows: int) -> None:
        self.settings, self.run, self.history = settings, Run(settings), History(history_rows)
        self.lag = settings.population - first_population
        self._lead_in = min(LEAD_IN * first_population // settings.population, history_rows // 2)
        # The latest `trail_depth` generations.
        self._trail: dict[int, Coverage] = {}
        self.trail_depth = 0
        # Both hold what was seen up to the furthest moment, which may lie ahead.
        self.extremes_time: int | None = None
        self.worst_gap: tuple[float, int] | None = None

    def own_time(self, time: int) -> int:
        return max(time - self.lag, 0)

    def shared_time(self, own_time: int) -> int:
        return max(own_time + self.lag, 0) if own_time else 0

    def generation_at(self, time: Times) -> Times:
        return (time > self.lag) * (time - self.lag) // self.settings.population

    def restart(self) -> None:
        self.run.restart()
        self.history.write(0, np.array([self.run.mei_row]))
        self._trail = {0: self.run.coverage()}
        self.advance_to(0)

    def advance_to(self, time: int) -> None:
        run, first, last = self.run, self.run.generation + 1, self.generation_at(time)
        log = np.empty((last - first + 1, 3), np.int32)
        shown = self._trail_generations(last)
        self._trail = {past: row for past, row in self._trail.items() if past in shown}
        for generation in range(max(first, shown.start), last + 1):
            run.advance_to(
                generation * self.settings.population, log=log[run.generation + 1 - first :]
            )
            self._trail[generation] = run.coverage()
        run.advance_to(self.own_time(time), log=log[run.generation + 1 - first :])
        if len(log):
            self.history.write(first, log)
        if run.extremes_time is not None and run.worst_gap:
            self.extremes_time = self.shared_time(run.extremes_time)
            if self.worst_gap is None or run.worst_gap[0] > self.worst_gap[0]:
                self.worst_gap = run.worst_gap[0], self.shared_time(run.worst_gap[1])

    def recent_trail(self) -> tuple[Coverage, ...]:
        """Newest first, as far back as it is known."""
        generations = reversed(self._trail_generations(self.run.generation))
        return tuple(self._trail[past] for past in takewhile(self._trail.__contains__, generations))

    def _trail_generations(self, last: int) -> range:
        return range(max(last + 1 - self.trail_depth, 0), last + 1)

    def latest_start_for(self, time: int) -> int:
        """The last time from which a replay to `time` completes history and trail; −1 for none."""
        generation, history = self.generation_at(time), self.history
        unknown = max(generation - self._lead_in, 0)
        if history.first <= unknown <= history.last:
            unknown = history.last + 1
        missing = (past for past in self._trail_generations(generation) if past not in self._trail)
        unknown = min(unknown, next(missing, unknown))
        return min(unknown * self.settings.population + self.lag - 1, time) if unknown else -1
