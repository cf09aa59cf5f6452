"""The app's settings over many seeds, run in the background."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from threading import Event, Thread
from time import monotonic

from textual.message import Message

from sim.assessment.outcome import Failure, Outcome
from sim.cores import available_cores
from sim.experiments.plans import Job, seeds_plan
from sim.experiments.summary import Summary
from tui.playback.backend import Failed
from tui.playback.frames import Frame

SEEDS = 20


@dataclass
class RunFinished(Message):
    study: "SeedStudy"
    job: Job
    outcome: Outcome | Failure


class SeedStudy:
    """Its thread only posts outcomes; the app adds them."""

    def __init__(self, frame: Frame, may_use_all_cores: bool, last_generation: int | None) -> None:
        self.lanes = frame.lineup
        self.plan = seeds_plan(
            self.lanes, SEEDS, frame.lanes[0].measures.reference, last_generation
        )
        self.summary = Summary(self.plan)
        self._finished: list[tuple[Job, Outcome | Failure]] = []
        # How long it has taken to get the runs that it has.
        self.seconds = 0.0
        is_parallel = may_use_all_cores and any(lane.has_users_code for lane in self.lanes)
        self._cores = available_cores() if is_parallel else 1
        self._cancelled = Event()
        seconds_each = {lane.spec.without_seed(): lane.seconds_each for lane in frame.lanes}
        work = sum(job.expected_evaluations * seconds_each[job.cell] for job in self.plan.jobs())
        # It goes by the time that a user's code has taken so far.
        self.expected_seconds = work / self._cores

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
