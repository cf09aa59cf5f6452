"""Running jobs on local cores or on a Dask cluster. A job's result depends on the job alone."""

import os
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from threading import Event

import sim
from sim.engine.calls import Watch
from sim.experiments.measuring import measure
from sim.experiments.outcome import Outcome
from sim.experiments.plans import Job
from sim.experiments.shipping import Sources, sources_of, with_own_copy
from sim.problems.own import ProblemError

Results = Generator[tuple[Job, Outcome], None, None]
CONNECT_SECONDS = 10
# Bounds the memory of a long plan, and is enough to keep a large cluster busy.
CLUSTER_BACKLOG = 4096


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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


def _measure_on_worker(job: Job, version: str, sources: Sources) -> Outcome:
    if version != sim.__version__:
        raise ValueError(f"a worker has nsga-lab {sim.__version__}, but this is {version}")
    return measure(with_own_copy(job, sources))


def run_on_cluster(jobs: Iterable[Job], address: str, say: Callable[[str], None]) -> Results:
    """The scheduler gives the jobs of a lost worker to another."""
    try:
        from distributed import Client, KilledWorker, as_completed
    except ImportError:
        raise ValueError("--scheduler needs Dask: install nsga-lab's cluster extra") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            say("The scheduler has no workers yet; waiting for one.")
        waiting, finished = iter(jobs), as_completed()
        running: dict[str, Job] = {}
        while True:
            for job in islice(waiting, CLUSTER_BACKLOG - len(running)):
                future = client.submit(
                    _measure_on_worker, job, sim.__version__, sources_of(job), pure=False
                )
                running[future.key] = job
                finished.add(future)
            if not running:
                return
            future = next(finished)
            try:
                outcome = future.result()
            except KilledWorker:
                raise ValueError(f"workers keep dying on {running[future.key].name}") from None
            except ProblemError:
                raise
            except Exception as error:
                raise ValueError(f"the cluster failed: {error}") from None
            yield running.pop(future.key), outcome
