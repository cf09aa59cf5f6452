"""The classic rule as Weijie Zheng's published code applies it.

It shuffles the pool once, and then only sorts stably. So ties fall the same way in every sort.
"""

import numpy as np

import sim


def shuffled_classic(points, ranks, keep, rng):
    rows = rng.permutation(len(points))
    points, ranks, distances = points[rows], ranks[rows], np.zeros(len(rows))
    front = np.flatnonzero(ranks == np.sort(ranks)[keep - 1])
    for values in points[front].T:
        order, extent = values.argsort(kind="stable"), np.ptp(values) or 1
        distances[front[order[1:-1]]] += (values[order[2:]] - values[order[:-2]]) / extent
        distances[front[order[[0, -1]]]] = np.inf
    return rows[np.lexsort((-distances.round(12), ranks))[:keep]]


rule = sim.Rule(select=shuffled_classic)
