"""One run of one variant, which the app, the commands and the experiments all step."""

import copy
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.checks import whole_number
from sim.engine.base import NO_LOG, Engine
from sim.engine.compiled import Checkpoint
from sim.engine.fields import is_field, measure_fields, unless_nan
from sim.engine.guarantee import guarantee
from sim.engine.opening import Rewinding, open_engines
from sim.engine.reference_point import check_first_population, reference_from_start
from sim.engine.replay import ReplayState
from sim.engine.snapshot import Measures, Population, head_width, unpack_bits
from sim.errors import InputError
from sim.fronts.base import Point
from sim.fronts.coverage import Coverage
from sim.indicators.base import Reading, Sample
from sim.indicators.table import INDICATORS
from sim.kernel.state import NOT_YET
from sim.limits import MAX_GENERATIONS
from sim.selection.rule import Explainer, ranked_in_run
from sim.selection.rules import rule_named
from sim.selection.user_rules import OpaqueRule, ScoringRule
from sim.settings import Settings, settings_of, spec_of
from sim.spec import RunSpec
from sim.statistics import quartiles
from sim.user_code.worker import Watch
from sim.variants import CROWDING_RULES, RULES, SCRIPT, Variant

Saved = Checkpoint | ReplayState


class Run:
    """A run of the NSGA-II. Its settings fix it, however its steps are cut.

    `settings` is a `sim.Settings`. `watch`, if given, is called now and then while your own code
    works, with the evaluations so far.

    Each measure is an attribute, named like its column in `nsga-lab run --format csv`, such as
    `hypervolume`, `covered` or `unevenness`. `row()` gives all that apply to the problem. *Time*
    counts the offspring made so far: generation g ends at time g·N.

    >>> run = Run(Settings(bits=20, population=6, seed=1))
    >>> run.advance(10)
    >>> run.generation, run.evaluations, run.objectives.shape, run.genomes.shape
    (10, 66, (6, 2), (6, 20))
    >>> run.covered == run.row()["covered"] == len(set(run.objectives[:, 0]))
    True
    """

    def __init__(self, settings: Settings, *, watch: Watch | None = None) -> None:
        if not isinstance(settings, Settings):
            raise InputError(f"Run needs a sim.Settings, not {settings!r}")
        self.settings = settings
        (engine,) = open_engines([spec_of(settings)], watch)
        self._start(engine, None, watch)

    def _start(self, engine: Engine, reference: Point | None, watch: Watch | None) -> None:
        self.engine = engine
        self._spec = engine.spec
        self._latest_sample: tuple[int, Sample] | None = None
        own_reference = self._spec.problem.reference
        if not own_reference:
            check_first_population(engine)
        # The hypervolume's point. Runs that are compared must be given the same.
        self.reference = reference or own_reference or reference_from_start(engine, watch)

    @cached_property
    def settings(self) -> Settings:
        return settings_of(self._spec)

    def __getattr__(self, name: str) -> Any:
        """Give each measure under the name of its column."""
        if not is_field(name):
            raise AttributeError(f"'Run' object has no attribute {name!r}")
        if name in self._spec.assessment.indicator_names:
            return unless_nan(self.reading(name).value)
        fields = self.row()
        if name not in fields:
            title = self._spec.problem.title
            raise AttributeError(f"a run on {title} has no {name}; it has {', '.join(fields)}")
        return fields[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *measure_fields(self.measures(is_brief=True))})

    def row(self) -> dict[str, Any]:
        """Return the generation, the evaluations and all measures, as `nsga-lab run` names them."""
        moment = {"generation": self.generation, "evaluations": self.evaluations}
        return moment | measure_fields(self.measures())

    @property
    def time(self) -> int:
        return self.engine.time

    @property
    def reached(self) -> int:
        """The time up to which every selection has been made. The next may end later."""
        return self.engine.reached

    @property
    def generation(self) -> int:
        """The number of completed generations."""
        return self.engine.reached // self._spec.population

    @property
    def evaluations(self) -> int:
        """The evaluations so far, those of the initial population included."""
        clock = self.engine.clock()
        return self._spec.population + clock.now + clock.extra_evaluations

    @property
    def measures_gaps(self) -> bool:
        """Whether the run itself keeps the tally, the log and the worst of its gaps."""
        return self._spec.assessment.waits_for_extremes

    @property
    def mei(self) -> float:
        """The widest gap: on OneMinMax and LOTZ the MEI, an integer; else the normalised one."""
        return self.engine.clock().mei if self.measures_gaps else self.coverage().width()

    @property
    def mei_row(self) -> tuple[float, float, float]:
        """The widest gap now, and its lowest and highest value within the latest generation."""
        if self.measures_gaps:
            clock = self.engine.clock()
            return clock.mei, clock.low, clock.high
        width = self.coverage().width()
        return width, width, width

    @property
    def objectives(self) -> Numbers:
        """The objectives of each individual, oldest first, with the problem's own signs."""
        return self.engine.members().objectives

    @property
    def genomes(self) -> Numbers:
        """The bits or the variables of each individual, in the order of `objectives`."""
        return self._unpacked(self.engine.genomes())

    @property
    def violations(self) -> Floats:
        """Each individual's summed violation: 0 if it is feasible, infinite if it has failed."""
        return self.engine.members().violations

    @property
    def failed(self) -> int:
        """The evaluations so far that gave a NaN or an infinity."""
        return self.engine.clock().failed

    @property
    def extremes_found_at(self) -> int | None:
        """The generation in which the population first held both extremes.

        With real-valued objectives: in which it was first all feasible and non-dominated. On
        `ojzj-K` and `oneminmax-M`: in which it first held the whole front.
        """
        return self._generation_of(self.extremes_time)

    @property
    def extremes_time(self) -> int | None:
        return _if_reached(self.engine.clock().extremes_at)

    @property
    def bound_time(self) -> int | None:
        """When the population first held both extremes with an MEI of at most L."""
        return _if_reached(self.engine.clock().bound_at)

    @property
    def times_above_bound(self) -> int:
        """The selections after `bound_time` that left an MEI above L."""
        return self.engine.clock().above_bound

    @property
    def worst_gap(self) -> tuple[int, int] | None:
        """The largest MEI since both extremes were found, and the time it first appeared."""
        clock = self.engine.clock()
        return None if clock.worst_at == NOT_YET else (clock.worst_mei, clock.worst_at)

    @property
    def mei_tally(self) -> Counter[float]:
        """For each MEI, the selections that left it, from the one that found the extremes on."""
        return self.engine.tally()

    @property
    def reach(self) -> float:
        """The share of the front's range that lies between its outermost individuals."""
        held = self.coverage().held
        if len(held) == 0:
            return 0.0
        span_of_f1 = self._spec.problem.front.spans(self._sample().points)[0]
        return float(held[-1] - held[0]) / span_of_f1.extent

    @property
    def writes_log(self) -> bool:
        """Whether `advance_to` fills in its `log`."""
        ends_with_generations = self._spec.population % self._spec.offspring == 0
        return ends_with_generations and self.measures_gaps and not self.engine.is_recorded

    def advance(self, generations: int = 1) -> None:
        """Run this many generations."""
        generations = whole_number(generations, "generations", 0, MAX_GENERATIONS)
        self.engine.advance_in_slices(self.reached + generations * self._spec.population)

    def advance_to(
        self, time: int, *, stop_at_extremes: bool = False, log: Integers = NO_LOG
    ) -> None:
        """Make every selection that ends by `time`.

        If `writes_log`, `log` gets a `mei_row` for each generation.
        """
        self.engine.advance(time, stop_at_extremes, log)

    def next_selection(self) -> tuple[Numbers, Integers]:
        """Return the next pool's points, oldest first, and the rows that it will lose, in order."""
        pool = self.engine.next_pool()
        return pool.members.points, pool.removals

    def restart(self) -> None:
        """Go back to the initial population, which all variants share."""
        self.engine.restart()
        self._latest_sample = None

    def checkpoint(self) -> Saved:
        saved: Saved = self.engine.checkpoint()
        return saved

    def restore(self, checkpoint: Saved) -> None:
        """Continue from a checkpoint of a run with the same settings."""
        self.engine.restore(checkpoint)
        self._latest_sample = None

    def copy(self) -> "Run":
        """Return an independent run with the same future."""
        run = copy.copy(self)
        run.engine = self.engine.copy()
        return run

    def genome(self, row: int) -> Numbers:
        """Return one row of `genomes`, without unpacking the others."""
        genome: Numbers = self._unpacked(self.engine.genomes(slice(row, row + 1)))[0]
        return genome

    def points(self) -> Numbers:
        """Return the objectives in any order, with NaN for the infeasible."""
        return self.engine.points()

    def coverage(self) -> Coverage:
        return self._sample().coverage

    def reading(self, name: str) -> Reading:
        """Return the value of one indicator."""
        return self._sample().reading(INDICATORS[name])

    def measures(self, is_brief: bool = False) -> Measures:
        """Return all measures. Brief ones leave out the indicators that are slow."""
        spec = self._spec
        points = self._sample().points
        tally = self.mei_tally
        mei, lowest, highest = self.mei_row
        readings = {}
        for name, indicator in spec.assessment.indicators.items():
            is_left_out = is_brief and indicator.is_expensive(spec.problem)
            readings[name] = Reading(np.nan) if is_left_out else self.reading(name)
        return Measures(
            spec=spec,
            generation=self.generation,
            evaluations=self.evaluations,
            mei=mei,
            mei_range=(lowest, highest),
            median_mei=quartiles(tally)[1] if tally else None,
            gap=self.coverage().widest(),
            readings=readings,
            reference=self.reference,
            off_front=int((~spec.problem.front.holds(points)).sum()),
            infeasible=int(np.isnan(points[:, 0]).sum()),
            failed=self.failed,
            reach=self.reach,
            extremes_found_at=self.extremes_found_at,
            guarantee=guarantee(spec, self._generation_of(self.bound_time), self.times_above_bound),
        )

    def population(self) -> Population:
        """Return every individual, with what its rule goes by."""
        spec = self._spec
        members = self.engine.members()
        points = members.points
        ranks, distances = self.engine.ranks_and_distances()
        scores = self.engine.scores()
        first_and_last_scores = None if scores is None else np.array([scores, scores])
        explainer = explainer_of(spec.variant, first_and_last_scores)
        if spec.variant.rule in CROWDING_RULES:
            criteria = {"crowding": distances}
        else:
            pool = ranked_in_run(points, ranks, spec.problem, spec.selector.is_kernel)
            criteria = explainer.criteria(pool, np.ones(len(ranks), bool))
        generation_began_at = max(self.time - 1, 0) // spec.population * spec.population
        return Population(
            objectives=members.objectives,
            points=points,
            violations=members.violations,
            on_front=spec.problem.front.holds(points),
            ranks=ranks,
            distances=distances,
            is_new=members.births > generation_began_at,
            genome_heads=self.engine.genomes(width=head_width(spec.population)),
            criteria=criteria,
            criteria_title=explainer.criteria_title,
        )

    def _sample(self) -> Sample:
        """Several measures ask for it at each moment, so the latest is kept."""
        if self._latest_sample:
            time, sample = self._latest_sample
            if time == self.time and sample.reference is self.reference:
                return sample
        sample = Sample(self._spec.problem, self.points(), self.reference)
        self._latest_sample = (self.time, sample)
        return sample

    def _unpacked(self, genomes: Numbers) -> Numbers:
        bits = self._spec.problem.bits
        return unpack_bits(genomes, bits) if bits else genomes

    def _generation_of(self, time: int | None) -> int | None:
        return None if time is None else -(-time // self._spec.population)


def open_runs(
    specs: Sequence[RunSpec],
    watch: Watch | None = None,
    rewinding: Rewinding | None = None,
    needed_until: int = 0,
    reference: Point | None = None,
) -> list[Run]:
    """Open runs that are to be compared: all get this reference point, or else the first one's.

    The other arguments are those of `open_engines`.
    """
    runs = []
    for engine in open_engines(specs, watch, rewinding, needed_until):
        run = Run.__new__(Run)
        run._start(engine, reference, watch)
        runs.append(run)
        reference = run.reference
    return runs


def explainer_of(variant: Variant, scores: Floats | None) -> Explainer:
    """Return what puts the variant's removals into words. `scores` are those of a user's rule."""
    if variant.rule in RULES:
        return rule_named(variant.rule)
    if variant.rule == SCRIPT:
        return OpaqueRule("script's own survival")
    if scores is None:
        return OpaqueRule(f"rule {variant.title}")
    return ScoringRule(variant.title, variant.user_form == "once", scores)


def _if_reached(time: int) -> int | None:
    return None if time == NOT_YET else time
