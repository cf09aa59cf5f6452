"""Which runs of an experiment have ended, whatever was measured in them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from sim.experiments.columns import Row
from sim.experiments.outcome import Failure, Outcome
from sim.experiments.plans import Job, Plan
from sim.problems.spec import ProblemSpec
from sim.spec import RunSpec

HOPELESS_SEEDS = 5


class Progress(ABC):
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.evaluations = 0
        self.finished = 0
        self.failures: dict[Job, Failure] = {}
        self._finished_runs: dict[RunSpec, set[int]] = {cell: set() for cell in plan.cells}

    def add(self, job: Job, outcome: Outcome | Failure) -> None:
        if isinstance(outcome, Failure):
            self.failures[job] = outcome
        else:
            self.evaluations += outcome.evaluations
            self.finished += 1
            self._finished_runs[job.cell].add(job.index)
            self.pool(job, outcome)

    @abstractmethod
    def pool(self, job: Job, outcome: Outcome) -> None:
        """Take in what a run has measured."""

    @abstractmethod
    def rows(self) -> list[Row]: ...

    @property
    def is_complete(self) -> bool:
        """Whether every run has either finished or failed."""
        return self.finished + len(self.failures) == len(self.plan)

    @property
    def is_hopeless(self) -> bool:
        """Whether so many runs have failed, and none finished, that the rest need not be tried."""
        enough = min(HOPELESS_SEEDS, self.plan.runs) * len(self.plan.cells)
        return self.finished == 0 and len(self.failures) >= enough

    def shared_runs(self, cells: Sequence[RunSpec]) -> list[int]:
        """Return the indices of the runs that all these settings have finished."""
        return sorted(set.intersection(*(self._finished_runs[cell] for cell in cells)))

    def cells_by_problem(self) -> list[list[RunSpec]]:
        by_problem: dict[ProblemSpec, list[RunSpec]] = {}
        for cell in self.plan.cells:
            by_problem.setdefault(cell.problem, []).append(cell)
        return list(by_problem.values())
