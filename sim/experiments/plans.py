"""Which runs an experiment consists of."""

import hashlib
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, ClassVar

from sim.assessment.window import Window
from sim.checks import whole_number
from sim.errors import InputError
from sim.experiments.outcome import Observation
from sim.fronts.base import Point
from sim.limits import MAX_GENERATIONS, MAX_SEED
from sim.problems.spec import ProblemSpec
from sim.resolving import DEFAULT_VARIANT, find_variant, resolve_together
from sim.setting_table import SETTINGS, swept_settings
from sim.spec import RunSpec
from sim.user_code.descriptions import UserCode
from sim.variants import PAPER_VARIANTS, USER_RULE

MAX_RUNS = 1_000_000
MAX_CELLS = 10_000
MAX_WINDOWS = 100

PAPER_WINDOWS = (Window(1, 100), Window(3001, 3100))
PAPER_POPULATIONS = (301, 151, 76)
SCALING_WINDOW = Window(1, 1000)


@dataclass(frozen=True)
class Job:
    """One run, and what to measure in it."""

    spec: RunSpec
    index: int
    observation: Observation
    # The hypervolume's point, for a problem that has none of its own.
    reference: Point | None = None

    @property
    def name(self) -> str:
        """The name of its stored file. It must never change, or stored runs would be repeated."""
        algorithm = self.spec.algorithm
        parts = [
            _problem_in_name(self.spec),
            f"N{algorithm.population}",
            _variant_in_name(self.spec),
            algorithm.effective_mating,
            algorithm.mutation,
            f"run{self.index}",
        ]
        return "_".join(parts)

    @property
    def cell(self) -> RunSpec:
        return self.spec.without_seed()

    @property
    def expected_evaluations(self) -> float:
        """A rough number, which only weighs progress."""
        generations: float = max(window.last for window in self.observation.windows)
        if self.spec.assessment.waits_for_extremes:
            generations += min(self.spec.problem.default_generations, self.observation.budget)
        return self.spec.population * generations

    @property
    def max_evaluations(self) -> int | None:
        """Its budget, if it goes on until that is spent or it succeeds."""
        return None


def _problem_in_name(spec: RunSpec) -> str:
    problem = spec.problem
    if problem.front.is_integer_line and not spec.named_parameters():
        return f"{problem.name}_n{problem.bits}"
    # A file's name may hold anything, and there are too many parameters to spell out.
    digest = _hashed(sorted(cell_fields(spec).items()))[:10]
    return f"{'own' if problem.is_users else problem.name}_{digest}"


def _variant_in_name(spec: RunSpec) -> str:
    name = spec.variant.label
    if spec.variant.rule == USER_RULE:
        name = f"rule-{_hashed(name)[:10]}"
    if spec.algorithm.given_offspring:
        name += f"-K{spec.offspring}"
    return name


