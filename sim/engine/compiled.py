"""The engine that is the kernel itself. It finds its past again by running it once more."""

import copy
import zlib
from collections import Counter
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.recfunctions import repack_fields

from sim.arrays import Floats, Integers, Numbers, Records, Words
from sim.engine.calls import Calls
from sim.engine.engines import Engine, Members, NextPool
from sim.engine.paths import Loop, Path
from sim.kernel import state as layout
from sim.kernel.keys.crowding import read_crowding
from sim.kernel.loops.nsga2 import rebuild
from sim.kernel.memory.random import seeded_state
from sim.settings import Settings

NO_LOG = np.zeros((0, 3), np.int32)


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


@cache
def main_loop(name: str) -> Loop:
    module, _, function = name.partition(".")
    return getattr(import_module(f"sim.kernel.loops.{module}"), function)  # type: ignore[no-any-return]


class CompiledEngine(Engine):
    def __init__(self, settings: Settings, calls: Calls | None) -> None:
        self.settings = settings
        self.path = Path(settings, calls)
        self._size = settings.population
        self._loop = main_loop(settings.loop)
        self.restart()

    @property
    def state(self) -> Any:
        return self.path.state

    def read(self, name: str) -> int:
        return 0 if name == "skipped" else int(self.state.clock[name][0])

    def tally(self) -> Counter[float]:
        tally = self._used_tally()
        seen = np.flatnonzero(tally)
        return Counter(dict(zip(seen.tolist(), tally[seen].tolist(), strict=True)))

    def members(self) -> Members:
        return self._members(self.oldest_first())

    def points(self) -> Numbers:
        return self.path.points(self.state.slots[: self._size])

    def rows(self, which: slice = slice(None), width: int | None = None) -> Numbers:
        return self.path.rows[self.oldest_first()[which], :width]

    def standing(self) -> tuple[Integers, Floats]:
        ranks = np.empty(self._size, np.int64)
        distances = np.empty(self._size)
        read_crowding(self.state, ranks, distances)
        by_age = np.argsort(self.state.births[self.state.slots[: self._size]], kind="stable")
        return ranks[by_age], distances[by_age]

    def advance(self, time: int, stop_at_extremes: bool, log: Integers) -> None:
        clock = self.state.clock
        try:
            self.path.advance(self._loop, time, stop_at_extremes, log)
        finally:
            now = int(clock["now"][0])
            is_through = now + self.settings.offspring > time and not (
                stop_at_extremes and clock["extremes_at"][0] != layout.NOT_YET
            )
            clock["reached"] = max(time if is_through else now, clock["reached"][0])

    def next_pool(self) -> NextPool:
        """The selection is made by the kernel itself, on a copy."""
        twin = self.copy()
        offspring = self.settings.offspring
        pool = np.concatenate([twin.oldest_first(), twin.state.slots[-offspring:]])
        twin.advance(twin.read("now") + offspring, False, NO_LOG)
        return NextPool(twin._members(pool), np.argsort(pool)[twin.state.removals[:offspring]])

    def restart(self) -> None:
        settings = self.settings
        state = self.state
        self.path.draw_first_population()
        self.path.hand_in_scores(0, state.slots[: self._size])
        state.random[:] = seeded_state(settings.seed, zlib.crc32(settings.variant.encode()))
        rebuild(state, self.oldest_first(), True)
        if self.read("failed") == self._size and not settings.landscape.is_users:
            raise NotImplementedError(
                f"kernel/paths/real/scoring.py lacks {settings.landscape.title}"
            )

    def checkpoint(self) -> Checkpoint:
        state = self.state
        slots = self.state.slots[: self._size]
        members = repack_fields(state.members[slots][self.path.saved_fields])
        population = members, state.births[slots], self.path.rows[slots]
        tally = self._used_tally().copy()
        return Checkpoint(state.clock.copy(), state.random.copy(), *population, tally)

    def restore(self, checkpoint: Checkpoint) -> None:
        state = self.state
        size = self._size
        state.clock[:] = checkpoint.clock
        state.random[:] = checkpoint.random
        state.slots[:] = np.arange(len(state.slots))
        state.members[self.path.saved_fields][:size] = checkpoint.members
        state.births[:size] = checkpoint.births
        self.path.rows[:size] = checkpoint.genomes
        state.mei_tally[:] = 0
        state.mei_tally[: len(checkpoint.mei_tally)] = checkpoint.mei_tally
        rebuild(state, self.oldest_first(), False)

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.path = copy.copy(self.path)
        twin.path.state = layout.copied(self.state)
        return twin

    def oldest_first(self) -> Integers:
        slots: Integers = self.state.slots[: self._size]
        return slots[np.argsort(self.state.births[slots], kind="stable")]

    def _members(self, ids: Integers) -> Members:
        return Members(self.path.objectives(ids), self.path.violations(ids), self.state.births[ids])

    def _used_tally(self) -> Integers:
        tally: Integers = self.state.mei_tally[: self.read("worst_mei") + 1]
        return tally
