"""One generation of the classic NSGA-II, small enough to draw every individual.

It uses NumPy alone, so that the tour can show it while the kernel compiles.
"""

from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.selection.crowding import distances_within, ranges_of_fronts

POPULATION = 8
MUTATION_STEP = 0.15
# With this seed no two points are drawn in one place, and the cut has a clear choice to make.
SEED = 1649


class Generation(NamedTuple):
    # The parents, and then their offspring. Both objectives are maximised.
    points: Floats
    ranks: Integers
    distances: Floats
    stays: Flags

    @property
    def critical_rank(self) -> int:
        return int(self.ranks[self.stays].max())


def evaluate(x: Floats) -> Floats:
    """A laptop's speed and lightness, from the size of its processor and the care in its design."""
    size, care = x.T
    angle = size * np.pi / 2
    return np.column_stack([care * np.sin(angle), care * np.cos(angle)])


def _ranks(points: Floats) -> Integers:
    is_no_worse = (points[:, None] >= points).all(axis=2)
    dominates = np.asarray(is_no_worse & ~is_no_worse.T)
    ranks = np.zeros(len(points), np.int64)
    is_left = np.ones(len(points), bool)
    while is_left.any():
        is_left &= dominates[is_left].any(axis=0)
        ranks[is_left] += 1
    return ranks


def example_generation() -> Generation:
    rng = np.random.RandomState(SEED)
    parents = rng.uniform((0, 0.5), 1, (POPULATION, 2))
    offspring = np.clip(parents + rng.uniform(-MUTATION_STEP, MUTATION_STEP, parents.shape), 0, 1)
    points = evaluate(np.concatenate([parents, offspring]))
    ranks = _ranks(points)
    distances = distances_within(points, ranks, ranges_of_fronts(points, ranks))
    best_first = np.lexsort((-distances, ranks))
    stays = np.isin(np.arange(len(points)), best_first[:POPULATION])
    return Generation(points, ranks, distances, stays)
