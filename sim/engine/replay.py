"""The engine that replays a record: it adds the offspring, and drops the removed."""

import copy
from collections import Counter
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.engine.base import MAX_POOL_GENOMES, Clock, Engine, Members, NextPool, ScriptEnd, Work
from sim.engine.record import Record
from sim.engine.selectors.base import NOBODY, Selections
from sim.fronts import theory
from sim.kernel.state import NOT_YET
from sim.selection.constrained import constrained_ranks
from sim.selection.crowding import distances_within, ranges_of_fronts
from sim.selection.rule import LAST


class ReplayState(NamedTuple):
    """Nothing in it is ever changed, so it is its own checkpoint."""

    clock: Clock
    tally: Counter[float]
    members: Members
    genomes: Numbers
    scores: Floats | None

    @property
    def time(self) -> int:
        return self.clock.now


class RecordedEngine(Engine):
    is_recorded = True
    _state: ReplayState

    def __init__(self, record: Record) -> None:
        super().__init__(record.spec)
        self.record = record
        self._offspring = record.spec.offspring
        self._keeps_tally = record.spec.assessment.waits_for_extremes
        # As in the kernel, it is noted on every problem, whether or not it is proven there.
        self._bound = theory.bound(record.spec.problem.variables, record.spec.population) or -1
        self.restart()

    @property
    def time(self) -> int:
        return self._state.clock.now

    @property
    def reached(self) -> int:
        return self._state.clock.reached

    @property
    def ready_until(self) -> float:
        return (self.record.count + 1) * self._offspring - 1

    def work_towards(self, time: int) -> None:
        self.record.extend(time // self._offspring)

    @property
    def work(self) -> Work:
        return self.record.selector.work

    @property
    def script_end(self) -> ScriptEnd | None:
        return self.record.script_end

    def clock(self) -> Clock:
        return self._state.clock

    def tally(self) -> Counter[float]:
        return self._state.tally.copy()

    def members(self) -> Members:
        return Members._make(field.copy() for field in self._state.members)

    def points(self) -> Numbers:
        return self._state.members.points.copy()

    def genomes(self, which: slice = slice(None), width: int | None = None) -> Numbers:
        return self._state.genomes[which, :width].copy()

    def scores(self) -> Floats | None:
        return self._state.scores

    def ranks_and_distances(self) -> tuple[Integers, Floats]:
        members = self._state.members
        gains = members.objectives * self.spec.problem.signs
        ranks = constrained_ranks(-gains, members.violations)
        # As in the kernel, the infeasible of one front are copies of one point.
        gains[members.violations > 0] = 0
        return ranks, distances_within(gains, ranks, ranges_of_fronts(gains, ranks))

    def advance(self, time: int, stop_at_extremes: bool, log: Integers) -> None:
        while not (stop_at_extremes and self._state.clock.extremes_at != NOT_YET):
            clock = self._state.clock
            if clock.now + self._offspring > time:
                if time > clock.reached:
                    self._state = self._state._replace(clock=replace(clock, reached=time))
                return
            part = self.record.read(clock.now // self._offspring, time // self._offspring)
            if stop_at_extremes and part.are_gaps_counted.any():
                part = part.part(0, int(part.are_gaps_counted.argmax()) + 1)
            self._state = self._state_after(part)

    def next_pool(self) -> NextPool:
        number = self.time // self._offspring
        part = self.record.read(number, number + 1)
        pool, genomes = self._pool(part)
        removals = _removed_rows(pool, part)
        scores = None
        if part.scores.size:
            survivors = np.delete(np.arange(len(pool.births)), removals)
            place_in_scores = np.argsort(np.concatenate([survivors, removals]))
            scores = part.scores[0][:, place_in_scores]
        return NextPool(
            members=pool,
            removals=removals,
            scores=scores,
            picks=np.searchsorted(pool.births, part.picks[0]) if part.picks.size else None,
            genomes=genomes if genomes.size <= MAX_POOL_GENOMES else None,
            unmutated=part.unmutated[0],
        )

    def restart(self) -> None:
        first = self.record.selector.first
        size = len(first.violations)
        clock = Clock(
            low=first.mei,
            failed=int(np.isinf(first.violations).sum()),
            extra_evaluations=first.extra_evaluations,
        )
        tally: Counter[float] = Counter()
        self._note(clock, tally, first.are_gaps_counted, first.mei)
        self._state = ReplayState(
            clock=clock,
            tally=tally,
            members=Members(first.objectives, first.violations, np.arange(1 - size, 1)),
            genomes=first.genomes,
            scores=first.scores[LAST, :size] if first.scores.size else None,
        )

    def checkpoint(self) -> ReplayState:
        return self._state

    def restore(self, checkpoint: ReplayState) -> None:
        self._state = checkpoint

    def copy(self) -> Self:
        return copy.copy(self)

    def _pool(self, part: Selections) -> tuple[Members, Numbers]:
        """Return the population with all offspring of these selections, and their genomes."""
        count = part.violations.size
        born = Members(
            objectives=part.objectives.reshape(count, -1),
            violations=part.violations.ravel(),
            births=np.arange(self.time + 1, self.time + 1 + count),
        )
        genomes = part.genomes.reshape(count, -1)
        is_missing = np.isnan(born.violations)
        if is_missing.any():
            born = born.take(~is_missing)
            genomes = genomes[~is_missing]
        return self._state.members.joined(born), np.concatenate([self._state.genomes, genomes])

    def _state_after(self, part: Selections) -> ReplayState:
        pool, genomes = self._pool(part)
        stays = np.ones(len(genomes), bool)
        stays[_removed_rows(pool, part)] = False
        members = pool.take(stays)

        clock = replace(self._state.clock)
        tally = self._state.tally.copy()
        clock.failed += int(np.isinf(part.violations).sum())
        clock.extra_evaluations += int(part.extra_evaluations.sum())
        population = self.spec.population
        for are_gaps_counted, mei in zip(
            part.are_gaps_counted.tolist(), part.meis.tolist(), strict=True
        ):
            begins_generation = -clock.now % population < self._offspring
            if begins_generation:
                clock.low = clock.high = mei
            clock.now = clock.reached = clock.now + self._offspring
            self._note(clock, tally, are_gaps_counted, mei)
        scores = part.scores[-1, LAST, : len(members.births)] if part.scores.size else None
        return ReplayState(clock, tally, members, genomes[stays], scores)

    def _note(self, clock: Clock, tally: Counter[float], are_gaps_counted: bool, mei: int) -> None:
        """Note what the kernel notes after each selection."""
        if are_gaps_counted and clock.extremes_at == NOT_YET:
            clock.extremes_at = clock.now
        if not self._keeps_tally:
            return
        clock.mei = mei
        clock.low = min(clock.low, mei)
        clock.high = max(clock.high, mei)
        if not are_gaps_counted:
            # A user's rule can lose an extreme. Its gaps would then look better than they are.
            clock.extremes_at = clock.bound_at = clock.worst_at = NOT_YET
            clock.worst_mei = clock.above_bound = 0
            tally.clear()
            return
        tally[mei] += 1
        if mei == 1 and clock.covered_at == NOT_YET:
            clock.covered_at = clock.now
        if mei > clock.worst_mei:
            clock.worst_mei = mei
            clock.worst_at = clock.now
        if clock.bound_at == NOT_YET and mei <= self._bound:
            clock.bound_at = clock.now
        elif clock.bound_at != NOT_YET and mei > self._bound:
            clock.above_bound += 1


def _removed_rows(pool: Members, part: Selections) -> Integers:
    rows: Integers = np.searchsorted(pool.births, part.removed[part.removed != NOBODY])
    return rows
