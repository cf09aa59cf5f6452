"""One run of one variant: the engine that the app, the commands and the experiments step."""

import copy
import zlib
from collections import Counter
from functools import cache
from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.lib.recfunctions import repack_fields

from sim.arrays import Floats, Integers, Numbers, Records, Words
from sim.checks import whole_number
from sim.engine.calls import Calls, Watch
from sim.engine.guarantee import guarantee
from sim.engine.paths import Loop, Path
from sim.engine.snapshot import HEAD_WORDS_IN_ALL, SHORTEST_HEAD, Measures, Population
from sim.kernel import state as layout
from sim.kernel.keys.crowding import read_crowding
from sim.kernel.loops.nsga2 import rebuild
from sim.kernel.memory.random import seeded_state
from sim.measures import indicators
from sim.measures.coverage import Coverage
from sim.problems.landscape import EVENNESS, Point, Reading
from sim.problems.own import Problem
from sim.selection.rule import ranked_in_run
from sim.selection.rules import rule_named
from sim.settings import (
    CROWDING_RULES,
    MAX_GENERATIONS,
    VARIANTS,
    Settings,
)

NO_LOG = np.zeros((0, 3), np.int32)
# The most that a checkpoint needs for a member, apart from its genome.
MEMBER_BYTES = 56
# The front's ends often lie beyond all of a random population.
FIRST_POPULATION_MARGIN = 0.5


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


