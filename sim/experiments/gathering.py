"""Collecting an experiment's runs: first the stored ones, and then each as it ends."""

from collections.abc import Iterator

from sim.experiments.columns import Row
from sim.experiments.lines import lines_of, single_values
from sim.experiments.outcome import Failure, Outcome
from sim.experiments.plans import Job, Plan
from sim.experiments.progress import Progress
from sim.experiments.runtime import RuntimePlan, Runtimes
from sim.experiments.store import Store
from sim.experiments.summary import Summary


class Gathering:
    def __init__(self, plan: Plan, store: Store | None, keeps_runs: bool) -> None:
        self.progress: Progress = Runtimes(plan) if isinstance(plan, RuntimePlan) else Summary(plan)
        # The expected evaluations of the runs that are not stored.
        self.work = 0.0
        self._plan = plan
        self._store = store
        self._keeps_runs = keeps_runs
        self._places = {cell: place for place, cell in enumerate(plan.cells)}
        # By the place of the cell, and the index of the run.
        self._runs: dict[tuple[int, int], list[Row]] = {}
        # Only flags are kept, because a plan can have a million jobs.
        self._is_stored = []
        for job in plan.jobs():
            self._is_stored.append(store is not None and store.has(job))
            if store and self._is_stored[-1]:
                outcome, lines = store.load(job)
                self.progress.add(job, outcome)
                self._keep(job, lines)
            else:
                self.work += job.expected_evaluations

    def pending(self) -> Iterator[Job]:
        flagged = zip(self._plan.jobs(), self._is_stored, strict=True)
        return (job for job, is_stored in flagged if not is_stored)

    def add(self, job: Job, outcome: Outcome | Failure) -> None:
        if isinstance(outcome, Outcome) and (self._store or self._keeps_runs):
            lines = lines_of(job, outcome, self._plan.format_version)
            if self._store:
                self._store.save(job, lines)
            self._keep(job, lines)
        self.progress.add(job, outcome)

    def _keep(self, job: Job, lines: list[Row]) -> None:
        if self._keeps_runs:
            self._runs[self._places[job.cell], job.index] = list(single_values(lines))

    def runs(self) -> list[Row]:
        """Return a row for each run and window, all with the same fields."""
        rows = [row for key in sorted(self._runs) for row in self._runs[key]]
        names = dict.fromkeys(name for row in rows for name in row)
        return [{name: row.get(name) for name in names} for row in rows]
