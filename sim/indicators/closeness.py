"""How closely a population follows a known front of real-valued objectives."""

import math

import numpy as np

from sim.fronts.geometry import steps
from sim.fronts.real import RealFront
from sim.indicators.base import Reading, Sample
from sim.problems.spec import ProblemSpec


def applies(problem: ProblemSpec) -> bool:
    return isinstance(problem.front, RealFront) and problem.front.is_known


def spread(sample: Sample) -> Reading:
    """Return the Δ of Deb et al. (2002). It is 0 for even steps from one end to the other."""
    front = sample.problem.front
    assert isinstance(front, RealFront)
    if len(sample.best) == 0:
        return Reading(math.inf)
    lengths = steps(sample.best, np.ones(2), front.hole_ends)
    offsets_of_ends = sample.best[[0, -1]] - front.known_points[[0, -1]]
    to_ends = float(np.hypot(*offsets_of_ends.T).sum())
    deviation = float(np.abs(lengths - lengths.mean()).sum()) if len(lengths) else 0.0
    total = to_ends + float(lengths.sum())
    return Reading((to_ends + deviation) / (total or 1.0))


def igd_plus(sample: Sample) -> Reading:
    """Return the mean, over the true front, of how far the nearest point falls short of it."""
    import moocore

    front = sample.problem.front
    assert isinstance(front, RealFront)
    if len(sample.best) == 0:
        return Reading(math.inf)
    costs = sample.best * -front.signs
    return Reading(float(moocore.igd_plus(costs, ref=front.known_points * -front.signs)))
