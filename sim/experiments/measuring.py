"""Carrying out one job."""

from collections.abc import Callable
from functools import partial

from sim.assessment.outcome import Failure, Outcome
from sim.engine.run import open_runs
from sim.engine.warming import warm_up_aloud
from sim.experiments.failures import failure_of
from sim.experiments.plans import Job
from sim.user_code import serving
from sim.user_code.descriptions import UserCode
from sim.user_code.errors import CodeError
from sim.user_code.global_rng import RunRng
from sim.user_code.loading import load_into, new_worker
from sim.user_code.worker import Watch, Worker


class Stopped(Exception):
    """The job was called off."""


class Measurer:
    """It serves one thread. A job with a user's files is carried out in that thread's worker."""

    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._workers_code: UserCode | None = None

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
        worker = self._worker_for(job.spec.codes[0])
        try:
            load_into(worker, job.spec.codes, check)
            return worker.call(_measure_in_worker, job, watch=check)
        except CodeError as error:
            worker.close()
            return Failure(str(error))
        except BaseException:
            worker.close()
            raise

    def _worker_for(self, code: UserCode) -> Worker:
        if not (self._worker and self._worker.is_alive and self._workers_code == code):
            self._worker = new_worker(code)
            self._workers_code = code
        return self._worker


def _measure_in_worker(job: Job) -> Outcome | Failure:
    warm_up_aloud([job.spec])
    return measure(job, serving.note_progress)


def measure(job: Job, check: Watch = lambda _: None) -> Outcome | Failure:
    """`check` is called every few milliseconds, with 0 or the evaluations of a user's function."""
    run = None
    try:
        rng = RunRng(job.spec.seed)
        (run,) = open_runs([job.spec], check)
        rng.end_first_population()
        run.reference = job.reference or run.reference
        return job.measure(run, partial(check, 0))
    except ValueError as error:
        if not job.spec.has_users_code:
            raise
        return failure_of(error, run.generation + 1 if run else 0)
