"""Taking a fresh run through an experiment, and noting what is wanted of it.

`check` is called every few milliseconds, and may raise to stop the run.
"""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from sim.arrays import Numbers
from sim.assessment.window import Window
from sim.engine.guarantee import keeps_bound
from sim.engine.run import Run
from sim.errors import InputError
from sim.experiments.gsemo import run_gsemo
from sim.experiments.outcome import LowMedianHigh, Observation, Outcome
from sim.experiments.plans import Job
from sim.experiments.ranking import ROUNDING
from sim.kernel.state import NOT_YET
from sim.problems.spec import ProblemSpec
from sim.spec import RunSpec
from sim.statistics import quartiles


def observe(job: Job, run: Run, check: Callable[[], object]) -> Outcome:
    spec = job.spec
    if job.max_evaluations:
        runtime = _evaluations_to_cover(run, job.observation.budget * spec.population, check)
        if spec.problem.is_users:
            _check_front(spec.problem, run.points())
        return Outcome(evaluations=runtime or run.evaluations, evaluations_to_cover=runtime)
    if spec.assessment.waits_for_extremes:
        return _from_extremes(run, job.observation, check)
    return _from_start(run, job.observation, check)


def observe_baseline(job: Job, check: Callable[[int], object]) -> Outcome:
    assert job.max_evaluations
    ending = run_gsemo(job.spec, job.max_evaluations, check)
    if job.spec.problem.is_users:
        _check_front(job.spec.problem, ending.points)
    runtime = ending.evaluations if ending.has_covered else None
    return Outcome(evaluations=ending.evaluations, evaluations_to_cover=runtime)


def _from_extremes(run: Run, observation: Observation, check: Callable[[], object]) -> Outcome:
    """Run until both extremes are found, and then through the windows.

    If the bound is promised but not reached by then, run on until it is or the budget ends.
    """
    spec = run.engine.spec
    windows = observation.windows
    run.engine.advance_in_slices(observation.budget * spec.population, check, to_extremes=True)
    start = run.extremes_time
    if start is None:
        return _without_extremes(run, windows)

    # Windows may overlap, so each is the difference of the running tally at its two ends.
    ends = {window.last for window in windows}
    stops = ends | {window.first - 1 for window in windows}
    in_series = [window.generations if observation.with_series else () for window in windows]
    for_volumes = _volume_generations(spec, observation)
    volumes = {}
    tally_at = {}
    readings_at = {}
    for generation in sorted(stops.union(for_volumes, *in_series)):
        run.engine.advance_in_slices(start + generation * spec.population, check)
        # A user's rule can lose an extreme again.
        if run.extremes_time != start:
            return _without_extremes(run, windows)
        tally_at[generation] = run.mei_tally
        if generation in for_volumes:
            volumes[generation] = run.reading("hypervolume").value
        if generation in ends:
            readings_at[generation] = _readings_of(run)

    # One generation at a time, so that the result does not depend on the slices' length.
    while keeps_bound(spec) and run.bound_time is None and run.generation < observation.budget:
        run.engine.advance_in_slices(run.reached + spec.population, check)
    reached_bound = run.bound_time
    return Outcome(
        evaluations=run.evaluations,
        evaluations_to_extremes=spec.population + start,
        evaluations_to_bound=None if reached_bound is None else spec.population + reached_bound,
        times_above_bound=run.times_above_bound,
        tallies=tuple(tally_at[window.last] - tally_at[window.first - 1] for window in windows),
        series=tuple(
            [_between(tally_at[each - 1], tally_at[each]) for each in generations]
            for generations in in_series
        ),
        readings=tuple(readings_at[window.last] for window in windows),
        volumes=volumes,
    )