def checkpoint_bytes(settings: Settings) -> int:
    """An upper bound on the memory of one checkpoint, Python's own objects included."""
    landscape = settings.landscape
    genome, tally = 8 * -(-landscape.genome_bits // 64), 8 * (landscape.variables + 1)
    member = 24 if landscape.is_whole else MEMBER_BYTES
    return settings.population * (genome + member) + tally * landscape.is_whole + 2000


def slice_length(settings: Settings) -> int:
    """Offspring that take a few milliseconds: whole generations, or else at least one selection."""
    landscape, size, cost = settings.landscape, settings.population, VARIANTS[settings.variant].cost
    offspring = 60_000 // (cost + landscape.genome_bits // 4096)
    if not landscape.is_whole:
        # Python measures every generation, and one offspring can cost a pass over the population.
        offspring = min(
            offspring // (10 + size * cost // 50 * (settings.offspring == 1)), 30 * size
        )
    return offspring // size * size or max(offspring, settings.offspring)


class Run:
    """A run of the NSGA-II. Its settings fix it, however its steps are cut.

    *Time* counts the offspring made so far: generation g ends at time g·N.

    >>> run = Run(Settings(bits=20, population=6, seed=1))
    >>> run.advance(10)
    >>> run.generation, run.evaluations, run.objectives.shape, run.genomes.shape
    (10, 66, (6, 2), (6, 20))
    """

    def __init__(
        self, settings: Settings, *, watch: Watch | None = None, calls: Calls | None = None
    ) -> None:
        """For a problem in Python, `watch` sees the progress, or `calls` brings a record."""
        if not isinstance(settings, Settings):
            raise ValueError(f"Run needs a sim.Settings, not {settings!r}")
        self.settings, self._landscape = settings, settings.landscape
        if isinstance(self._landscape, Problem):
            calls = calls or Calls(self._landscape, watch, has_record=False)
        self._path = Path(settings, calls)
        self._covered: tuple[int, Coverage] | None = None
        self.restart()
        # The hypervolume's. Runs that are compared must be given the same.
        self.reference = self._landscape.reference or self._reference_of_first_population()

    @property
    def _state(self) -> layout.State:
        state: layout.State = self._path.state
        return state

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
    def mei(self) -> float:
        """The widest gap: on OneMinMax and LOTZ the MEI, an integer; else the normalised one."""
        return self._read_clock("mei") if self._landscape.is_whole else self.coverage().width()

    @property
    def measures_gaps(self) -> bool:
        """Whether the run itself keeps the tally, the log and the worst of its gaps."""
        return self._landscape.is_whole

    @property
    def objectives(self) -> Numbers:
        """(f1, f2) of each individual, oldest first, with the problem's own signs."""
        return self._path.objectives(self._oldest_first())

    @property
    def genomes(self) -> Numbers:
        """The bits or the variables of each individual, in the order of `objectives`."""
        return self._path.genomes(self._oldest_first())

    @property
    def violations(self) -> Floats:
        """Each individual's summed violation: 0 if it is feasible, infinite if it has failed."""
        return self._path.violations(self._oldest_first())

    @property
    def failed(self) -> int:
        """Evaluations so far that gave a NaN or an infinity."""
        return self._read_clock("failed")

    @property
    def extremes_found_at(self) -> int | None:
        """The generation in which the population first held both extremes.

        With real-valued objectives: in which it was first all feasible and non-dominated.
        """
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
    def mei_tally(self) -> Counter[float]:
        """For each MEI, the selections that left it, from the one that found the extremes on."""
        tally = self._used_tally()
        seen = np.flatnonzero(tally)
        return Counter(dict(zip(seen.tolist(), tally[seen].tolist(), strict=True)))

    @property
    def mei_row(self) -> tuple[float, float, float]:
        """The MEI now, and its lowest and highest value within the latest generation."""
        mei = self.mei
        if self._landscape.is_whole:
            return mei, self._read_clock("low"), self._read_clock("high")
        return mei, mei, mei

    def advance(self, generations: int = 1) -> None:
        """Run this many generations."""
        generations = whole_number(generations, "generations", 0, MAX_GENERATIONS)
        until = self.time + generations * self.settings.population
        # In slices, because Ctrl+C cannot interrupt compiled code.
        length = slice_length(self.settings)
        while self.time < until:
            self.advance_to(min(until, self.time + length))

    def advance_to(
        self, time: int, *, stop_at_extremes: bool = False, log: Integers = NO_LOG
    ) -> None:
        """Make every selection that ends by `time`. `log` gets a `mei_row` per generation."""
        self._path.advance(main_loop(self.settings.variant), time, stop_at_extremes, log)

    def next_selection(self) -> tuple[Numbers, Integers]:
        """The next pool's points, oldest first, and the rows that it will lose, in order."""
        points, _, removals = self.next_pool()
        return points, removals

    def next_pool(self) -> tuple[Numbers, Numbers, Integers]:
        """As `next_selection`, with the values that the kernel selects by in the middle.

        The selection is made by the engine itself, on a copy.
        """
        twin, offspring = self.copy(), self.settings.offspring
        pool = np.concatenate([twin._oldest_first(), twin._state.slots[-offspring:]])
        twin.advance_to(twin.time + offspring)
        removals = np.argsort(pool)[twin._state.removals[:offspring]]
        return twin._path.points(pool), twin._path.columns(pool, "f1", "f2"), removals

    def restart(self) -> None:
        """Go back to the initial population, which all variants share."""
        settings, state, size = self.settings, self._state, self.settings.population
        state.slots[:] = np.arange(len(state.slots))
        state.births[:size] = np.arange(1 - size, 1)
        state.random[:] = seeded_state(settings.seed, zlib.crc32(settings.variant.encode()))
        layout.reset_clock(state)
        self._path.draw_first_population()
        rebuild(state, self._oldest_first(), True)
        if self.failed == size and not self._landscape.is_users:
            raise NotImplementedError(f"kernel/paths/real/scoring.py lacks {self._landscape.title}")
        self._covered = None

    def checkpoint(self) -> Checkpoint:
        state, slots = self._state, self._state.slots[: self.settings.population]
        members = repack_fields(state.members[slots][self._path.saved_fields])
        population = members, state.births[slots], self._path.rows[slots]
        tally = self._used_tally().copy()
        return Checkpoint(state.clock.copy(), state.random.copy(), *population, tally)

    def restore(self, checkpoint: Checkpoint) -> None:
        """Continue from a checkpoint of a run with the same settings."""
        state, size = self._state, self.settings.population
        state.clock[:], state.random[:] = checkpoint.clock, checkpoint.random
        state.clock["scores_until"] = 0
        state.slots[:] = np.arange(len(state.slots))
        state.members[self._path.saved_fields][:size] = checkpoint.members
        state.births[:size], self._path.rows[:size] = checkpoint.births, checkpoint.genomes
        state.mei_tally[:] = 0
        state.mei_tally[: len(checkpoint.mei_tally)] = checkpoint.mei_tally
        rebuild(state, self._oldest_first(), False)
        self._covered = None

    def copy(self) -> "Run":
        """An independent run with the same future."""
        twin = copy.copy(self)
        twin._path = copy.copy(self._path)
        twin._path.state = layout.copied(self._state)
        return twin

    def points(self) -> Numbers:
        """The objectives as a `Landscape` takes them, in any order."""
        return self._path.points(self._state.slots[: self.settings.population])

    def coverage(self) -> Coverage:
        """Several measures ask for it at each moment, so the latest is kept."""
        if self._covered is None or self._covered[0] != self.time:
            self._covered = self.time, self._landscape.coverage(self.points())
        return self._covered[1]

    def reading(self, name: str) -> Reading:
        if name in EVENNESS:
            return Reading(getattr(self.coverage().evenness, name))
        return self._landscape.reading(name, self.points(), self.reference)

    @property
    def reach(self) -> float:
        """The share of the front's range that lies between its outermost individuals."""
        held, span = self.coverage().held, self._landscape.spans(self.points())[0]
        return float(held[-1] - held[0]) / (span.high - span.low) if len(held) else 0.0

    def measures(self) -> Measures:
        settings, points, tally = self.settings, self.points(), self.mei_tally
        (mei, *mei_range), bound_at = self.mei_row, self._generation_of(self.bound_time)
        return Measures(
            settings=settings,
            generation=self.generation,
            evaluations=self.evaluations,
            mei=mei,
            mei_range=(mei_range[0], mei_range[1]),
            median_mei=indicators.quartiles(tally)[1] if tally else None,
            gap=self.coverage().widest(),
            readings={name: self.reading(name) for name in self._landscape.measures},
            reference=self.reference,
            off_front=int((~self._landscape.on_front(points)).sum()),
            infeasible=int(np.isnan(points[:, 0]).sum()),
            failed=self.failed,
            reach=self.reach,
            extremes_found_at=self.extremes_found_at,
            guarantee=guarantee(settings, bound_at, self.times_above_bound),
        )

    def population(self) -> Population:
        state, size, path = self._state, self.settings.population, self._path
        ranks, distances = np.empty(size, np.int64), np.empty(size)
        read_crowding(state, ranks, distances)
        births = state.births[state.slots[:size]]
        by_age = np.argsort(births, kind="stable")
        members, ranks, distances = state.slots[by_age], ranks[by_age], distances[by_age]
        points, rule = path.points(members), VARIANTS[self.settings.variant].rule
        criteria = {"crowding": distances}
        if rule not in CROWDING_RULES:
            pool = ranked_in_run(points, ranks, self._landscape)
            criteria = rule_named(rule).criteria(pool, np.ones(size, bool))
        return Population(
            *path.objectives(members).T,
            points=points,
            violations=path.violations(members),
            on_front=self._landscape.on_front(points),
            ranks=ranks,
            distances=distances,
            is_new=births[by_age] > max(self.time - 1, 0) // size * size,
            genome_heads=path.rows[members, : max(HEAD_WORDS_IN_ALL // size, SHORTEST_HEAD)],
            criteria=criteria,
        )

    def genome(self, row: int) -> Numbers:
        """One row of `genomes`, without unpacking the others."""
        genome: Numbers = self._path.genomes(self._oldest_first()[row : row + 1])[0]
        return genome

    def _reference_of_first_population(self) -> Point:
        objectives, violations = self.objectives, self.violations
        for usable in (violations == 0, violations < np.inf):
            if usable.sum() > 1:
                return self._landscape.reference_beyond(objectives[usable], FIRST_POPULATION_MARGIN)
        raise ValueError(
            f"{self._landscape.title}: the function gave NaN or infinity for "
            f"{self.failed} of the first {len(objectives)} points"
        )

    def _oldest_first(self) -> Integers:
        slots = self._state.slots[: self.settings.population]
        return slots[np.argsort(self._state.births[slots], kind="stable")]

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
def main_loop(variant: str) -> Loop:
    module, _, function = VARIANTS[variant].loop.partition(".")
    return getattr(import_module(f"sim.kernel.loops.{module}"), function)  # type: ignore[no-any-return]
