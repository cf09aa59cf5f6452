"""The core of the NSGA-III (Deb and Jain, 2014): fill the emptiest of evenly spread niches."""

from functools import cache
from itertools import combinations
from math import comb

import numpy as np

import sim


@cache
def reference_points(objectives, most):
    """The finest even grid of at most so many points whose values add up to 1."""
    steps = 1
    while comb(steps + objectives, objectives - 1) <= most:
        steps += 1
    dividers = np.array(list(combinations(range(steps + objectives - 1), objectives - 1)))
    return (np.diff(dividers, prepend=-1, append=steps + objectives - 1) - 1) / steps


def niches(points, ranks, keep, rng):
    last = np.sort(ranks)[keep - 1]
    rows = np.flatnonzero(ranks <= last)
    scaled = points[rows] - points[rows].min(axis=0)
    scaled /= np.where(scaled.any(axis=0), scaled.max(axis=0), 1)

    # A point belongs to the reference point whose ray from the origin passes nearest.
    targets = reference_points(points.shape[1], keep)
    niche = (scaled @ (targets / np.linalg.norm(targets, axis=1, keepdims=True)).T).argmax(axis=1)
    offset = np.linalg.norm(scaled - targets[niche], axis=1).round(12)

    # Each niche has a queue: those of better fronts first, and then the nearest.
    is_cut = ranks[rows] == last
    order = np.lexsort((rng.random(len(rows)), offset, is_cut, niche))
    ahead = np.empty(len(rows))
    ahead[order] = np.arange(len(rows)) - np.searchsorted(niche[order], niche[order])
    # Whoever has the fewest ahead in their queue fills an emptiest niche.
    return rows[np.lexsort((rng.random(len(rows)), ahead, is_cut))[:keep]]


rule = sim.Rule(select=niches)
