"""The experiment of runtime analysis: how many evaluations until the whole front is held?

A run that has not got there when its budget ends is *unfinished*, and its runtime counts as
infinite.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from statistics import fmean, median_low
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import Numbers
from sim.assessment.base import Row
from sim.assessment.outcome import Outcome
from sim.errors import InputError
from sim.experiments.plans import Job, Plan, core_fields
from sim.experiments.progress import Progress
from sim.experiments.ranking import ROUNDING, Ranking, significance_among
from sim.experiments.store import Store, stored_count
from sim.problems.spec import ProblemSpec
from sim.spec import RunSpec, parameter_fields
from sim.statistics import median_interval, sign_test

if TYPE_CHECKING:
    from sim.engine.run import Run


class RuntimeJob(Job):
    @property
    def expected_evaluations(self) -> float:
        generations = min(self.spec.problem.default_generations, self.observation.budget)
        return self.spec.population * generations

    @property
    def max_evaluations(self) -> int:
        return self.spec.population * (self.observation.budget + 1)

    def measure(self, run: "Run", check: Callable[[], object]) -> Outcome:
        end = self.observation.budget * self.spec.population
        runtime = self.spec.assessment.evaluations_to_cover(run, end, check)
        if self.spec.problem.is_users:
            _check_front(self.spec.problem, run.points())
        return Outcome(evaluations=runtime or run.evaluations, evaluations_to_cover=runtime)


def _check_front(problem: ProblemSpec, points: Numbers) -> None:
    """A user's front may be mistaken, and then its runtime would mean nothing."""
    front = problem.front.sample(problem.front.size or 0)
    margin = ROUNDING * np.ptp(front, axis=0)
    for point in problem.front.best(points):
        gains = (point - front) * problem.signs
        is_beaten = (gains >= -margin).all(axis=1) & (gains > margin).any(axis=1)
        if is_beaten.any():
            beaten = tuple(front[is_beaten.argmax()].tolist())
            raise InputError(
                f"the front that was given cannot be the true one: {tuple(point.tolist())} was "
                f"found, and dominates its point {beaten}. Check front= and maximise="
            )


class RuntimePlan(Plan):
    job_class = RuntimeJob

    @property
    def format_version(self) -> int:
        return 3

    def check_what_is_measured(self) -> None:
        for cell in self.cells:
            size = size_of_front(cell)
            if cell.population < size:
                raise InputError(
                    f"N={cell.population:,} cannot hold the {size:,} points of the front of "
                    f"{cell.problem.caption}; -N 4x gives four times as many"
                )

    def evaluations_in_budget(self, cell: RunSpec) -> int:
        return cell.population * (self.budget_of(cell) + 1)


def size_of_front(cell: RunSpec) -> int:
    size = cell.problem.front.size
    if size is None:
        raise InputError(no_finite_front(cell.problem.title))
    return size


def no_finite_front(title: str) -> str:
    return (
        f"{title} has no known, finite front to cover. Use oneminmax, lotz, ojzj-K, oneminmax-M, "
        "or your own problem on bits with all points of its front as front="
    )


class RuntimeStore(Store):
    def rows_of(self, job: Job, outcome: Outcome) -> Iterator[Row]:
        yield {
            "evaluations": outcome.evaluations,
            "evaluations_to_cover": outcome.evaluations_to_cover,
        }

    def outcome_of(self, job: Job, rows: list[Row]) -> Outcome:
        (row,) = rows
        evaluations = stored_count(row["evaluations"], lowest=1)
        runtime = row["evaluations_to_cover"]
        if runtime not in (None, evaluations):
            raise ValueError
        return Outcome(evaluations=evaluations, evaluations_to_cover=runtime)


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
            "offspring": cell.offspring,
            "front_size": size_of_front(cell),
            "budget": self.plan.budget_of(cell),
            "mean": fmean(runtimes) if runtimes and not unfinished else None,
            "median": median if median < math.inf else None,
            "median_ci": interval if interval and max(interval) < math.inf else None,
            "runs": len(runtimes),
            "runs_unfinished": unfinished,
        }


class Race(Ranking):
    """The settings that share a problem, by their runtimes in the seeds that none has failed in."""

    def __init__(self, runtimes: Mapping[RunSpec, Sequence[float]], plan: RuntimePlan) -> None:
        significance = significance_among(len(runtimes))
        super().__init__(runtimes, larger_is_better=False, significance=significance)
        self.cells = list(runtimes)
        self.runs = len(runtimes[self.cells[0]])
        self.has_enough_runs = sign_test(self.runs, 0) <= significance
        self.unfinished = {cell: list(each).count(math.inf) for cell, each in runtimes.items()}
        self._plan = plan

    def pairs(self, one: RunSpec, other: RunSpec) -> list[tuple[float, float]]:
        """A run is not faster than an unfinished one if it took longer than that one's budget."""
        ones_budget = self._plan.evaluations_in_budget(one)
        others_budget = self._plan.evaluations_in_budget(other)
        pairs = []
        for mine, theirs in super().pairs(one, other):
            is_open = (mine == math.inf and theirs > ones_budget) or (
                theirs == math.inf and mine > others_budget
            )
            pairs.append((math.inf, math.inf) if is_open else (mine, theirs))
        return pairs

    @cached_property
    def winners(self) -> list[RunSpec]:
        """The settings that are clearly faster than some other, and than which none clearly is."""
        return [
            cell
            for cell in self.order
            if any(self.is_ahead(cell, other) for other in self.cells)
            and not any(self.is_ahead(other, cell) for other in self.cells)
        ]


def races(runtimes: Runtimes) -> list[Race]:
    found = []
    for cells in runtimes.cells_by_problem():
        working = [cell for cell in cells if runtimes.cells[cell]]
        if working and (runs := runtimes.shared_runs(working)):
            scores = {cell: [runtimes.cells[cell][run] for run in runs] for cell in working}
            found.append(Race(scores, runtimes.plan))
    return found
