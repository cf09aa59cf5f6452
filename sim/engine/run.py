"""One run of one variant: the engine that the app, the commands and the experiments step."""

import copy
import zlib
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Integers, Records, Words
from sim.checks import whole_number
from sim.engine.guarantee import guarantee
from sim.engine.snapshot import HEAD_WORDS, Measures, Population, unpack_bits
from sim.kernel import state as layout
from sim.kernel.crowding import read_crowding
from sim.kernel.loop import rebuild
from sim.kernel.problems import evaluate_population
from sim.kernel.random import seeded_state
from sim.measures import indicators, theory
from sim.measures.coverage import Coverage
from sim.selection.rule import Ranked
from sim.selection.rules import rule_named
from sim.settings import (
    CROWDING_RULES,
    MATINGS,
    MAX_GENERATIONS,
    MUTATIONS,
    RULES,
    VARIANTS,
    Settings,
)

_NO_LOG = np.zeros((0, 3), np.int32)
_SAVED_MEMBER = np.dtype([("key", "i8"), ("birth", "i8"), ("f1", "i4"), ("f2", "i4")])
_SAVED_FIELDS = ["key", "birth", "f1", "f2"]


class Checkpoint(NamedTuple):
    """The least that fixes a run's future. All else is rebuilt from it."""

    clock: Records
    random: Words
    members: Records
    genomes: Words
    mei_tally: Integers


