"""The NSGA-II's own rule. `rule` behaves as current-CD does, and `stale` as the classic one."""

import numpy as np

import sim


def crowding_distance(points):
    distances = np.zeros(len(points))
    for values in points.T:
        order, extent = values.argsort(kind="stable"), np.ptp(values)
        if extent > 0:
            distances[order[1:-1]] += (values[order[2:]] - values[order[:-2]]) / extent
            distances[order[[0, -1]]] = np.inf
    # Without rounding, the last digit would decide between distances that are equal.
    return distances.round(12)


rule = sim.Rule(score=crowding_distance)
stale = sim.Rule(score=crowding_distance, once=True)
