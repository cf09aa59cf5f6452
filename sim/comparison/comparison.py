"""Lanes in step, with a past that can be revisited."""

import math
from collections.abc import Generator, Iterator, Sequence
from time import monotonic
from typing import NamedTuple

from sim.assessment.claims import Claim
from sim.assessment.evidence import LASTING_GENERATIONS, Evidence
from sim.comparison.history import CHECKPOINT_BUDGET, Checkpoints, SavedLanes, history_rows
from sim.comparison.lane import Lane, LanePast, WorstGap
from sim.comparison.lineup import DEFAULT_LANE_COUNT, checked_lanes
from sim.engine.opening import MAX_RECORD_BYTES, Rewinding
from sim.engine.run import Run, open_runs
from sim.engine.selectors.base import WORKING_SECONDS
from sim.engine.slices import checkpoint_bytes, slice_length
from sim.engine.snapshot import Measures
from sim.indicators.volume import advance_between
from sim.limits import MAX_GENERATIONS
from sim.spec import RunSpec
from sim.user_code.errors import CodeError
from sim.user_code.worker import Watch
from sim.variants import SCRIPT

# While an indicator is tracked, a stride has at most so many generations.
TRACKED_AT_A_TIME = 30
# A bookmark's checkpoint lies so many generations back, so that a replay fills the deepest trail.
RUN_UP = 100
# A front has settled once it advances by less than this share of its own area in one wait.
SETTLED_ADVANCE = 0.01
MAX_WAITS = 20


class Bookmark(NamedTuple):
    """What another comparison of the same lanes needs to reach this moment at once."""

    time: int
    furthest: int
    tracked: str | None
    saved_at: int
    saved: SavedLanes | None
    pasts: list[LanePast]


