"""Running jobs on local cores. A job's result depends on the job alone."""

from collections.abc import Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from threading import Event

from sim.engine.calls import Watch
from sim.experiments.measuring import measure
from sim.experiments.outcome import Outcome
from sim.experiments.plans import Job

Results = Generator[tuple[Job, Outcome], None, None]


def run_locally(jobs: Iterable[Job], workers: int, watch: Watch | None = None) -> Results:
    """Threads do: the kernel runs without the GIL. Closing the generator stops them."""
    stop, waiting = Event(), iter(jobs)
    running: dict[Future[Outcome], Job] = {}
    with ThreadPoolExecutor(workers) as pool:
        try:
            while True:
                for job in islice(waiting, 2 * workers - len(running)):
                    running[pool.submit(measure, job, lambda: not stop.is_set(), watch)] = job
                if not running:
                    return
                done = wait(running, return_when=FIRST_COMPLETED).done
                # A failure comes last, so that no finished run is lost to it.
                for future in sorted(done, key=lambda each: each.exception() is not None):
                    yield running.pop(future), future.result()
        finally:
            stop.set()
