"""Lanes in step, with a past that can be revisited."""

import math
from collections.abc import Generator, Iterator, Sequence
from time import monotonic
from typing import NamedTuple

from sim.comparison.history import CHECKPOINT_BUDGET, Checkpoints, Saved, history_rows
from sim.comparison.lane import Lane, Memories
from sim.comparison.lineup import USUAL_LANES, Lineup, checked_lanes
from sim.engine.records.feed import WORKING_SECONDS
from sim.engine.records.record import MOST_BYTES, Record
from sim.engine.run import Run, checkpoint_bytes, slice_length
from sim.engine.snapshot import LASTING_GENERATIONS
from sim.settings import MAX_GENERATIONS, Settings
from sim.user_code import CodeError
from sim.user_code.worker import Watch

TRACKED_AT_A_TIME = 30
# A bookmark's checkpoint lies so many generations back, so that a replay fills the deepest trail.
RUN_UP = 100
# A front has settled once it advances by less than this share of its own area in one wait.
SETTLED_ADVANCE = 0.01
MOST_WAITS = 20


class Bookmark(NamedTuple):
    """What another comparison of the same lanes needs to reach this moment at once."""

    time: int
    measure: str | None
    start: int
    saved: Saved | None
    memories: list[Memories]


class Comparison:
    """Lanes that advance by equal evaluations. Each is exactly the run that it would be alone.

    `time` counts the first lane's offspring, as in `Run`. A lane moves when its next selection
    is complete. Long operations are generators that yield their progress, from 0 to 1, every few
    milliseconds, and can be abandoned at any yield.
    """

    def __init__(
        self,
        lanes: Sequence[Settings],
        checkpoint_budget: int = CHECKPOINT_BUDGET,
        earlier: "Comparison | None" = None,
        watch: Watch | None = None,
        record_bytes: int = MOST_BYTES,
    ) -> None:
        """Lanes that an earlier comparison had too keep their records.

        `watch` sees the progress of a user's function through the first populations.
        """
        self.lineup = checked_lanes(lanes)
        self.settings = lanes[0]
        size = lanes[0].population
        rows = history_rows([lane.population for lane in lanes])
        known = [lane.record for lane in (earlier.lanes if earlier else ()) if lane.record]
        records = open_records(self.lineup, watch, record_bytes, known)
        for record in filter(None, records):
            record.feed.watch = None
        self._has_records = any(records)
        self.lanes: list[Lane] = [
            Lane(*each) for each in zip(lanes, [size] * len(lanes), rows, records, strict=True)
        ]
        for lane in self.lanes:
            lane.run.reference = self.lanes[0].run.reference
        self.last_time = MAX_GENERATIONS * size
        lengths = [slice_length(lane) for lane in lanes]
        shared = min(round(USUAL_LANES / sum(1 / length for length in lengths)), *lengths)
        # Checkpoints lie a slice apart, at the end of a generation. A stride can be shorter.
        self._slice = max(shared // size, 1) * size
        self._usual_stride = self._stride = min(max(shared, 1), self._slice)
        self._checkpoints = Checkpoints(
            self._slice, sum(map(checkpoint_bytes, lanes)), checkpoint_budget
        )
        self.time = 0
        self._measure: str | None = None
        # Whether the lanes stand where another's records have led, which noise may have changed.
        self.is_borrowed = False
        self._restore(0)

    @property
    def generation(self) -> int:
        return self.time // self.settings.population

    @property
    def extremes_time(self) -> int | None:
        """When the last lane found both extremes, if that has been seen."""
        times = [lane.extremes_time for lane in self.lanes if lane.extremes_time is not None]
        return max(times) if len(times) == len(self.lanes) else None

    @property
    def next_end(self) -> int:
        """A script's own end, until that is reached."""
        end = (self.settings.landscape.last_generation or 0) * self.settings.population
        return end if self.time < end else self.last_time

    def keep_trail(self, generations: int) -> None:
        """From now on remember where each lane stood in so many of its latest generations."""
        for lane in self.lanes:
            lane.trail_depth = generations

    def track(self, measure: str | None) -> None:
        """From now on keep a history of this measure too. It takes a look at every generation."""
        for lane in self.lanes:
            lane.track(measure)
        self._measure = measure
        smallest = min(lane.population for lane in self.lineup)
        self._stride = (
            min(self._usual_stride, TRACKED_AT_A_TIME * smallest) if measure else self._usual_stride
        )

    @property
    def explored(self) -> float:
        """The share of the next generation's evaluations that the records have."""
        size = self.settings.population
        known = (self.generation + 1) * self.settings.population
        counts = [lane.record.feed.evaluations for lane in self.lanes if lane.record]
        return sum(min(max(count - known, 0), size) for count in counts) / size / (len(counts) or 1)

    @property
    def waits_for_records(self) -> bool:
        following = (self.generation + 1) * self.settings.population
        return any(lane.known_until < following for lane in self.lanes)

    def _reachable(self, end: int) -> int:
        """As near to `end` as the records get in a moment. The hindmost is always asked."""
        size = self.settings.population
        deadline = monotonic() + WORKING_SECONDS
        while (lane := min(self.lanes, key=lambda each: each.known_until)).known_until < end:
            assert lane.record
            reached = max(int(lane.known_until) // size * size, self.time)
            if monotonic() > deadline:
                return reached
            try:
                lane.record.extend(lane.own_time(end) // lane.settings.offspring)
            except CodeError:
                # It comes again, once all that lies before it has been shown.
                if reached > self.time:
                    return reached
                raise
        return end

    def wait_for(self, index: int, own_time: int) -> Iterator[float]:
        """Until one lane's record reaches its own time."""
        lane = self.lanes[index]
        while lane.record and lane.record.count < own_time // lane.settings.offspring:
            yield 0.0
            lane.record.extend(own_time // lane.settings.offspring)

    def advance_slice(self, until: int) -> None:
        """Move towards a later time by a few milliseconds' work, or a user's function's call."""
        boundary = (self.time // self._slice + 1) * self._slice
        end = min(until, boundary, self.last_time)
        # A user's function is given whole generations, so that a pause never falls inside one.
        stride = self._slice if self._has_records else self._stride
        before = self.time
        self.time = self._reachable(min(end, self.time + stride))
        if self.time == before:
            return
        for lane in self.lanes:
            lane.advance_to(self.time)
        if self.time % self._slice == 0:
            self._checkpoints.offer(
                self.time, lambda: [lane.run.checkpoint() for lane in self.lanes]
            )

    def seek(self, time: int) -> Iterator[float]:
        """Go to any time, earlier or later, by replaying from the nearest checkpoint."""
        time = min(time, self.last_time)
        if self.is_borrowed:
            self._forget_borrowed()
        anchor = min(lane.latest_start_for(time) for lane in self.lanes)
        if not self._checkpoints.latest(anchor)[0] <= self.time <= anchor:
            self._restore(anchor)
        start = self.time
        while self.time < time:
            yield min(
                (self.time + self.explored * self.settings.population - start) / (time - start), 1
            )
            self.advance_slice(time)

    def seek_settled(self) -> Iterator[float]:
        """Go to where the gaps have counted for long enough, and no lane's front still advances.

        The progress is how far the hindmost lane has spread.
        """
        end = self.next_end
        while self.extremes_time is None:
            if self.time == end:
                return
            yield min(lane.run.reach for lane in self.lanes)
            self.advance_slice(min(self.time + self._slice, end))
        landscape = self.settings.landscape
        size = self.settings.population
        largest = max(lane.population for lane in self.lineup)
        # In a lane with another N, the generation in which it arrived ends up to one later.
        wait = -(-(LASTING_GENERATIONS + (largest != size)) * largest // size) * size
        yield from self.seek(-(-self.extremes_time // size) * size)
        for _ in range(MOST_WAITS):
            before = [lane.run.points() for lane in self.lanes]
            yield from self.seek(min(self.time + wait, end))
            now = [lane.run.points() for lane in self.lanes]
            if max(map(landscape.advance_between, before, now)) < SETTLED_ADVANCE:
                return

    def replay(self, lane: int, own_time: int) -> Generator[float, None, Run]:
        """A separate run of one lane at its own time. The comparison stays where it is."""
        _, saved = self._checkpoints.latest(own_time + self.lanes[lane].lag)
        run = self.lanes[lane].new_run()
        if saved:
            run.restore(saved[lane])
        start = run.reached
        for reached in range(start, own_time, self._usual_stride):
            yield (reached - start) / (own_time - start)
            run.advance_to(min(reached + self._usual_stride, own_time))
        return run

    def furthest_runs(self) -> list[Run]:
        """Return copies of the runs, at the last generation that all records have completed."""
        size = self.settings.population
        recorded = min(lane.known_until for lane in self.lanes)
        time = self.time if recorded == math.inf else max(int(recorded) // size * size, self.time)
        runs = [lane.run.copy() for lane in self.lanes]
        for lane, run in zip(self.lanes, runs, strict=True):
            run.advance_to(lane.own_time(time))
        return runs

    def bookmark(self, generations: int) -> Bookmark:
        """With the history of so many generations before and after the present."""
        run_up = RUN_UP * max(lane.population for lane in self.lineup)
        start, saved = self._checkpoints.latest(self.time - run_up)
        if self._has_records:
            start = self.time
            saved = [lane.run.checkpoint() for lane in self.lanes]
        reach = generations * self.settings.population
        first = min(start, self.time - reach)
        last = self.time + reach
        memories = [lane.memories(first, last, self._has_records) for lane in self.lanes]
        return Bookmark(self.time, self._measure, start, saved, memories)

    def adopt(self, bookmark: Bookmark) -> None:
        """After this, seeking the bookmark's time is quick.

        Lanes with records are there at once, but only borrowed: a seek returns to their own run.
        """
        saved = bookmark.saved
        self.track(bookmark.measure)
        for lane, memories in zip(self.lanes, bookmark.memories, strict=True):
            lane.learn(memories)
        if saved and self._has_records:
            self.time = bookmark.time
            self.is_borrowed = True
            for lane, checkpoint in zip(self.lanes, saved, strict=True):
                lane.run.restore(checkpoint)
        elif saved:
            self._checkpoints.offer(bookmark.start, lambda: saved)

    def _forget_borrowed(self) -> None:
        self.is_borrowed = False
        for lane in self.lanes:
            lane.forget()
        self._restore(0)

    def _restore(self, latest: int) -> None:
        self.time, saved = self._checkpoints.latest(latest)
        for index, lane in enumerate(self.lanes):
            lane.run.restore(saved[index]) if saved else lane.restart()


def open_records(
    lanes: Lineup, watch: Watch | None, limit: int | None, known: Sequence[Record] = ()
) -> list[Record | None]:
    """One for each lane that the kernel cannot simply run again."""
    records = {record.settings: record for record in known}
    for lane in lanes:
        if lane not in records and (lane.has_users_code or not lane.loop):
            start = lane.landscape, lane.seed, lane.population
            twins = (r for o, r in records.items() if (o.landscape, o.seed, o.population) == start)
            records[lane] = Record(lane, watch, limit, next(twins, None))
    return [records.get(lane) for lane in lanes]
