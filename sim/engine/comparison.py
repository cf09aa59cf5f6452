"""Several variants in step from one population, with a past that can be revisited."""

from collections.abc import Collection, Generator, Iterator
from dataclasses import replace

import numpy as np

from sim.engine.history import CHECKPOINT_BUDGET, Checkpoints, History
from sim.engine.run import Run, checkpoint_bytes, slice_length
from sim.settings import VARIANTS, Settings, checked_variants

# Generations of history that a jump makes sure of, before its destination.
LEAD_IN = 512


class Comparison:
    """Lanes that advance by equal evaluations.

    `time` counts offspring, as in `Run`. Within a generation only steady-state lanes move; the
    others catch up at its end. Long operations are generators that yield their progress, from
    0 to 1, every few milliseconds, and can be abandoned at any yield.
    """

    def __init__(
        self,
        settings: Settings,
        variants: Collection[str] = tuple(VARIANTS),
        checkpoint_budget: int = CHECKPOINT_BUDGET,
    ) -> None:
        self.settings = settings
        self.runs = {v: Run(replace(settings, variant=v)) for v in checked_variants(variants)}
        self.time = 0
        self.history = History(len(self.runs))
        # Both hold what was seen up to the furthest moment, which may lie ahead of `time`.
        self.extremes_found_at: dict[str, int] = {}
        self.worst_gaps: dict[str, tuple[int, int]] = {}
        self._slice = slice_length(settings)
        self._checkpoints = Checkpoints(
            self._slice, len(self.runs) * checkpoint_bytes(settings), checkpoint_budget
        )
        self._note_start()

    @property
    def generation(self) -> int:
        return self.time // self.settings.population

    def advance_slice(self, until: int) -> None:
        """Move towards a later time by a few milliseconds' work, or one generation."""
        end = min(until, (self.time // self._slice + 1) * self._slice)
        completed = end // self.settings.population - self.generation
        logs = np.empty((len(self.runs), completed, 3), np.int32)
        for run, log in zip(self.runs.values(), logs, strict=True):
            run.advance_to(end, log=log)
        if completed:
            self.history.write(self.generation + 1, logs.swapaxes(0, 1))
        self.time = end
        self._note_milestones()
        if end % self._slice == 0:
            self._checkpoints.offer(end, lambda: {v: r.checkpoint() for v, r in self.runs.items()})

    def seek(self, time: int) -> Iterator[float]:
        """Go to any time, earlier or later, by replaying from the nearest checkpoint."""
        size = self.settings.population
        lead_in = max(time // size - LEAD_IN, 0)
        if self.history.first <= lead_in <= self.history.last:
            anchor = min(time, (self.history.last + 1) * size - 1)
        else:
            anchor = lead_in * size
        saved_at, saved = self._checkpoints.latest(anchor)
        if not saved_at <= self.time <= anchor:
            for variant, run in self.runs.items():
                run.restore(saved[variant]) if saved else run.restart()
            self.time = saved_at
            if saved is None:
                self._note_start()
        start = self.time
        while self.time < time:
            yield (self.time - start) / (time - start)
            self.advance_slice(time)

    def seek_extremes(self) -> Iterator[float]:
        """Go to the first generation in which every lane has found both extremes.

        The progress is how far the hindmost lane's best f1 and f2 have come.
        """
        while len(self.extremes_found_at) < len(self.runs):
            reach = min(run.objectives.max(axis=0).sum() for run in self.runs.values())
            yield float(reach) / (2 * self.settings.bits)
            self.advance_slice(self.time + self._slice)
        yield from self.seek(max(self.extremes_found_at.values()) * self.settings.population)

    def replay(self, variant: str, time: int) -> Generator[float, None, Run]:
        """A separate run of one lane at `time`. The comparison stays where it is."""
        saved_at, saved = self._checkpoints.latest(time)
        run = Run(self.runs[variant].settings)
        if saved:
            run.restore(saved[variant])
        for reached in range(saved_at, time, self._slice):
            yield (reached - saved_at) / (time - saved_at)
            run.advance_to(min(reached + self._slice, time))
        return run

    def _note_start(self) -> None:
        self.history.write(0, np.array([[run.mei_row for run in self.runs.values()]]))
        self._note_milestones()

    def _note_milestones(self) -> None:
        for variant, run in self.runs.items():
            found_at, worst = run.extremes_found_at, run.worst_gap
            if found_at is not None and worst is not None:
                self.extremes_found_at[variant] = found_at
                if worst[0] > self.worst_gaps.get(variant, (0, 0))[0]:
                    self.worst_gaps[variant] = worst
