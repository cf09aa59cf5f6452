"""Comparing fronts within the box around the best points of them all.

That needs no reference point. One that is taken from a first population can lie so far out that
all fronts look alike, or so near that it cuts their ends off.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats, Numbers
from sim.indicators.base import Approximation, Reading
from sim.indicators.volume import approximate_hypervolume, hypervolume
from sim.problems.spec import ProblemSpec

# The box reaches so far beyond the joint front, as a share of its range.
MARGIN = 0.1
# A point does not stretch the box if it gains less than this in one objective for each unit that
# it loses in the others. Such points lie far out, and still nothing dominates them.
LEAST_TRADE_OFF = 0.01
MAX_POINTS_FOR_BOX = 6000
MAX_OBJECTIVES_FOR_EXACT = 4
RAYS_FOR_A_VERDICT = 2**14
RAYS_FOR_A_FRAME = 2**12


class Box(NamedTuple):
    """The range of the joint front, in objectives that are all minimised."""

    lows: Floats
    ranges: Floats

    def scaled(self, costs: Floats) -> Floats:
        scaled: Floats = (costs - self.lows) / self.ranges
        return scaled

    def share_dominated(self, costs: Floats, rays: int = RAYS_FOR_A_VERDICT) -> Reading:
        scaled = self.scaled(costs) / (1 + MARGIN)
        corner = np.ones(len(self.lows))
        if len(corner) <= MAX_OBJECTIVES_FOR_EXACT:
            return hypervolume(scaled, corner)
        return Approximation(approximate_hypervolume(scaled, corner, rays))


def box_around(fronts: Sequence[Floats]) -> Box | None:
    """Return None unless the best of these points vary in each objective."""
    import moocore

    costs = np.concatenate(fronts)
    if len(costs) == 0:
        return None
    stride = -(-len(costs) // MAX_POINTS_FOR_BOX)
    best = moocore.filter_dominated(costs[::stride])
    box = Box(best.min(axis=0), np.ptp(best, axis=0))
    if not box.ranges.all():
        return None
    scaled = box.scaled(best)
    with_trade_off = scaled + LEAST_TRADE_OFF * scaled.sum(axis=1, keepdims=True)
    proper = best[moocore.is_nondominated(with_trade_off)]
    ranges = proper.max(axis=0) - box.lows
    return Box(box.lows, ranges) if len(proper) > 1 and ranges.all() else box


def shares_of_joint_volume(problem: ProblemSpec, populations: Sequence[Numbers]) -> Floats | None:
    """Return each lane's relative hypervolume, as a share of the largest.

    It is None unless each lane has a front. This is quick enough for every frame.
    """
    fronts = [problem.front.best(points) * -problem.signs for points in populations]
    box = box_around(fronts) if all(map(len, fronts)) else None
    if box is None:
        return None
    volumes = np.array([box.share_dominated(front, RAYS_FOR_A_FRAME).value for front in fronts])
    shares: Floats = volumes / volumes.max()
    return shares


def shares_of_own_volume(problem: ProblemSpec, populations: Sequence[Numbers]) -> Floats:
    """Return each lane's hypervolume from the problem's own point, as a share of the largest.

    They are all 1 if there is no such point, or no lane beats it.
    """
    level = np.ones(len(populations))
    if problem.reference is None:
        return level
    fronts = [problem.front.best(points) * -problem.signs for points in populations]
    lows = np.concatenate(fronts).min(axis=0)
    sides = problem.reference * -problem.signs - lows
    if (sides <= 0).any():
        return level
    box = Box(lows, sides / (1 + MARGIN))
    volumes = np.array([box.share_dominated(front, RAYS_FOR_A_FRAME).value for front in fronts])
    shares: Floats = volumes / volumes.max() if volumes.any() else level
    return shares
