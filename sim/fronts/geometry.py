"""Small operations on points that fronts and indicators share."""

import numpy as np

from sim.arrays import Floats, Numbers

# Holes of a front are given by both their ends, shaped (holes, 2, 2).
NO_HOLES = np.zeros((0, 2, 2))


def distinct(values: Numbers) -> Numbers:
    """Return what `np.unique` does, at a fraction of its cost for a few values."""
    ordered = np.sort(values)
    later = ordered[1:]
    return np.concatenate([ordered[:1], later[later != ordered[:-1]]])


def staircase(points: Numbers) -> Numbers:
    """Return the distinct points that no other dominates, by rising f1. Both are maximised.

    >>> staircase(np.array([(1, 5), (3, 2), (1, 4), (3, 2), (2, 2)])).tolist()
    [[1, 5], [3, 2]]
    """
    falling = points[np.lexsort((points[:, 1], points[:, 0]))[::-1]]
    is_step = np.ones(len(falling), bool)
    is_step[1:] = falling[1:, 1] > np.maximum.accumulate(falling[:-1, 1])
    corners: Numbers = falling[is_step][::-1]
    return corners


def steps(points: Floats, ranges: Floats, holes: Floats = NO_HOLES) -> Floats:
    """Return the distances between neighbours in units of `ranges`, less the front's own holes."""
    lengths: Floats = np.hypot(*(np.diff(points, axis=0) / ranges).T)
    for start, end in holes:
        step = int(np.searchsorted(points[:, 0], (start[0] + end[0]) / 2)) - 1
        if 0 <= step < len(lengths):
            hole_length = np.hypot(*((end - start) / ranges))
            lengths[step] = max(lengths[step] - hole_length, 0)
    return lengths
