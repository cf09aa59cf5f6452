"""Running jobs on local cores. A job's result depends on the job alone."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from threading import Event, local

from sim.assessment.outcome import Failure, Outcome
from sim.experiments.measuring import Measurer
from sim.experiments.plans import Job
from sim.platforms import SHORT_WAIT_SECONDS
from sim.user_code.worker import Watch

Results = Generator[tuple[Job, Outcome | Failure], None, None]


def run_locally(
    jobs: Iterable[Job],
    workers: int,
    watch: Watch | None = None,
    keep_going: Callable[[], bool] = lambda: True,
) -> Results:
    """Yield the outcomes as they come. Closing the generator stops the jobs.

    Threads are enough: the kernel runs without the GIL, and each has a worker for users' code.
    """
    stop = Event()
    waiting = iter(jobs)
    this_thread = local()

    def measure(job: Job) -> Outcome | Failure:
        measurer: Measurer = vars(this_thread).setdefault("measurer", Measurer())
        return measurer.measure(job, lambda: keep_going() and not stop.is_set(), watch)

    running: dict[Future[Outcome | Failure], Job] = {}
    with ThreadPoolExecutor(workers) as pool:
        try:
            while True:
                for job in islice(waiting, 2 * workers - len(running)):
                    running[pool.submit(measure, job)] = job
                if not running:
                    return
                done = wait(running, SHORT_WAIT_SECONDS, return_when=FIRST_COMPLETED).done
                # An exception comes last, so that no finished run is lost to it.
                for future in sorted(done, key=lambda each: each.exception() is not None):
                    yield running.pop(future), future.result()
        finally:
            stop.set()
