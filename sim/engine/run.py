"""One run of one variant: the engine that the app, the commands and the experiments step."""

import copy
from collections import Counter
from typing import Any

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.checks import whole_number
from sim.engine.calls import Calls
from sim.engine.compiled import NO_LOG, Checkpoint, CompiledEngine
from sim.engine.engines import Engine
from sim.engine.guarantee import guarantee
from sim.engine.records.feeds import codes_of
from sim.engine.records.record import Record
from sim.engine.records.replay import Moment, RecordedEngine
from sim.engine.snapshot import HEAD_WORDS_IN_ALL, SHORTEST_HEAD, Measures, Population, unpack_bits
from sim.kernel.state import NOT_YET
from sim.measures import indicators
from sim.measures.coverage import Coverage
from sim.problems.landscape import EVENNESS, Point, Reading
from sim.selection.own_rules import ByScores, Untold
from sim.selection.rule import Explainer, ranked_in_run
from sim.selection.rules import rule_named
from sim.settings import CROWDING_RULES, MAX_GENERATIONS, RULES, Settings
from sim.user_code.worker import Watch

Saved = Checkpoint | Moment
# The most that a checkpoint needs for a member, apart from its genome.
MEMBER_BYTES = 56
# The front's ends often lie beyond all of a random population.
FIRST_POPULATION_MARGIN = 0.5
SELECTIONS_IN_A_PYTHON_SLICE = 40
QUICK_OBJECTIVES = 5


def explainer_of(settings: Settings, scores: Floats | None) -> Explainer:
    """`scores` are those that a user's rule has given."""
    own = settings.kind.own
    if settings.kind.rule in RULES:
        return rule_named(settings.kind.rule)
    if own and scores is not None:
        return ByScores(own.title, own.form == "once", scores)
    return Untold(
        f"rule {settings.title}" if own else "script's own survival", rule_named("current")
    )


