"""Squared distances to the nearest points, found within a strip along the first objective."""

import numpy as np

from sim.arrays import Floats


class Neighbours:
    """Points that can be taken away, and the rising distances from one to those that remain."""

    def __init__(self, points: Floats) -> None:
        self._rows = np.argsort(points[:, 0], kind="stable")
        self._columns = np.ascontiguousarray(points[self._rows].T)
        self._place = np.argsort(self._rows)
        # 0 for a point that is there, and infinity for one that is gone.
        self._penalty = np.zeros(len(points))
        self.count = len(points)
        self._reach = 1

    def remove(self, row: int) -> None:
        self._penalty[self._place[row]] = np.inf
        self.count -= 1
        # The arrays are compacted once a fifth of their points are gone.
        if 5 * self.count < 4 * len(self._rows):
            kept = self._penalty == 0
            self._rows = self._rows[kept]
            self._penalty = self._penalty[kept]
            self._columns = np.ascontiguousarray(self._columns[:, kept])
            self._place[self._rows] = np.arange(self.count)

    def distances(self, row: int, depth: int) -> Floats:
        """Return the row's `depth` smallest squared distances, or all if there are fewer."""
        place = int(self._place[row])
        depth = min(depth, self.count - 1)
        size = len(self._rows)
        point = self._columns[:, place, None]
        f1 = self._columns[0]
        # The strip that served last is a good guess, and shrinks a little with each use.
        reach = max(self._reach - self._reach // 16, depth)
        while True:
            start = max(place - reach, 0)
            end = min(place + reach + 1, size)
            offsets = self._columns[:, start:end] - point
            found = np.einsum("ij,ij->j", offsets, offsets) + self._penalty[start:end]
            found.partition(depth)
            nearest = np.sort(found[: depth + 1])
            # No point outside the strip is nearer than the strip's edges are.
            left = f1[place] - f1[start] if start else np.inf
            right = f1[end - 1] - f1[place] if end < size else np.inf
            if nearest[-1] <= min(left, right) ** 2:
                self._reach = reach
                return nearest[1:]
            reach *= 2


def two_nearest(points: Floats) -> Floats:
    """Return the two smallest squared distances of every point, shaped (2, points).

    Infinity stands where there is no such neighbour.
    """
    order = np.argsort(points[:, 0], kind="stable")
    ordered = points[order]
    found = np.full((2, len(points)), np.inf)
    for shift in range(1, len(points)):
        offsets = ordered[shift:] - ordered[:-shift]
        distances_to_beat = np.maximum(found[1, shift:], found[1, :-shift])
        if np.all(offsets[:, 0] ** 2 >= distances_to_beat):
            break
        distances = np.einsum("ij,ij->i", offsets, offsets)
        for nearest, second in (found[:, shift:], found[:, :-shift]):
            np.minimum(second, np.maximum(nearest, distances), out=second)
            np.minimum(nearest, distances, out=nearest)
    return found[:, np.argsort(order)]
