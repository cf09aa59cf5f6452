"""Carrying out one job."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from sim.engine.guarantee import keeps_bound
from sim.engine.records.feeds import codes_of
from sim.engine.run import Run, slice_length
from sim.engine.warming import warm_up_aloud
from sim.experiments.failures import failure_of
from sim.experiments.outcome import Failure, Outcome, Spread
from sim.experiments.plans import Job
from sim.measures.indicators import quartiles
from sim.user_code import CodeError, serving
from sim.user_code.worker import Watch, Worker


class Stopped(Exception):
    """The job was called off."""


def _spread(tally: Counter[float]) -> Spread:
    return min(tally), quartiles(tally)[1], max(tally)


def _or_infinite(value: float) -> float:
    return math.inf if math.isnan(value) else value


class Measurer:
    """For one thread. A job with a user's code is carried out in a worker of this thread's own."""

    def __init__(self) -> None:
        self._home: object = None
        self._worker: Worker | None = None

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
        if not (codes := codes_of(job.settings)):
            return measure(job, check)
        if not (self._worker and self._worker.is_alive and self._home is codes[0]):
            self._home = codes[0]
            self._worker = codes[0].new_worker()
        try:
            for code in codes:
                code.load_into(self._worker, check)
            return self._worker.call(_measure_in_worker, job, watch=check)
        except CodeError as error:
            self._worker.close()
            return Failure(str(error))
        except BaseException:
            self._worker.close()
            raise


def _measure_in_worker(job: Job) -> Outcome | Failure:
    warm_up_aloud([job.settings])
    return measure(job, serving.note_progress)


def measure(job: Job, check: Watch = lambda _: None) -> Outcome | Failure:
    """`check` is called every few milliseconds, with 0 or the evaluations of a user's function."""
    run = None
    try:
        run = Run(job.settings, watch=check)
        return _measure(job, run, check)
    except ValueError as error:
        if not job.settings.has_users_code:
            raise
        return failure_of(error, run.generation + 1 if run else 0)


def _measure(job: Job, run: Run, check: Watch) -> Outcome:
    length = slice_length(job.settings)

    def advance(until: int, done: Callable[[], bool] = lambda: False) -> None:
        while run.reached < until and not done():
            check(0)
            searching = run.settings.landscape.is_whole and run.extremes_time is None
            run.advance_to(min(until, run.reached + length), stop_at_extremes=searching)

    return (_after_extremes if run.settings.landscape.is_whole else _from_the_start)(
        job, run, advance
    )


def _from_the_start(job: Job, run: Run, advance: Callable[..., None]) -> Outcome:
    """With real-valued objectives, windows count from the first population."""
    run.reference = job.reference or run.reference
    size = job.settings.population
    gaps = {}
    unevenness = {}
    readings = {}
    for generation in heapq.merge(*(range(first, last + 1) for first, last in job.windows)):
        advance(generation * size)
        coverage = run.coverage()
        # Four digits keep a tally short.
        gaps[generation] = float(f"{coverage.width():.4g}")
        if job.with_series:
            unevenness[generation] = _or_infinite(coverage.evenness.unevenness)
        if any(generation == last for _, last in job.windows):
            names = job.settings.landscape.measures
            readings[generation] = {name: _or_infinite(run.reading(name).value) for name in names}
    spans = [range(first, last + 1) for first, last in job.windows]
    return Outcome(
        evaluations=run.evaluations,
        evaluations_to_extremes=size,
        evaluations_to_bound=None,
        times_above_bound=0,
        tallies=tuple(Counter(gaps[g] for g in span) for span in spans),
        series=tuple([(unevenness[g],) * 3 for g in span if job.with_series] for span in spans),
        readings=tuple(readings[last] for _, last in job.windows),
        failed=run.failed,
    )


def _after_extremes(job: Job, run: Run, advance: Callable[..., None]) -> Outcome:
    """Run until both extremes are found, then through the windows.

    Where the bound is promised but not yet reached by then, run on until it is or the budget ends.
    """
    size = job.settings.population
    advance(job.budget * size, lambda: run.extremes_time is not None)
    start = run.extremes_time
    unspread = Outcome(
        0,
        None,
        None,
        0,
        tuple(Counter[float]() for _ in job.windows),
        tuple([] for _ in job.windows),
    )
    if start is None:
        return replace(unspread, evaluations=run.evaluations)

    # Windows may overlap, so each is the difference of the running tally at its two ends.
    spans = [range(first, last + 1) if job.with_series else () for first, last in job.windows]
    stops = {end for first, last in job.windows for end in (first - 1, last)}.union(*spans)
    tally_at = {}
    covered = {}
    for generation in sorted(stops):
        advance(start + generation * size)
        # A user's rule can lose an extreme again.
        if run.extremes_time != start:
            return replace(unspread, evaluations=run.evaluations)
        tally_at[generation] = run.mei_tally
        if any(generation == last for _, last in job.windows):
            covered[generation] = {"covered": run.reading("covered").value}
    if keeps_bound(job.settings):
        # One generation at a time, so that the result does not depend on the slices' length.
        while run.bound_time is None and run.generation < job.budget:
            advance(run.reached + size)
    return Outcome(
        evaluations=run.evaluations,
        evaluations_to_extremes=size + start,
        evaluations_to_bound=None if run.bound_time is None else size + run.bound_time,
        times_above_bound=run.times_above_bound,
        tallies=tuple(tally_at[last] - tally_at[first - 1] for first, last in job.windows),
        series=tuple([_spread(tally_at[g] - tally_at[g - 1]) for g in span] for span in spans),
        readings=tuple(covered[last] for _, last in job.windows),
    )