def _hashed(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()


def core_fields(cell: RunSpec) -> dict[str, Any]:
    """Return the first fields of every row."""
    is_baseline = cell.variant.is_baseline
    return {
        "problem": cell.problem.name,
        "bits": cell.problem.bits,
        "population": None if is_baseline else cell.population,
        "variant": cell.variant.label,
        "mating": None if is_baseline else cell.algorithm.effective_mating,
        "mutation": cell.algorithm.mutation,
    }


def cell_fields(cell: RunSpec) -> dict[str, Any]:
    """Return what names a setting in rows and files. Stored file names hash it."""
    fields = core_fields(cell) | cell.named_parameters()
    if cell.algorithm.given_offspring:
        fields["offspring"] = cell.algorithm.given_offspring
    return fields


def run_seed(seed: int, index: int) -> int:
    """Return unrelated seeds for an experiment's runs, short enough for spreadsheets and JSON."""
    return int.from_bytes(hashlib.sha256(f"{seed}:{index}".encode()).digest()[:6], "big")


@dataclass(frozen=True)
class Plan:
    """`runs` runs of each cell. Runs of the same index share a seed, and so a first population.

    A *cell* is one setting of the experiment: a `RunSpec` without its seed.
    """

    job_class: ClassVar[type[Job]] = Job

    name: str
    cells: tuple[RunSpec, ...]
    windows: tuple[Window, ...]
    runs: int
    seed: int
    budget: int | None = None
    runs_with_series: int = 0
    with_volumes: bool = False
    # By the problem's name, for those that have no reference point of their own.
    references: Mapping[str, Point] = field(default_factory=dict)

    def __post_init__(self) -> None:
        whole_number(self.runs, "runs", 1, MAX_RUNS // len(self.cells))
        whole_number(self.seed, "seed", 0, MAX_SEED)
        if self.budget is not None:
            whole_number(self.budget, "budget", 1, MAX_GENERATIONS)
        self.check_what_is_measured()

    def check_what_is_measured(self) -> None:
        whole_number(len(self.windows), "the number of windows", 1, MAX_WINDOWS)
        if len({cell.assessment.waits_for_extremes for cell in self.cells}) > 1:
            raise InputError(
                "OneMinMax and LOTZ count windows from their extremes, and other problems from "
                "the start; sweep them apart"
            )
        if self.budget is not None and not self.cells[0].assessment.waits_for_extremes:
            raise InputError(f"--budget does not apply to {self.cells[0].problem.title}")
        for first, last in self.windows:
            whole_number(first, "a window's first generation", 1, MAX_GENERATIONS)
            whole_number(last, "a window's last generation", first, MAX_GENERATIONS)

    def __len__(self) -> int:
        return self.runs * len(self.cells)

    @property
    def format_version(self) -> int:
        """The format in which it is stored."""
        return 1 if self.cells[0].assessment.waits_for_extremes else 2

    def budget_of(self, cell: RunSpec) -> int:
        return self.budget or 1000 + round(20 * cell.problem.default_generations)

    def generations_in(self, cell: RunSpec, budget: int) -> int:
        """Return the `budget` of a plan that gives the cell this one."""
        return budget

    def title_of(self, problem: ProblemSpec) -> str:
        """Two problems from one file have the same caption, and then go by their names."""
        namesakes = {cell.problem for cell in self.cells if cell.problem.caption == problem.caption}
        return problem.caption if len(namesakes) == 1 else str(problem.name)

    def reference_of(self, cell: RunSpec) -> Point | None:
        return self.references.get(cell.problem.name, cell.problem.reference)

    def jobs(self) -> Iterator[Job]:
        """Yield run after run, the large cells first, so that the cores finish together."""
        cells = sorted(
            self.cells, key=lambda cell: -cell.population * cell.problem.default_generations
        )
        for index in range(self.runs):
            seed = run_seed(self.seed, index)
            with_series = index < self.runs_with_series
            for cell in cells:
                observation = Observation(
                    self.windows, self.budget_of(cell), with_series, self.with_volumes
                )
                spec = replace(cell, seed=seed)
                yield self.job_class(spec, index, observation, self.reference_of(cell))

    def description(self) -> dict[str, Any]:
        """Return all that decides the results, in JSON's types."""
        about: dict[str, Any] = {"experiment": self.name, "seed": self.seed, "runs": self.runs}
        if digests := _digests([cell.problem_code for cell in self.cells]):
            about["problem_files"] = digests
        if digests := _digests([cell.rule_code for cell in self.cells]):
            about["rule_files"] = digests
        about["windows"] = [list(window) for window in self.windows]
        about["cells"] = [
            {**cell_fields(cell), "budget": self.budget_of(cell)} for cell in self.cells
        ]
        return about


def _digests(codes: list[UserCode | None]) -> dict[str, str]:
    return {code.name: digest for code in codes if code and (digest := _digest(code))}


def _digest(code: UserCode) -> str:
    return code.fingerprint or (_hashed(sorted(code.sources)) if code.sources else "")


def _is_optional_for_baseline(name: str) -> bool:
    """A baseline only inherits such a setting, so it is not refused where it does not apply."""
    if name not in SETTINGS:
        return False
    setting = SETTINGS[name]
    return not setting.is_shared and not setting.tunes


def grid(axes: Mapping[str, Sequence[Any]]) -> tuple[RunSpec, ...]:
    """Return every combination of the values. Those that come to the same are kept once."""
    axes = {name: axes[name] for name in ("problem", *swept_settings(), "variant") if name in axes}
    for name, values in axes.items():
        if not values:
            raise InputError(f"{name} needs at least one value")
    whole_number(math.prod(map(len, axes.values())), "the number of combinations", 1, MAX_CELLS)
    requests = []
    inherited = []
    for combination in itertools.product(*axes.values()):
        request = dict(zip(axes, combination, strict=True))
        # One offspring is what makes the steady-state variant.
        variant, _ = find_variant(request.get("variant", DEFAULT_VARIANT))
        if variant.needs_one_offspring:
            request["offspring"] = None
        inherited.append(request)
        if variant.is_baseline:
            request = {
                name: request[name] for name in request if not _is_optional_for_baseline(name)
            }
        requests.append(request)
    cells = dict.fromkeys(cell.without_seed() for cell in resolve_together(requests, inherited))
    if not any(cell.variant.is_baseline for cell in cells):
        return tuple(cells)
    # A baseline's row follows all others of its problem.
    problems = list(dict.fromkeys(cell.problem for cell in cells))
    return tuple(
        sorted(cells, key=lambda cell: (problems.index(cell.problem), cell.variant.is_baseline))
    )


@cache
def paper_cells() -> tuple[RunSpec, ...]:
    return grid({"bits": [601], "population": PAPER_POPULATIONS, "variant": PAPER_VARIANTS})


def paper_plan(runs: int, seed: int) -> Plan:
    return Plan("paper", paper_cells(), PAPER_WINDOWS, runs, seed, runs_with_series=1)


def scaling_plan(sizes: Sequence[int], variants: Sequence[str], runs: int, seed: int) -> Plan:
    whole_number(len(sizes), "the number of sizes", 1, MAX_CELLS // len(variants))
    cells: list[RunSpec] = []
    for bits in sorted(set(sizes)):
        if bits < 3 or bits % 2 == 0:
            raise InputError(f"N = (n + 1)/2 needs an odd n of at least 3, not {bits}")
        cells += grid({"bits": [bits], "population": [(bits + 1) // 2], "variant": variants})
    return Plan("scaling", tuple(cells), (SCALING_WINDOW,), runs, seed)


def seeds_plan(
    lanes: Sequence[RunSpec], runs: int, reference: Point, last_generation: int | None = None
) -> Plan:
    """Plan the app's lanes over many seeds, with every generation of the default window."""
    first = lanes[0]
    return Plan(
        name="seeds",
        cells=tuple(dict.fromkeys(lane.without_seed() for lane in lanes)),
        windows=(first.assessment.default_window(first.problem, last_generation),),
        runs=runs,
        seed=first.seed,
        runs_with_series=runs,
        with_volumes=True,
        references={first.problem.name: reference},
    )
