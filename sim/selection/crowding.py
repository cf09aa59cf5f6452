"""Crowding distances of any points, in any number of objectives."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Floats, Integers
from sim.points import checked_points


def ranges_of_fronts(points: Floats, ranks: Integers) -> Floats:
    """Return, for each row, the range of its front in each objective. No rank may be missing."""
    sizes = np.bincount(ranks)
    by_rank = points[ranks.argsort(kind="stable")]
    starts = sizes.cumsum() - sizes
    highs = np.maximum.reduceat(by_rank, starts)
    lows = np.minimum.reduceat(by_rank, starts)
    ranges: Floats = highs - lows
    return ranges[ranks]


def distances_within(points: Floats, ranks: Integers, ranges: Floats) -> Floats:
    """Return the crowding distances in all fronts at once.

    `ranges` may date from before some removals.
    """
    sizes = np.bincount(ranks)
    # With the rows sorted by rank, these places are the first and the last of each front.
    stops = sizes.cumsum()
    is_end = np.zeros(len(ranks), bool)
    is_end[0] = True
    is_end[stops[:-1]] = True
    is_end[stops - 1] = True

    # Both have a row for each objective.
    extents = ranges.T
    steps = np.empty(points.T.shape)
    for objective, values in enumerate(points.T):
        order = np.lexsort((values, ranks))
        rising = values[order]
        steps[objective, order[1:-1]] = rising[2:] - rising[:-2]
        steps[objective, order[is_end]] = np.inf
        # Steps over equal ranges are added before dividing, so equal sums stay equal.
        for earlier in range(objective):
            is_equal = extents[earlier] == extents[objective]
            if is_equal.any():
                steps[earlier, is_equal] += steps[objective, is_equal]
                steps[objective, is_equal] = 0
    shares = np.divide(steps, extents, out=np.zeros(steps.shape), where=extents > 0)
    distances: Floats = shares.sum(axis=0)
    distances[sizes[ranks] <= 2] = np.inf
    return distances


def rounded_distances(points: Floats, ranks: Integers) -> Floats:
    """Return the crowding distances in whole fronts, so that equal ones can be told by `==`."""
    return distances_within(points, ranks, ranges_of_fronts(points, ranks)).round(14)


def crowding_distance(points: ArrayLike) -> Floats:
    """Return the crowding distance of each row of one front (Deb et al., 2002), in O(m·N log N).

    Per objective, the first and last in sorted order get infinity, and every other row adds the
    difference of its two neighbours over the objective's range. Among equal values the earlier
    row comes first. An objective with no range adds nothing; one or two rows get infinity.

    points: a row of objectives for each point of the front. Their directions do not matter.

    >>> crowding_distance([(0, 4, 7), (1, 3, 7), (3, 1, 7), (4, 0, 7)]).tolist()
    [inf, 1.5, 1.5, inf]
    """
    front = checked_points(points)
    if len(front) == 0:
        return np.zeros(0)
    ranks = np.zeros(len(front), np.int64)
    return distances_within(front, ranks, ranges_of_fronts(front, ranks))
