"""Running jobs on local cores. A job's result depends on the job alone."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import partial
from itertools import islice
from threading import Event

from sim.experiments.measuring import Measurer
from sim.experiments.outcome import Failure, Outcome
from sim.experiments.plans import Job
from sim.platforms import SHORT_WAIT_SECONDS

Results = Generator[tuple[Job, Outcome | Failure], None, None]


def run_locally(
    jobs: Iterable[Job],
    workers: int,
    watch: Callable[[Job, int], object] | None = None,
    keep_going: Callable[[], bool] = lambda: True,
) -> Results:
    """Yield the outcomes as they come. Closing the generator stops the jobs.

    `watch` is told now and then how many evaluations a job has made. Threads are enough: the
    kernel runs without the GIL, and users' code runs in workers.
    """
    stop = Event()
    waiting = iter(jobs)
    measurer = Measurer()

    def measure(job: Job) -> Outcome | Failure:
        watch_job = partial(watch, job) if watch else None
        return measurer.measure(job, lambda: keep_going() and not stop.is_set(), watch_job)

    running: dict[Future[Outcome | Failure], Job] = {}
    with closing(measurer), ThreadPoolExecutor(workers) as pool:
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
