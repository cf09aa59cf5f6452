"""The hypervolume: the size of all that a population dominates, up to a reference point."""

import math

import numpy as np

from sim.arrays import Floats, Numbers
from sim.fronts import theory
from sim.fronts.base import Point
from sim.fronts.geometry import staircase
from sim.fronts.real import point_beyond
from sim.indicators.base import Reading, Sample
from sim.indicators.integer_line import area_of_staircase, has_both_extremes
from sim.problems.spec import ProblemSpec

# With more points than this it would be slow, by the number of objectives.
MAX_POINTS = {2: np.inf, 3: np.inf, 4: 20_000, 5: 2000, 6: 500, 7: 150, 8: 60}


def hypervolume(costs: Floats, reference: Floats) -> float | None:
    """Return the volume that `costs` dominate up to `reference`, with every objective minimised.

    It is None where that would be slow.
    """
    import moocore

    if len(costs) > MAX_POINTS.get(costs.shape[1], 0):
        return None
    return float(moocore.hypervolume(costs, ref=reference)) if len(costs) else 0.0


def hypervolume_of_sample(sample: Sample) -> Reading:
    problem = sample.problem
    volume = _dominated_volume(problem, sample.best, sample.reference)
    if not problem.front.has_integers:
        return Reading(volume)
    # The best value assumes both extremes. Without them the hypervolume can be larger.
    if not has_both_extremes(sample):
        return Reading(int(volume))
    largest = theory.best_hypervolume(problem.variables, len(sample.points))
    return Reading(int(volume), best=(largest, largest))


def advance_between(problem: ProblemSpec, before: Numbers, now: Numbers) -> float:
    """Return how far a front has moved on, as a share of the box around it."""
    best = problem.front.best(now)
    if len(best) < 2:
        return 0.0
    corner = point_beyond(best, problem.signs, margin=0)
    earlier = _dominated_volume(problem, problem.front.best(before), corner)
    later = _dominated_volume(problem, best, corner)
    box = float(np.prod(np.ptp(best, axis=0)))
    share = (later - earlier) / (box or math.inf)
    return 0.0 if math.isnan(share) else share


def _dominated_volume(problem: ProblemSpec, best: Numbers, reference: Point) -> float:
    """Return NaN where it would be slow."""
    if problem.has_many_objectives:
        volume = hypervolume(best * -problem.signs, reference * -problem.signs)
        return math.nan if volume is None else volume
    gains = staircase(best * problem.signs)
    corner = reference * problem.signs
    return area_of_staircase(gains[(gains > corner).all(axis=1)], tuple(corner))
