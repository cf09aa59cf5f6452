"""Carrying out one job."""

from collections.abc import Callable
from threading import Lock

from sim.engine.run import open_runs
from sim.engine.warming import warm_up_aloud
from sim.errors import InputError
from sim.experiments.failures import failure_of
from sim.experiments.observing import observe, observe_baseline
from sim.experiments.outcome import Failure, Outcome
from sim.experiments.plans import Job
from sim.user_code import serving
from sim.user_code.descriptions import UserCode
from sim.user_code.errors import CodeError
from sim.user_code.global_rng import RunRng
from sim.user_code.loading import load_into, new_worker
from sim.user_code.worker import Watch, Worker

# Each takes about 150 MB.
MAX_IDLE_WORKERS = 32


class Stopped(Exception):
    """The job was called off."""


class Measurer:
    """Any number of threads may use it. A job with a user's files is carried out in a worker."""

    def __init__(self) -> None:
        # Each with the first of the files that it has loaded.
        self._idle: list[tuple[UserCode, Worker]] = []
        self._lock = Lock()

    def measure(
        self, job: Job, keep_going: Callable[[], bool], watch: Watch | None = None
    ) -> Outcome | Failure:
        """`keep_going` is asked every few milliseconds."""

        def check(evaluations: int = 0) -> None:
            if watch and evaluations:
                watch(evaluations)
            if not keep_going():
                raise Stopped

        check()
        if not job.spec.runs_in_worker:
            return measure(job, check)
        code = job.spec.codes[0]
        worker = self._idle_worker(code) or new_worker(code)
        try:
            load_into(worker, job.spec.codes, check)
            outcome = worker.call(_measure_in_worker, job, watch=check)
        except CodeError as error:
            worker.close()
            return Failure(str(error))
        except BaseException:
            worker.close()
            raise
        with self._lock:
            # Jobs come round in a circle, so the latest worker is needed last.
            if len(self._idle) < MAX_IDLE_WORKERS:
                self._idle.append((code, worker))
        return outcome

    def close(self) -> None:
        with self._lock:
            while self._idle:
                _, worker = self._idle.pop()
                worker.close()

    def _idle_worker(self, code: UserCode) -> Worker | None:
        with self._lock:
            self._idle = [(loaded, worker) for loaded, worker in self._idle if worker.is_alive]
            for place, (loaded, worker) in enumerate(self._idle):
                if loaded == code:
                    del self._idle[place]
                    return worker
        return None


def _measure_in_worker(job: Job) -> Outcome | Failure:
    warm_up_aloud([job.spec])
    return measure(job, serving.note_progress)


def measure(job: Job, check: Watch = lambda _: None) -> Outcome | Failure:
    """`check` is called every few milliseconds, with the evaluations so far."""
    run = None
    try:
        rng = RunRng(job.spec.seed)
        if job.spec.variant.is_baseline:
            rng.end_first_population()
            return observe_baseline(job, check)
        (run,) = open_runs([job.spec], check, reference=job.reference)
        rng.end_first_population()
        return observe(job, run, lambda: check(run.evaluations))
    except InputError as error:
        if not job.spec.has_users_code:
            raise
        return failure_of(error, run.generation + 1 if run else 0)
