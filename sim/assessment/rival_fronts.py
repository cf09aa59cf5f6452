"""Holding the fronts of lanes against each other, quickly enough for every frame."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats, Numbers
from sim.indicators.volume import MIN_RAYS, approximate_hypervolume, hypervolume
from sim.problems.spec import ProblemSpec

# The reference point lies so far beyond the joint front, as a share of its range.
MARGIN = 0.1
MAX_OBJECTIVES_FOR_EXACT = 4


class Rivalry(NamedTuple):
    """For each lane: how its front compares with the best points of all lanes together."""

    # Its hypervolume, as a share of the largest.
    volumes: Floats
    # The least share that it spans of any objective's range.
    extents: Floats
    # The share of its points that no other lane dominates.
    undominated: Floats


def rivalry(problem: ProblemSpec, populations: Sequence[Numbers]) -> Rivalry | None:
    """Return None unless each lane has a front, and together they vary in each objective."""
    fronts = [problem.front.best(points) for points in populations]
    if not all(map(len, fronts)):
        return None
    joint = problem.front.best(np.concatenate(fronts))
    costs = joint * -problem.signs
    ideal = costs.min(axis=0)
    ranges = np.ptp(costs, axis=0)
    if not ranges.all():
        return None
    scaled = [(front * -problem.signs - ideal) / ranges for front in fronts]
    volumes = np.array([_volume(front) for front in scaled])
    best_points = set(map(bytes, joint))
    return Rivalry(
        volumes=volumes / volumes.max(),
        extents=np.array([np.ptp(front, axis=0).min() for front in scaled]),
        undominated=np.array(
            [np.mean([bytes(point) in best_points for point in front]) for front in fronts]
        ),
    )


def _volume(scaled: Floats) -> float:
    reference = np.full(scaled.shape[1], 1 + MARGIN)
    if scaled.shape[1] <= MAX_OBJECTIVES_FOR_EXACT:
        return hypervolume(scaled, reference).value
    return approximate_hypervolume(scaled, reference, MIN_RAYS)