def checkpoint_bytes(settings: Settings) -> int:
    """An upper bound on the memory of one checkpoint, Python's own objects included."""
    landscape = settings.landscape
    genome = 8 * -(-landscape.genome_bits // 64)
    tally = 8 * (landscape.variables + 1)
    member = 24 if landscape.is_whole and settings.loop else MEMBER_BYTES
    return settings.population * (genome + member) + tally * landscape.is_whole + 2000


def slice_length(settings: Settings) -> int:
    """Offspring that take a few milliseconds: whole generations, or else at least one selection."""
    landscape = settings.landscape
    size = settings.population
    cost = settings.kind.cost
    if landscape.has_many_objectives:
        # Each generation's spanning tree takes milliseconds.
        return max(300 // size, 1) * size
    if not settings.loop:
        return max(SELECTIONS_IN_A_PYTHON_SLICE * settings.offspring // size, 1) * size
    if settings.offspring > 1 or settings.kind.rule == "classic":
        # Each selection takes a pass over the population.
        cost = -(-size // settings.offspring)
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
        self, settings: Settings, *, watch: Watch | None = None, record: Record | None = None
    ) -> None:
        """`watch` sees the progress of a user's code. `record` is one to share with other runs."""
        if not isinstance(settings, Settings):
            raise ValueError(f"Run needs a sim.Settings, not {settings!r}")
        self.settings = settings
        self._landscape = settings.landscape
        self.engine: Engine
        if record or codes_of(settings) or not settings.loop:
            self.engine = RecordedEngine(record or Record(settings, watch))
        else:
            problem: Any = self._landscape.code.here() if self._landscape.code else self._landscape
            self.engine = CompiledEngine(
                settings, Calls(problem, watch) if problem.is_users else None
            )
        self._covered: tuple[int, Coverage] | None = None
        # The hypervolume's. Runs that are compared must be given the same.
        self.reference = self._landscape.reference or self._reference_of_first_population()

    @property
    def time(self) -> int:
        return self.engine.read("now")

    @property
    def reached(self) -> int:
        """The time up to which every selection has been made. The next may end later."""
        return self.engine.read("reached")

    @property
    def generation(self) -> int:
        """Completed generations."""
        return self.reached // self.settings.population

    @property
    def evaluations(self) -> int:
        """Evaluations so far, those of the initial population included."""
        return self.settings.population + self.time - self.engine.read("skipped")

    @property
    def mei(self) -> float:
        """The widest gap: on OneMinMax and LOTZ the MEI, an integer; else the normalised one."""
        return self.engine.read("mei") if self._landscape.is_whole else self.coverage().width()

    @property
    def measures_gaps(self) -> bool:
        """Whether the run itself keeps the tally, the log and the worst of its gaps."""
        return self._landscape.is_whole

    @property
    def objectives(self) -> Numbers:
        """(f1, f2) of each individual, oldest first, with the problem's own signs."""
        return self.engine.members().objectives

    @property
    def genomes(self) -> Numbers:
        """The bits or the variables of each individual, in the order of `objectives`."""
        return self._unpacked(self.engine.rows())

    @property
    def violations(self) -> Floats:
        """Each individual's summed violation: 0 if it is feasible, infinite if it has failed."""
        return self.engine.members().violations

    @property
    def failed(self) -> int:
        """Evaluations so far that gave a NaN or an infinity."""
        return self.engine.read("failed")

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
        return self.engine.read("above_bound")

    @property
    def worst_gap(self) -> tuple[int, int] | None:
        """The largest MEI since both extremes were found, and the time it first appeared."""
        time = self._milestone("worst_at")
        return None if time is None else (self.engine.read("worst_mei"), time)

    @property
    def mei_tally(self) -> Counter[float]:
        """For each MEI, the selections that left it, from the one that found the extremes on."""
        return self.engine.tally()

    @property
    def mei_row(self) -> tuple[float, float, float]:
        """The MEI now, and its lowest and highest value within the latest generation."""
        mei = self.mei
        if self._landscape.is_whole:
            return mei, self.engine.read("low"), self.engine.read("high")
        return mei, mei, mei

    def advance(self, generations: int = 1) -> None:
        """Run this many generations."""
        generations = whole_number(generations, "generations", 0, MAX_GENERATIONS)
        until = self.reached + generations * self.settings.population
        # In slices, because Ctrl+C cannot interrupt compiled code.
        length = slice_length(self.settings)
        while self.reached < until:
            self.advance_to(min(until, self.reached + length))

    def advance_to(
        self, time: int, *, stop_at_extremes: bool = False, log: Integers = NO_LOG
    ) -> None:
        """Make every selection that ends by `time`.

        If `writes_log`, `log` gets a `mei_row` for each generation.
        """
        self.engine.advance(time, stop_at_extremes, log)

    @property
    def writes_log(self) -> bool:
        is_even = self.settings.population % self.settings.offspring == 0
        return is_even and self._landscape.is_whole and isinstance(self.engine, CompiledEngine)

    def next_selection(self) -> tuple[Numbers, Integers]:
        """The next pool's points, oldest first, and the rows that it will lose, in order."""
        pool = self.engine.next_pool()
        return pool.members.points, pool.removals

    def restart(self) -> None:
        """Go back to the initial population, which all variants share."""
        self.engine.restart()
        self._covered = None

    def checkpoint(self) -> Saved:
        saved: Saved = self.engine.checkpoint()
        return saved

    def restore(self, checkpoint: Saved) -> None:
        """Continue from a checkpoint of a run with the same settings."""
        self.engine.restore(checkpoint)
        self._covered = None

    def copy(self) -> "Run":
        """An independent run with the same future."""
        twin = copy.copy(self)
        twin.engine = self.engine.copy()
        return twin

    def points(self) -> Numbers:
        """The objectives as a `Landscape` takes them, in any order."""
        return self.engine.points()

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
        held = self.coverage().held
        span = self._landscape.spans(self.points())[0]
        return float(held[-1] - held[0]) / (span.high - span.low) if len(held) else 0.0

    def measures(self, is_brief: bool = False) -> Measures:
        """A brief one leaves out a hypervolume that would hold up the screen."""
        is_dear = is_brief and len(self._landscape.objectives) > QUICK_OBJECTIVES
        settings = self.settings
        points = self.points()
        tally = self.mei_tally
        (mei, *mei_range) = self.mei_row
        bound_at = self._generation_of(self.bound_time)
        return Measures(
            settings=settings,
            generation=self.generation,
            evaluations=self.evaluations,
            mei=mei,
            mei_range=(mei_range[0], mei_range[1]),
            median_mei=indicators.quartiles(tally)[1] if tally else None,
            gap=self.coverage().widest(),
            readings={
                name: Reading(np.nan) if is_dear and name == "hypervolume" else self.reading(name)
                for name in self._landscape.measures
            },
            reference=self.reference,
            off_front=int((~self._landscape.on_front(points)).sum()),
            infeasible=int(np.isnan(points[:, 0]).sum()),
            failed=self.failed,
            reach=self.reach,
            extremes_found_at=self.extremes_found_at,
            guarantee=guarantee(settings, bound_at, self.times_above_bound),
        )

    def population(self) -> Population:
        settings = self.settings
        members = self.engine.members()
        (ranks, distances) = self.engine.standing()
        points = members.points
        size = settings.population
        scores = self.engine.scores
        explainer = explainer_of(settings, None if scores is None else np.array([scores, scores]))
        criteria = {"crowding": distances}
        if settings.kind.rule not in CROWDING_RULES:
            pool = ranked_in_run(points, ranks, self._landscape, bool(settings.loop))
            criteria = explainer.criteria(pool, np.ones(len(ranks), bool))
        return Population(
            members.objectives,
            points=points,
            violations=members.violations,
            on_front=self._landscape.on_front(points),
            ranks=ranks,
            distances=distances,
            is_new=members.births > max(self.time - 1, 0) // size * size,
            genome_heads=self.engine.rows(width=max(HEAD_WORDS_IN_ALL // size, SHORTEST_HEAD)),
            criteria=criteria,
            criteria_title=explainer.criteria_title,
        )

    def genome(self, row: int) -> Numbers:
        """One row of `genomes`, without unpacking the others."""
        genome: Numbers = self._unpacked(self.engine.rows(slice(row, row + 1)))[0]
        return genome

    def _unpacked(self, rows: Numbers) -> Numbers:
        return unpack_bits(rows, self._landscape.bits) if self._landscape.bits else rows

    def _reference_of_first_population(self) -> Point:
        objectives = self.objectives
        violations = self.violations
        for usable in (violations == 0, violations < np.inf):
            if usable.sum() > 1:
                return self._landscape.reference_beyond(objectives[usable], FIRST_POPULATION_MARGIN)
        raise ValueError(
            f"{self._landscape.title}: the function gave NaN or infinity for "
            f"{self.failed} of the first {len(objectives)} points"
        )

    def _milestone(self, name: str) -> int | None:
        time = self.engine.read(name)
        return None if time == NOT_YET else time

    def _generation_of(self, time: int | None) -> int | None:
        return None if time is None else -(-time // self.settings.population)