def _from_start(run: Run, observation: Observation, check: Callable[[], object]) -> Outcome:
    """Run through the windows, which count from the first population."""
    population = run.engine.spec.population
    problem = run.engine.spec.problem
    windows = observation.windows
    ends = {window.last for window in windows}
    for_volumes = _volume_generations(run.engine.spec, observation)
    volumes = {}
    front_at = {}
    feasible_at = {}
    is_approximate = False
    gap_at = {}
    spread_at = {}
    readings_at = {}
    for generation in heapq.merge(*(window.generations for window in windows)):
        run.engine.advance_in_slices(generation * population, check)
        coverage = run.coverage()
        # Four digits keep a tally short.
        gap_at[generation] = float(f"{coverage.width():.4g}")
        if observation.with_series:
            value = run.reading(run.engine.spec.assessment.spread_measures[0]).value
            value = math.inf if math.isnan(value) else value
            spread_at[generation] = LowMedianHigh(value, value, value)
        if generation in ends:
            readings_at[generation] = _readings_of(run)
            feasible_at[generation] = int((run.violations == 0).sum())
            if problem.reference is None:
                front_at[generation] = problem.front.best(run.points()).tolist()
            is_approximate |= run.reading("hypervolume").is_approximate
        if generation in for_volumes:
            volumes[generation] = run.reading("hypervolume").value
    return Outcome(
        evaluations=run.evaluations,
        evaluations_to_extremes=population,
        tallies=tuple(Counter(gap_at[g] for g in window.generations) for window in windows),
        series=tuple(
            [spread_at[g] for g in window.generations if g in spread_at] for window in windows
        ),
        readings=tuple(readings_at[window.last] for window in windows),
        feasible=tuple(feasible_at[window.last] for window in windows),
        fronts=tuple(front_at[window.last] for window in windows if front_at),
        is_hypervolume_approximate=is_approximate,
        volumes=volumes,
        failed=run.failed,
    )


def _without_extremes(run: Run, windows: Sequence[Window]) -> Outcome:
    """Return the outcome of a run that does not hold both extremes."""
    return Outcome(
        evaluations=run.evaluations,
        tallies=tuple(Counter() for _ in windows),
        series=tuple([] for _ in windows),
    )


def _between(before: Counter[float], after: Counter[float]) -> LowMedianHigh:
    """Sum up the selections that were made between two tallies."""
    made = {mei: count - before.get(mei, 0) for mei, count in after.items() - before.items()}
    if len(made) == 1:
        (mei,) = made
        return LowMedianHigh(mei, mei, mei)
    return LowMedianHigh(min(made), quartiles(made)[1], max(made))


def _readings_of(run: Run) -> dict[str, float]:
    names = run.engine.spec.assessment.swept_indicators
    values = {name: run.reading(name).value for name in names}
    return {name: math.inf if math.isnan(value) else value for name, value in values.items()}


def _volume_generations(spec: RunSpec, observation: Observation) -> set[int]:
    """Return those in which to measure the hypervolume for a curve: few where that is slow."""
    if not observation.with_volumes:
        return set()
    return observation.windows[0].spaced(10 if len(spec.problem.objectives) <= 3 else 4)


def _evaluations_to_cover(run: Run, end: int, check: Callable[[], object]) -> int | None:
    """Run until the population holds the whole of a finite front, or else until time `end`."""
    spec = run.engine.spec
    if spec.assessment.waits_for_extremes:
        return _evaluations_to_mei_of_1(run, end, check)
    if spec.assessment.waits_for_whole_front:
        run.engine.advance_in_slices(end, check, to_extremes=True)
        return None if run.extremes_time is None else run.evaluations
    while missing := len(spec.problem.front.missing(run.points())):
        # An offspring brings at most one point, so it cannot happen sooner than this.
        soonest = run.time + math.ceil(missing / spec.offspring) * spec.offspring
        run.engine.advance_in_slices(min(soonest, end), check)
        if soonest > end:
            return None
    return run.evaluations


def _evaluations_to_mei_of_1(run: Run, end: int, check: Callable[[], object]) -> int | None:
    """The engine notes the moment by itself, so it may run on a little."""
    engine = run.engine
    population = engine.spec.population
    while engine.clock().covered_at == NOT_YET and engine.reached < end:
        # The extremes are mostly the last points to be found, and there it can stop exactly.
        is_spreading = run.extremes_time is None
        further = end if is_spreading else engine.reached + population + engine.reached // 16
        engine.advance_in_slices(min(further, end), check, to_extremes=is_spreading)
    covered_at = engine.clock().covered_at
    return None if covered_at == NOT_YET else population + covered_at


def _check_front(problem: ProblemSpec, points: Numbers) -> None:
    """A user's front may be mistaken, and then its runtime would mean nothing."""
    front = problem.front.sample(problem.front.size or 0)
    margin = ROUNDING * np.ptp(front, axis=0)
    for point in problem.front.best(points):
        gains = (point - front) * problem.signs
        is_beaten = (gains >= -margin).all(axis=1) & (gains > margin).any(axis=1)
        if is_beaten.any():
            beaten = tuple(front[is_beaten.argmax()].tolist())
            raise InputError(
                f"the front that was given cannot be the true one: {tuple(point.tolist())} was "
                f"found, and dominates its point {beaten}. Check front= and maximise="
            )
