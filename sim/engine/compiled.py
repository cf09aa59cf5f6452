"""The engine that is the kernel itself. It finds its past again by running it once more."""

import copy
import zlib
from collections import Counter
from dataclasses import fields
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.recfunctions import repack_fields

from sim.arrays import Floats, Integers, Numbers, Records, Words
from sim.engine.base import MAX_POOL_GENOMES, NO_LOG, Clock, Engine, Members, NextPool
from sim.engine.memory import KernelMemory, main_loop
from sim.engine.scoring import Scorer
from sim.kernel import state as layout
from sim.kernel.keys.crowding import read_crowding
from sim.kernel.loops.nsga2 import rebuild
from sim.kernel.memory.random import seeded_state
from sim.spec import RunSpec

# The kernel's clock starts with these fields.
_CLOCK_FIELDS = tuple(field.name for field in fields(Clock) if field.name != "extra_evaluations")
assert layout.CLOCK.names and layout.CLOCK.names[: len(_CLOCK_FIELDS)] == _CLOCK_FIELDS


class Checkpoint(NamedTuple):
    """The least that fixes a run's future. All else is rebuilt from it."""

    clock: Records
    random: Words
    members: Records
    births: Integers
    genomes: Numbers
    mei_tally: Integers

    @property
    def time(self) -> int:
        return int(self.clock["now"][0])


class CompiledEngine(Engine):
    def __init__(self, spec: RunSpec, scorer: Scorer | None) -> None:
        super().__init__(spec)
        self.memory = KernelMemory(spec, scorer)
        self._population = spec.population
        self._loop = main_loop(spec.selector)
        self.restart()
        if scorer is None and self.clock().failed == self._population:
            raise NotImplementedError(f"kernel/paths/real/scoring.py lacks {spec.problem.title}")

    @property
    def state(self) -> Any:
        return self.memory.state

    @property
    def time(self) -> int:
        return int(self.memory.state.clock["now"][0])

    @property
    def reached(self) -> int:
        return int(self.memory.state.clock["reached"][0])

    def clock(self) -> Clock:
        return Clock(*self.memory.state.clock.item()[: len(_CLOCK_FIELDS)])

    def tally(self) -> Counter[float]:
        tally = self._used_tally()
        seen = np.flatnonzero(tally)
        return Counter(dict(zip(seen.tolist(), tally[seen].tolist(), strict=True)))

    def members(self) -> Members:
        return self._members(self.oldest_first())

    def points(self) -> Numbers:
        return self.memory.points(self.state.slots[: self._population])

    def genomes(self, which: slice = slice(None), width: int | None = None) -> Numbers:
        return self.memory.rows[self.oldest_first()[which], :width]

    def ranks_and_distances(self) -> tuple[Integers, Floats]:
        ranks = np.empty(self._population, np.int64)
        distances = np.empty(self._population)
        read_crowding(self.state, ranks, distances)
        by_age = self._slots_by_age()
        return ranks[by_age], distances[by_age]

    def advance(self, time: int, stop_at_extremes: bool, log: Integers) -> None:
        clock = self.state.clock
        try:
            self.memory.advance(self._loop, time, stop_at_extremes, log)
        finally:
            now = int(clock["now"][0])
            has_stopped = stop_at_extremes and clock["extremes_at"][0] != layout.NOT_YET
            is_through = now + self.spec.offspring > time and not has_stopped
            clock["reached"] = max(time if is_through else now, clock["reached"][0])

    def next_pool(self) -> NextPool:
        """Let the kernel itself make the selection, on a copy."""
        ahead = self.copy()
        offspring = self.spec.offspring
        pool = np.concatenate([ahead.oldest_first(), ahead.state.slots[-offspring:]])
        ahead.advance(ahead.time + offspring, False, NO_LOG)
        row_of_member = np.argsort(pool)
        return NextPool(
            members=ahead._members(pool),
            removals=row_of_member[ahead.state.removals[:offspring]],
            picks=row_of_member[ahead.state.picks],
            genomes=ahead._genomes_of_last_pool(pool),
            unmutated=ahead.memory.unmutated(),
        )

    def _genomes_of_last_pool(self, pool: Integers) -> Numbers | None:
        rows = self.memory.rows
        if rows.size > MAX_POOL_GENOMES:
            return None
        genomes: Numbers = rows[pool]
        is_one_bit = self.spec.algorithm.mutation == "one-bit"
        if is_one_bit and type(self.state) is layout.LineState:
            # There the kernel only notes the flipped bit, until a child survives.
            children = np.arange(self._population, len(pool))
            parents, positions = self.state.scratch.origins[pool[children]].T
            genomes[children] = rows[parents]
            genomes[children, positions // 64] ^= np.uint64(1) << (positions % 64).astype(np.uint64)
        return genomes

    def restart(self) -> None:
        state = self.state
        self.memory.draw_first_population(self._population)
        self.memory.hand_in_scores(0, state.slots[: self._population])
        # Each variant has its own stream, so a variant's name can never change.
        stream = zlib.crc32(self.spec.variant.name.encode())
        state.random[:] = seeded_state(self.spec.seed, stream)
        rebuild(state, self.oldest_first(), True)

    def checkpoint(self) -> Checkpoint:
        state = self.state
        slots = state.slots[: self._population]
        return Checkpoint(
            clock=state.clock.copy(),
            random=state.random.copy(),
            members=repack_fields(state.members[slots][self.memory.saved_fields]),
            births=state.births[slots],
            genomes=self.memory.rows[slots],
            mei_tally=self._used_tally().copy(),
        )

    def restore(self, checkpoint: Checkpoint) -> None:
        state = self.state
        population = self._population
        state.clock[:] = checkpoint.clock
        state.random[:] = checkpoint.random
        state.slots[:] = np.arange(len(state.slots))
        state.members[self.memory.saved_fields][:population] = checkpoint.members
        state.births[:population] = checkpoint.births
        self.memory.rows[:population] = checkpoint.genomes
        state.mei_tally[:] = 0
        state.mei_tally[: len(checkpoint.mei_tally)] = checkpoint.mei_tally
        rebuild(state, self.oldest_first(), False)

    def copy(self) -> Self:
        engine = copy.copy(self)
        engine.memory = self.memory.copy()
        return engine

    def oldest_first(self) -> Integers:
        members: Integers = self.state.slots[self._slots_by_age()]
        return members

    def _slots_by_age(self) -> Integers:
        return np.argsort(self.state.births[self.state.slots[: self._population]], kind="stable")

    def _members(self, ids: Integers) -> Members:
        memory = self.memory
        return Members(memory.objectives(ids), memory.violations(ids), self.state.births[ids])

    def _used_tally(self) -> Integers:
        tally: Integers = self.state.mei_tally[: self.clock().worst_mei + 1]
        return tally