class Comparison:
    """Lanes that advance by equal evaluations. Each is exactly the run that it would be alone.

    `time` counts the first lane's offspring, as in `Run`. A lane moves when its next selection
    is complete. Long operations are generators that yield their progress, from 0 to 1, every few
    milliseconds, and can be abandoned at any yield.
    """

    def __init__(
        self,
        lanes: Sequence[RunSpec],
        checkpoint_budget: int = CHECKPOINT_BUDGET,
        earlier: "Comparison | None" = None,
        watch: Watch | None = None,
        max_record_bytes: int = MAX_RECORD_BYTES,
    ) -> None:
        """Open the lanes at their first populations.

        Those that `earlier` has too keep their records. `watch` sees the progress of a user's
        function through the first populations.
        """
        self.lineup = checked_lanes(lanes)
        self.problem = lanes[0].problem
        # The first lane's, whose generations are the ones counted.
        self.population = lanes[0].population
        self.time = 0
        self._furthest_stop = 0
        self.last_time = MAX_GENERATIONS * self.population
        # Under `serve --follow`, a guest's lanes can stand where the host's records have led. With
        # a noisy function, its own runs would lead elsewhere.
        self.is_borrowed = False

        earlier_engines = [lane.run.engine for lane in earlier.lanes] if earlier else []
        runs = open_runs(lanes, watch, Rewinding(max_record_bytes, earlier_engines))
        capacities = history_rows([lane.population for lane in lanes])
        self.lanes: list[Lane] = [
            Lane(run, self.population, capacity)
            for run, capacity in zip(runs, capacities, strict=True)
        ]
        self._has_records = any(run.engine.is_recorded for run in runs)

        # Checkpoints lie a slice apart, at the end of a generation. A stride can be shorter.
        length = _shared_slice_length(lanes)
        self._slice = max(length // self.population, 1) * self.population
        self._default_stride = min(length, self._slice)
        self._stride = self._default_stride
        bytes_each = sum(map(checkpoint_bytes, lanes))
        self._checkpoints = Checkpoints(self._slice, bytes_each, checkpoint_budget)
        self._tracked: str | None = None
        self._restore(0)

    @property
    def generation(self) -> int:
        return self.time // self.population

    @property
    def furthest(self) -> int:
        """The latest time that has been shown. A search may have computed beyond it."""
        return max(self._furthest_stop, self.time)

    def note_stop(self) -> None:
        """Count the present as shown."""
        self._furthest_stop = self.furthest

    def worst_gap(self, lane: int) -> WorstGap | None:
        return self.lanes[lane].worst_gap_until(self.furthest)

    @property
    def extremes_time(self) -> int | None:
        """When the last lane found both extremes, if that has been seen."""
        times = [lane.extremes_time for lane in self.lanes if lane.extremes_time is not None]
        return max(times) if len(times) == len(self.lanes) else None

    @property
    def script_end(self) -> int | None:
        """When the script's own lane ends, if there is one and its record has got there."""
        for lane in self.lanes:
            if lane.spec.variant.rule == SCRIPT and (end := lane.run.engine.script_end):
                return lane.shared_time(end.time)
        return None

    @property
    def explored(self) -> float:
        """The share of the next generation's evaluations that the records have."""
        known = (self.generation + 1) * self.population
        works = [work for lane in self.lanes if (work := lane.run.engine.work)]
        counts = [min(max(work.evaluations - known, 0), self.population) for work in works]
        return sum(counts) / self.population / len(counts) if counts else 0.0

    @property
    def waits_for_records(self) -> bool:
        end_of_next_generation = (self.generation + 1) * self.population
        return any(lane.ready_until < end_of_next_generation for lane in self.lanes)

    def standing(self, measures: Sequence[Measures]) -> Claim[int] | None:
        """Say which lanes stand out, by evidence that has lasted."""
        first = self.lineup[0]
        evidence = []
        for lane, now in zip(self.lanes, measures, strict=True):
            if now.typical_gap is None:
                return None
            evidence.append(
                Evidence(
                    population=lane.spec.population,
                    variant=(lane.spec.variant, lane.spec.algorithm.given_offspring),
                    typical_gap=now.typical_gap,
                    recent={name: lane.recent(name) for name in first.assessment.gap_indicators},
                    gap=now.mei,
                    hypervolume=now.hypervolume,
                    points=lane.run.points(),
                )
            )
        return first.assessment.standing(first.problem, evidence)

    def keep_trail(self, generations: int) -> None:
        """From now on remember where each lane stood in so many of its latest generations."""
        for lane in self.lanes:
            lane.trail_depth = generations

    def track(self, indicator: str | None) -> None:
        """From now on keep a history of this indicator too, by a look at every generation."""
        for lane in self.lanes:
            lane.track(indicator)
        self._tracked = indicator
        self._stride = self._default_stride
        if indicator:
            smallest = min(lane.population for lane in self.lineup)
            self._stride = min(self._stride, TRACKED_AT_A_TIME * smallest)

    def advance_slice(self, until: int, stops_with_script: bool = False) -> None:
        """Move towards a later time by a few milliseconds' work, or one call of a user's code."""
        next_checkpoint = (self.time // self._slice + 1) * self._slice
        # A user's function is given whole generations, so that a pause never falls inside one.
        stride = self._slice if self._has_records else self._stride
        end = min(until, next_checkpoint, self.last_time, self.time + stride)
        end = self._reachable(end, stops_with_script)
        if end == self.time:
            return
        self.time = end
        for lane in self.lanes:
            lane.advance_to(self.time)
        if self.time % self._slice == 0:
            self._checkpoints.offer(self.time, self._save_lanes)

    def _reachable(self, end: int, stops_with_script: bool) -> int:
        """Work on the records for a moment, the hindmost first, and return how far all go."""
        deadline = monotonic() + WORKING_SECONDS
        while True:
            script_end = self.script_end
            if stops_with_script and script_end and self.time < script_end:
                end = min(end, script_end)
            hindmost = min(self.lanes, key=lambda lane: lane.ready_until)
            if hindmost.ready_until >= end:
                return end
            reached = min(self._last_generation_by(hindmost.ready_until), end)
            if monotonic() > deadline:
                return reached
            try:
                hindmost.run.engine.work_towards(hindmost.own_time(end))
            except CodeError:
                # It comes again, once all that lies before it has been shown.
                if reached > self.time:
                    return reached
                raise

    def _last_generation_by(self, time: float) -> int:
        """Return the end of the last generation that is complete by then, or else the present."""
        if time == math.inf:
            return self.time
        return max(int(time) // self.population * self.population, self.time)

    def wait_for(self, lane: int, own_time: int) -> Iterator[float]:
        """Wait until one lane's record reaches a time of its own."""
        engine = self.lanes[lane].run.engine
        while engine.ready_until < own_time:
            yield 0.0
            engine.work_towards(own_time)

    def seek(self, time: int) -> Iterator[float]:
        """Go to any time, earlier or later, by replaying from the nearest checkpoint."""
        time = min(time, self.last_time)
        if self.is_borrowed:
            self._forget_borrowed()
        latest_start = min(lane.latest_start_for(time) for lane in self.lanes)
        if not self._checkpoints.latest(latest_start).time <= self.time <= latest_start:
            self._restore(latest_start)
        start = self.time
        while self.time < time:
            done = self.time + self.explored * self.population - start
            yield min(done / (time - start), 1)
            self.advance_slice(time)

    def seek_settled(self) -> Iterator[float]:
        """Go to where the gaps have counted for long enough, and no lane's front still advances.

        It stops at a script's own end, and gives up on lanes that are overdue.
        """
        started_at = self.time

        def has_ended() -> bool:
            return self.time == self.last_time or started_at < self.time == self.script_end

        given_up_at = max(lane.shared_time(_next_time_to_give_up(lane.run)) for lane in self.lanes)
        while self.extremes_time is None and self.time < given_up_at and not has_ended():
            reach = min(lane.run.reach for lane in self.lanes)
            yield max(reach, (self.time - started_at) / (given_up_at - started_at))
            self.advance_slice(min(self.time + self._slice, given_up_at), stops_with_script=True)
        if self.extremes_time is None or has_ended():
            return
        yield from self.seek(self._end_of_generation_at(self.extremes_time))
        started_at = self.time

        largest = max(lane.population for lane in self.lineup)
        # In a lane with another N, the generation in which it arrived ends up to one later.
        generations = LASTING_GENERATIONS + (0 if largest == self.population else 1)
        wait = self._end_of_generation_at(generations * largest)
        for _ in range(MAX_WAITS):
            before = [lane.run.points() for lane in self.lanes]
            end = self.time + wait
            while self.time < end:
                if has_ended():
                    return
                yield 1 - (end - self.time) / wait
                self.advance_slice(end, stops_with_script=True)
            advances = (
                advance_between(self.problem, points, lane.run.points())
                for lane, points in zip(self.lanes, before, strict=True)
            )
            if has_ended() or max(advances) < SETTLED_ADVANCE:
                return

    def _end_of_generation_at(self, time: int) -> int:
        return -(-time // self.population) * self.population

    def replay(self, lane: int, own_time: int) -> Generator[float, None, Run]:
        """Return a separate run of one lane at its own time. The comparison stays where it is."""
        saved = self._checkpoints.latest(own_time + self.lanes[lane].lag).saved
        run = self.lanes[lane].run.copy()
        if saved:
            run.restore(saved[lane])
        else:
            run.restart()
        start = run.reached
        for reached in range(start, own_time, self._default_stride):
            yield (reached - start) / (own_time - start)
            run.advance_to(min(reached + self._default_stride, own_time))
        return run

    def furthest_runs(self) -> list[Run]:
        """Return copies of the runs, at the last generation that all records have completed."""
        time = self._last_generation_by(min(lane.ready_until for lane in self.lanes))
        runs = [lane.run.copy() for lane in self.lanes]
        for lane, run in zip(self.lanes, runs, strict=True):
            run.advance_to(lane.own_time(time))
        return runs

    def bookmark(self, generations: int) -> Bookmark:
        """Mark the present, with the history of so many generations before and after it."""
        saved: SavedLanes | None
        if self._has_records:
            saved_at = self.time
            saved = self._save_lanes()
        else:
            run_up = RUN_UP * max(lane.population for lane in self.lineup)
            saved_at, saved = self._checkpoints.latest(self.time - run_up)
        reach = generations * self.population
        first = min(saved_at, self.time - reach)
        last = self.time + reach
        pasts = [lane.past(first, last, self._has_records) for lane in self.lanes]
        return Bookmark(self.time, self.furthest, self._tracked, saved_at, saved, pasts)

    def adopt(self, bookmark: Bookmark) -> None:
        """Learn what makes seeking the bookmark's time quick.

        Lanes with records are there at once, but only borrowed: a seek returns to their own run.
        """
        saved = bookmark.saved
        self.track(bookmark.tracked)
        self._furthest_stop = bookmark.furthest
        for lane, past in zip(self.lanes, bookmark.pasts, strict=True):
            lane.learn(past)
        if saved and self._has_records:
            self.time = bookmark.time
            self.is_borrowed = True
            self._restore_lanes(saved)
        elif saved:
            self._checkpoints.offer(bookmark.saved_at, lambda: saved)

    def _forget_borrowed(self) -> None:
        self.is_borrowed = False
        self._furthest_stop = 0
        for lane in self.lanes:
            lane.forget()
        self._restore(0)

    def _save_lanes(self) -> SavedLanes:
        return [lane.run.checkpoint() for lane in self.lanes]

    def _restore_lanes(self, saved: SavedLanes) -> None:
        for lane, checkpoint in zip(self.lanes, saved, strict=True):
            lane.run.restore(checkpoint)

    def _restore(self, latest: int) -> None:
        self.time, saved = self._checkpoints.latest(latest)
        if saved:
            self._restore_lanes(saved)
        else:
            for lane in self.lanes:
                lane.restart()


def _next_time_to_give_up(run: Run) -> int:
    """Return the time until which to wait for a run. One that is overdue gets as long again."""
    spec = run.engine.spec
    periods = run.generation // spec.max_generations_to_spread + 1
    return periods * spec.max_generations_to_spread * spec.population


def _shared_slice_length(lanes: Sequence[RunSpec]) -> int:
    """Return the offspring that take all lanes together no longer than three slices."""
    lengths = [slice_length(lane) for lane in lanes]
    shared = round(DEFAULT_LANE_COUNT / sum(1 / length for length in lengths))
    return max(min(shared, *lengths), 1)
