"""Lanes in step, with a past that can be revisited."""

from collections.abc import Generator, Iterator, Sequence

from sim.engine.history import CHECKPOINT_BUDGET, Checkpoints, history_rows
from sim.engine.lane import Lane
from sim.engine.lineup import USUAL_LANES, checked_lanes
from sim.engine.run import Run, checkpoint_bytes, slice_length
from sim.settings import Settings


class Comparison:
    """Lanes that advance by equal evaluations. Each is exactly the run that it would be alone.

    `time` counts the first lane's offspring, as in `Run`. A lane moves when its next selection
    is complete. Long operations are generators that yield their progress, from 0 to 1, every few
    milliseconds, and can be abandoned at any yield.
    """

    def __init__(
        self, lanes: Sequence[Settings], checkpoint_budget: int = CHECKPOINT_BUDGET
    ) -> None:
        self.lineup = checked_lanes(lanes)
        self.settings, size = lanes[0], lanes[0].population
        rows = history_rows([lane.population for lane in lanes])
        self.lanes = [Lane(lane, size, count) for lane, count in zip(lanes, rows, strict=True)]
        lengths = [slice_length(lane) for lane in lanes]
        shared = round(USUAL_LANES / sum(1 / length for length in lengths))
        self._slice = max(min(shared, *lengths) // size, 1) * size
        self._checkpoints = Checkpoints(
            self._slice, sum(map(checkpoint_bytes, lanes)), checkpoint_budget
        )
        self.time = 0
        self._restore(0)

    @property
    def generation(self) -> int:
        return self.time // self.settings.population

    @property
    def extremes_time(self) -> int | None:
        """When the last lane found both extremes, if that has been seen."""
        times = [lane.extremes_time for lane in self.lanes if lane.extremes_time is not None]
        return max(times) if len(times) == len(self.lanes) else None

    def keep_trail(self, generations: int) -> None:
        """From now on remember where each lane stood in so many of its latest generations."""
        for lane in self.lanes:
            lane.trail_depth = generations

    def advance_slice(self, until: int) -> None:
        """Move towards a later time by a few milliseconds' work, or one generation."""
        self.time = min(until, (self.time // self._slice + 1) * self._slice)
        for lane in self.lanes:
            lane.advance_to(self.time)
        if self.time % self._slice == 0:
            self._checkpoints.offer(
                self.time, lambda: [lane.run.checkpoint() for lane in self.lanes]
            )

    def seek(self, time: int) -> Iterator[float]:
        """Go to any time, earlier or later, by replaying from the nearest checkpoint."""
        anchor = min(lane.latest_start_for(time) for lane in self.lanes)
        if not self._checkpoints.latest(anchor)[0] <= self.time <= anchor:
            self._restore(anchor)
        start = self.time
        while self.time < time:
            yield (self.time - start) / (time - start)
            self.advance_slice(time)

    def seek_extremes(self) -> Iterator[float]:
        """Go to the first generation in which every lane has found both extremes.

        The progress is how far the hindmost lane has spread.
        """
        while self.extremes_time is None:
            yield min(lane.run.reach for lane in self.lanes)
            self.advance_slice(self.time + self._slice)
        size = self.settings.population
        yield from self.seek(-(-self.extremes_time // size) * size)

    def replay(self, lane: int, own_time: int) -> Generator[float, None, Run]:
        """A separate run of one lane at its own time. The comparison stays where it is."""
        _, saved = self._checkpoints.latest(own_time + self.lanes[lane].lag)
        run = Run(self.lineup[lane])
        if saved:
            run.restore(saved[lane])
        start = run.time
        for reached in range(start, own_time, self._slice):
            yield (reached - start) / (own_time - start)
            run.advance_to(min(reached + self._slice, own_time))
        return run

    def _restore(self, latest: int) -> None:
        self.time, saved = self._checkpoints.latest(latest)
        for index, lane in enumerate(self.lanes):
            lane.run.restore(saved[index]) if saved else lane.restart()
