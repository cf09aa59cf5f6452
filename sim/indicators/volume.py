"""The hypervolume: the size of all that a population dominates, up to a reference point."""

import math

import numpy as np

from sim.arrays import Floats, Numbers
from sim.fronts import theory
from sim.fronts.base import Point
from sim.fronts.geometry import staircase
from sim.fronts.real import point_beyond
from sim.indicators.base import Approximation, Reading, Sample
from sim.indicators.integer_line import area_of_staircase, has_both_extremes
from sim.problems.spec import ProblemSpec

# With more points than this the exact value would be slow, by the number of objectives.
MAX_EXACT_POINTS = {2: np.inf, 3: np.inf, 4: 20_000, 5: 2000, 6: 500, 7: 150, 8: 60}
# An approximation measures along many rays, and takes time for each ray and point.
MAX_RAYS = 2**17
MIN_RAYS = 2**12
RAYS_TIMES_POINTS = 2**24


def hypervolume(costs: Floats, reference: Floats) -> Reading:
    """Return the volume that `costs` dominate up to `reference`, with every objective minimised."""
    import moocore

    if len(costs) == 0:
        return Reading(0.0)
    if len(costs) <= MAX_EXACT_POINTS.get(costs.shape[1], 0):
        return Reading(float(moocore.hypervolume(costs, ref=reference)))
    rays = min(max(RAYS_TIMES_POINTS // len(costs), MIN_RAYS), MAX_RAYS)
    return Approximation(approximate_hypervolume(costs, reference, rays))


def approximate_hypervolume(costs: Floats, reference: Floats, rays: int) -> float:
    """Estimate the volume along so many rays. The same points always give the same value."""
    import moocore

    inside = costs[(costs < reference).all(axis=1)]
    if len(inside) == 0:
        return 0.0
    # The rays go evenly in all directions. They would miss most of a box with unequal sides.
    sides = reference - inside.min(axis=0)
    share = moocore.hv_approx((inside - reference) / sides, ref=0.0, nsamples=rays)
    return math.prod(sides.tolist(), start=float(share))


def hypervolume_of_sample(sample: Sample) -> Reading:
    problem = sample.problem
    volume = _dominated_volume(problem, sample.best, sample.reference)
    if not problem.front.is_integer_line:
        return volume
    # The best value assumes both extremes. Without them the hypervolume can be larger.
    if not has_both_extremes(sample):
        return Reading(int(volume.value))
    largest = theory.best_hypervolume(problem.variables, len(sample.points))
    return Reading(int(volume.value), best=(largest, largest))


def advance_between(problem: ProblemSpec, before: Numbers, now: Numbers) -> float:
    """Return how far a front has moved on, as a share of the box around it."""
    best = problem.front.best(now)
    if len(best) < 2:
        return 0.0
    corner = point_beyond(best, problem.signs, margin=0)
    earlier = _dominated_volume(problem, problem.front.best(before), corner).value
    later = _dominated_volume(problem, best, corner).value
    box = float(np.prod(np.ptp(best, axis=0)))
    share = (later - earlier) / (box or math.inf)
    return 0.0 if math.isnan(share) else share


def _dominated_volume(problem: ProblemSpec, best: Numbers, reference: Point) -> Reading:
    if problem.has_many_objectives:
        return hypervolume(best * -problem.signs, reference * -problem.signs)
    gains = staircase(best * problem.signs)
    corner = reference * problem.signs
    return Reading(area_of_staircase(gains[(gains > corner).all(axis=1)], tuple(corner)))
