"""The app's settings over many seeds, run in the background."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from threading import Event, Thread
from time import monotonic

from textual.message import Message

from sim.comparison.lineup import Lineup
from sim.cores import available_cores
from sim.experiments.outcome import Failure, Outcome
from sim.experiments.plans import Job, seeds_plan
from sim.experiments.summary import Summary
from tui.playback.backend import Failed
from tui.playback.commands import Effort

SEEDS = 20


@dataclass
class RunFinished(Message):
    study: "SeedStudy"
    job: Job
    outcome: Outcome | Failure


class SeedStudy:
    """Its thread only posts outcomes; the app adds them."""

    def __init__(self, lanes: Lineup, effort: Effort, may_use_all_cores: bool) -> None:
        self.lanes = lanes
        self.plan = seeds_plan(lanes, SEEDS, effort.reference, effort.last_generation)
        self.summary = Summary(self.plan)
        self._finished: list[tuple[Job, Outcome | Failure]] = []
        # How long it has taken to get the runs that it has.
        self.seconds = 0.0
        self._started_at = monotonic()
        self._cancelled = Event()
        cells = [lane.without_seed() for lane in lanes]
        self._seconds_each = dict(zip(cells, effort.seconds_each, strict=True))
        self._work = sum(map(self._work_of, self.plan.jobs()))
        self._work_done = 0.0
        is_parallel = may_use_all_cores and any(lane.has_users_code for lane in lanes)
        self._cores = available_cores() if is_parallel else 1

    def _work_of(self, job: Job) -> float:
        """Return the seconds that it should take."""
        return job.expected_evaluations * self._seconds_each[job.cell]

    @property
    def expected_seconds(self) -> float:
        return self._work / self._cores

    @property
    def seconds_left(self) -> float:
        """An estimate, which goes by the runs that have ended once there are any."""
        total = self.expected_seconds
        if self._work_done:
            total = self.seconds * self._work / self._work_done
        return max(total - (monotonic() - self._started_at), 0)

    def start(self, rest: Callable[[], float], post: Callable[[Message], object]) -> None:
        def keep_going() -> bool:
            return not self._cancelled.wait(rest())

        def run_all() -> None:
            from sim.experiments.execution import run_locally
            from sim.experiments.measuring import Stopped

            try:
                for job, outcome in run_locally(self.plan.jobs(), self._cores, None, keep_going):
                    post(RunFinished(self, job, outcome))
            except Stopped:
                pass
            except Exception as error:
                post(Failed(error))

        self._started_at = monotonic()
        Thread(target=run_all, name="study", daemon=True).start()

    def add(self, job: Job, outcome: Outcome | Failure) -> None:
        if not self._cancelled.is_set():
            self._finished.append((job, outcome))
            self.summary.add(job, outcome)
            self._work_done += self._work_of(job)
            self.seconds = monotonic() - self._started_at

    def cancel(self) -> None:
        self._cancelled.set()

    def stop_with_what_it_has(self) -> bool:
        """Keep the first seeds that all lanes have finished, and return whether there are any."""
        self.cancel()
        done = Counter(job.index for job, _ in self._finished)
        runs = next(index for index in count() if done[index] < len(self.plan.cells))
        if runs:
            self.summary = Summary(replace(self.plan, runs=runs))
            for job, outcome in self._finished:
                if job.index < runs:
                    self.summary.add(job, outcome)
        return runs > 0
