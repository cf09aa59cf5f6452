"""The experiment of runtime analysis: how many evaluations until the whole front is held?

A run that has not got there when its budget ends is *unfinished*, and its runtime counts as
infinite.
"""

import math
from functools import cached_property
from statistics import fmean, median_low

from sim.errors import InputError
from sim.experiments.columns import Row
from sim.experiments.outcome import Outcome
from sim.experiments.plans import Job, Plan, core_fields
from sim.experiments.progress import Progress
from sim.problems.spec import ProblemSpec
from sim.spec import RunSpec, parameter_fields
from sim.statistics import median_interval, standard_deviation

# Four times the front is what the proofs of the NSGA-II's runtime ask for.
FRONTS_IN_A_POPULATION = 4


class RuntimeJob(Job):
    @property
    def expected_evaluations(self) -> float:
        size = size_of_front(self.spec) if self.spec.variant.is_baseline else self.spec.population
        return min(size * self.spec.problem.default_generations, self.max_evaluations)

    @property
    def max_evaluations(self) -> int:
        return self.spec.population * (self.observation.budget + 1)


class RuntimePlan(Plan):
    job_class = RuntimeJob

    @property
    def format_version(self) -> int:
        return 3

    def check_what_is_measured(self) -> None:
        for cell in self.cells:
            size = size_of_front(cell)
            if cell.population < size and not cell.variant.is_baseline:
                raise InputError(
                    f"N={cell.population:,} cannot hold the {size:,} points of the front of "
                    f"{cell.problem.caption}; -N 4x gives four times as many"
                )

    def budget_of(self, cell: RunSpec) -> int:
        """A baseline's generation is one evaluation. It gets as many as any other setting."""
        generations = super().budget_of(cell)
        if not cell.variant.is_baseline:
            return generations
        return self._largest_population[cell.problem] * (generations + 1) - 1

    def generations_in(self, cell: RunSpec, budget: int) -> int:
        if not cell.variant.is_baseline:
            return budget
        return (budget + 1) // self._largest_population[cell.problem] - 1

    @cached_property
    def _largest_population(self) -> dict[ProblemSpec, int]:
        """Where a baseline runs alone, that is the default."""
        sizes = {cell.problem: FRONTS_IN_A_POPULATION * size_of_front(cell) for cell in self.cells}
        for cell in sorted(self.cells, key=lambda cell: cell.population):
            if not cell.variant.is_baseline:
                sizes[cell.problem] = cell.population
        return sizes

    def evaluations_in_budget(self, cell: RunSpec) -> int:
        return cell.population * (self.budget_of(cell) + 1)


def size_of_front(cell: RunSpec) -> int:
    size = cell.problem.front.size
    if size is None:
        raise InputError(no_finite_front(cell.problem.title))
    return size


def no_finite_front(title: str) -> str:
    return (
        f"{title} has no known, finite front to cover. Use oneminmax, lotz or ojzj-K, also with "
        "M objectives, or your own problem on bits with all points of its front as front="
    )


class Runtimes(Progress):
    plan: RuntimePlan

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        # By the index of the run.
        self.cells: dict[RunSpec, dict[int, float]] = {cell: {} for cell in plan.cells}

    def pool(self, job: Job, outcome: Outcome) -> None:
        self.cells[job.cell][job.index] = outcome.evaluations_to_cover or math.inf

    @property
    def runs_unfinished(self) -> int:
        return sum(list(runs.values()).count(math.inf) for runs in self.cells.values())

    def median_and_interval(self, cell: RunSpec) -> list[float]:
        """Return as much of the two as there is. An unfinished run is infinite."""
        runtimes = list(self.cells[cell].values())
        return [median_low(runtimes), *(median_interval(runtimes) or [])] if runtimes else []

    def rows(self) -> list[Row]:
        return [self.row_of(cell) for cell in self.cells]

    def row_of(self, cell: RunSpec) -> Row:
        runtimes = list(self.cells[cell].values())
        unfinished = runtimes.count(math.inf)
        median = median_low(runtimes) if runtimes else math.inf
        interval = median_interval(runtimes)
        return {
            **core_fields(cell),
            **parameter_fields(cell, self.cells),
            "offspring": None if cell.variant.is_baseline else cell.offspring,
            "front_size": size_of_front(cell),
            "budget": self.plan.budget_of(cell),
            "mean": fmean(runtimes) if runtimes and not unfinished else None,
            "median": median if median < math.inf else None,
            "median_ci": interval if interval and max(interval) < math.inf else None,
            "runs": len(runtimes),
            "runs_unfinished": unfinished,
            "std": standard_deviation(runtimes),
        }
