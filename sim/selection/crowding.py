"""Crowding distances of any points, in any number of objectives."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Floats
from sim.points import checked_points


def distances_within(front: Floats, ranges: Floats) -> Floats:
    """Crowding distances for given ranges, which may be those of a front that has since shrunk."""
    if len(front) <= 2:
        return np.full(len(front), np.inf)
    distances = np.zeros(len(front))
    # Steps over equal ranges are added before dividing, so equal sums stay equal.
    for extent in np.unique(ranges[ranges > 0]):
        steps = np.zeros(len(front))
        for values in front.T[ranges == extent]:
            order = np.argsort(values, kind="stable")
            steps[order[1:-1]] += values[order[2:]] - values[order[:-2]]
            steps[order[[0, -1]]] = np.inf
        distances += steps / extent
    return distances


def crowding_distance(points: ArrayLike) -> Floats:
    """The crowding distance of each row of one front (Deb et al., 2002), in O(m·N log N).

    Per objective, the first and last in sorted order get infinity, and every other row adds the
    difference of its two neighbours over the objective's range. Among equal values the earlier
    row comes first. An objective with no range adds nothing; one or two rows get infinity.

    >>> crowding_distance([(0, 4, 7), (1, 3, 7), (3, 1, 7), (4, 0, 7)]).tolist()
    [inf, 1.5, 1.5, inf]
    """
    front = checked_points(points)
    return distances_within(front, np.ptp(front, axis=0)) if len(front) else np.zeros(0)