def checkpoint_bytes(settings: Settings) -> int:
    """An upper bound on the memory of one checkpoint, Python's own objects included."""
    individual = 8 * -(-settings.bits // 64) + _SAVED_MEMBER.itemsize
    return settings.population * individual + 8 * (settings.bits + 1) + 1200


def slice_length(settings: Settings) -> int:
    """Offspring that take a few milliseconds, in whole generations and at least one."""
    offspring = 60_000 // (VARIANTS[settings.variant].cost + settings.bits // 4096)
    return max(offspring // settings.population, 1) * settings.population


class Run:
    """A run of the NSGA-II. Its settings fix it, however its steps are cut.

    *Time* counts the offspring made so far: generation g ends at time g·N.

    >>> run = Run(Settings(bits=20, population=6, seed=1))
    >>> run.advance(10)
    >>> run.generation, run.evaluations, run.objectives.shape, run.genomes.shape
    (10, 66, (6, 2), (6, 20))
    """

    def __init__(self, settings: Settings) -> None:
        if not isinstance(settings, Settings):
            raise ValueError(f"Run needs a sim.Settings, not {settings!r}")
        self.settings, self._landscape = settings, settings.landscape
        self._state = _blank_state(settings)
        self.restart()

    @property
    def time(self) -> int:
        return self._read_clock("now")

    @property
    def generation(self) -> int:
        """Completed generations."""
        return self.time // self.settings.population

    @property
    def evaluations(self) -> int:
        """Evaluations so far, those of the initial population included."""
        return self.settings.population + self.time

    @property
    def mei(self) -> int:
        return self._read_clock("mei")

    @property
    def objectives(self) -> Integers:
        """(f1, f2) of each individual, oldest first."""
        return self._objectives_of(self._oldest_first())

    @property
    def genomes(self) -> Flags:
        """The bits of each individual, in the order of `objectives`."""
        return unpack_bits(self._state.genomes[self._oldest_first()], self.settings.bits)

    @property
    def extremes_found_at(self) -> int | None:
        """The generation in which the population first held both extremes."""
        return self._generation_of(self.extremes_time)

    @property
    def extremes_time(self) -> int | None:
        return self._milestone("extremes_at")

    @property
    def bound_time(self) -> int | None:
        """When the population first held both extremes with an MEI of at most L."""
        return self._milestone("bound_at")

    @property
    def times_above_bound(self) -> int:
        """Selections after `bound_time` that left an MEI above L."""
        return self._read_clock("above_bound")

    @property
    def worst_gap(self) -> tuple[int, int] | None:
        """The largest MEI since both extremes were found, and the time it first appeared."""
        time = self._milestone("worst_at")
        return None if time is None else (self._read_clock("worst_mei"), time)

    @property
    def mei_tally(self) -> Counter[int]:
        """For each MEI, the selections that left it, from the one that found the extremes on."""
        tally = self._used_tally()
        seen = np.flatnonzero(tally)
        return Counter(dict(zip(seen.tolist(), tally[seen].tolist(), strict=True)))

    @property
    def mei_row(self) -> tuple[int, int, int]:
        """The MEI now, and its lowest and highest value within the latest generation."""
        return self.mei, self._read_clock("low"), self._read_clock("high")

    def advance(self, generations: int = 1) -> None:
        """Run this many generations."""
        generations = whole_number(generations, "generations", 0, MAX_GENERATIONS)
        until = self.time + generations * self.settings.population
        # In slices, because Ctrl+C cannot interrupt compiled code.
        length = slice_length(self.settings)
        while self.time < until:
            self.advance_to(min(until, self.time + length))

    def advance_to(
        self, time: int, *, stop_at_extremes: bool = False, log: Integers = _NO_LOG
    ) -> None:
        """Make every selection that ends by `time`. `log` gets a `mei_row` per generation."""
        _main_loop(self.settings.variant)(self._state, time, stop_at_extremes, log)

    def next_selection(self) -> tuple[Integers, Integers]:
        """The next pool's objectives, oldest first, and the rows that it will lose, in order.

        The selection is made by the engine itself, on a copy.
        """
        twin, offspring = self.copy(), self.settings.offspring
        pool = np.concatenate([twin._oldest_first(), twin._state.seats[-offspring:]])
        twin.advance_to(twin.time + offspring)
        return twin._objectives_of(pool), np.argsort(pool)[twin._state.removals[:offspring]]

    def restart(self) -> None:
        """Go back to the initial population, which all variants share."""
        settings, state = self.settings, self._state
        size, words = settings.population, state.genomes.shape[1]
        generator = np.random.SFC64(settings.seed)
        for start in range(0, size, 1024):
            rows = state.genomes[start : min(start + 1024, size)]
            rows[:] = generator.random_raw((len(rows), words))
        state.genomes[:size, -1] &= np.uint64((1 << (settings.bits - 64 * (words - 1))) - 1)
        state.seats[:] = np.arange(len(state.seats))
        state.members["birth"][:size] = np.arange(1 - size, 1)
        state.random[:] = seeded_state(settings.seed, zlib.crc32(settings.variant.encode()))
        layout.reset_clock(state)
        evaluate_population(state)
        rebuild(state, self._oldest_first(), True)

    def checkpoint(self) -> Checkpoint:
        state = self._state
        seats = state.seats[: self.settings.population]
        members = state.members[seats][_SAVED_FIELDS].astype(_SAVED_MEMBER)
        genomes, tally = state.genomes[seats], self._used_tally().copy()
        return Checkpoint(state.clock.copy(), state.random.copy(), members, genomes, tally)

    def restore(self, checkpoint: Checkpoint) -> None:
        """Continue from a checkpoint of a run with the same settings."""
        state, size = self._state, self.settings.population
        state.clock[:], state.random[:] = checkpoint.clock, checkpoint.random
        state.seats[:] = np.arange(len(state.seats))
        state.members[_SAVED_FIELDS][:size] = checkpoint.members
        state.genomes[:size] = checkpoint.genomes
        state.mei_tally[:] = 0
        state.mei_tally[: len(checkpoint.mei_tally)] = checkpoint.mei_tally
        rebuild(state, self._oldest_first(), False)

    def copy(self) -> "Run":
        """An independent run with the same future."""
        return copy.deepcopy(self)

    def coverage(self) -> Coverage:
        return self._landscape.coverage(self._points())

    @property
    def reach(self) -> float:
        """The share of the front's range that lies between its outermost individuals."""
        held, span = self.coverage().held, self._landscape.spans[0]
        return float(held[-1] - held[0]) / (span.high - span.low) if len(held) else 0.0

    def measures(self) -> Measures:
        settings, points, tally = self.settings, self._points(), self.mei_tally
        return Measures(
            settings=settings,
            generation=self.generation,
            evaluations=self.evaluations,
            mei=self.mei,
            mei_range=self.mei_row[1:],
            median_mei=indicators.quartiles(tally)[1] if tally else None,
            gap=self.coverage().widest(),
            readings=self._landscape.readings(points),
            off_front=int((~self._landscape.on_front(points)).sum()),
            reach=self.reach,
            extremes_found_at=self.extremes_found_at,
            guarantee=guarantee(
                settings, self._generation_of(self.bound_time), self.times_above_bound
            ),
        )

    def population(self) -> Population:
        state, size = self._state, self.settings.population
        ranks, distances = np.empty(size, np.int64), np.empty(size)
        read_crowding(state, ranks, distances)
        births = state.members["birth"][state.seats[:size]]
        by_age = np.argsort(births, kind="stable")
        members = state.seats[by_age]
        points = self._objectives_of(members)
        (f1, f2), on_front = points.T, self._landscape.on_front(points)
        is_new = births[by_age] > max(self.time - 1, 0) // size * size
        heads = state.genomes[members, :HEAD_WORDS]
        ranks, distances, rule = (
            ranks[by_age],
            distances[by_age],
            VARIANTS[self.settings.variant].rule,
        )
        criteria = {"crowding": distances}
        if rule not in CROWDING_RULES:
            pool = Ranked(points, ranks, in_run=True, unscaled=True)
            criteria = rule_named(rule).criteria(pool, np.ones(size, bool))
        return Population(f1, f2, on_front, ranks, distances, is_new, heads, criteria)

    def genome(self, row: int) -> Flags:
        """One row of `genomes`, without unpacking the others."""
        return unpack_bits(self._state.genomes[self._oldest_first()[row]], self.settings.bits)

    def _points(self) -> Integers:
        """`objectives` in any order."""
        return self._objectives_of(self._state.seats[: self.settings.population])

    def _oldest_first(self) -> Integers:
        seats = self._state.seats[: self.settings.population]
        return seats[np.argsort(self._state.members["birth"][seats], kind="stable")]

    def _objectives_of(self, members: Integers) -> Integers:
        table = self._state.members
        return np.column_stack([table["f1"][members], table["f2"][members]]).astype(np.int64)

    def _used_tally(self) -> Integers:
        return self._state.mei_tally[: self._read_clock("worst_mei") + 1]

    def _read_clock(self, name: str) -> int:
        return int(self._state.clock[name][0])

    def _milestone(self, name: str) -> int | None:
        time = self._read_clock(name)
        return None if time == layout.NOT_YET else time

    def _generation_of(self, time: int | None) -> int | None:
        return None if time is None else -(-time // self.settings.population)


@cache
def _main_loop(variant: str) -> Callable[[layout.State, int, bool, Integers], None]:
    module, _, function = VARIANTS[variant].loop.partition(".")
    return getattr(import_module(f"sim.kernel.{module}"), function)  # type: ignore[no-any-return]


def _blank_state(settings: Settings) -> layout.State:
    words = -(-settings.bits // 64)
    state = layout.allocate(settings.bits, settings.population, settings.offspring, words)
    bound = theory.bound(settings.bits, settings.population)
    state.rules["problem"] = settings.landscape.kernel_code
    state.rules["mating"] = MATINGS.index(settings.effective_mating)
    state.rules["mutation"] = MUTATIONS.index(settings.mutation)
    state.rules["rule"] = RULES.index(VARIANTS[settings.variant].rule)
    state.rules["bound"] = -1 if bound is None else int(bound)
    return state


def warm_up(variants: Iterable[str] = VARIANTS) -> None:
    """Load or compile all that these variants' runs need."""
    for variant in variants:
        run = Run(Settings(variant=variant, bits=2, population=2, seed=0))
        run.advance(1)
        run.population()
