"""What all plug-ins share. The host says who is feasible and who dominates; we cut one front.

Costs are objectives to be minimised. A row with a NaN has no place in a front, and goes first.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Flags, Floats, Integers
from sim.points import MAX_MAGNITUDE
from sim.selection.crowding import distances_within, ranges_of_fronts
from sim.selection.plane import survival_in_plane
from sim.selection.points import front_removals, ranked
from sim.selection.rule import Ranked


class Cut(NamedTuple):
    """The fronts that it takes to fill a population: their rows, best front first."""

    rows: Integers
    ranks: Integers
    stays: Flags

    @property
    def kept(self) -> Integers:
        return self.rows[self.stays]


def pareto_fronts(costs: Floats) -> list[Integers]:
    return ranked(costs, maximise=False).fronts if len(costs) else []


def failures_last(costs: Floats, sort: Callable[[Floats], Iterable[Integers]]) -> list[Integers]:
    """No host defines dominance for NaN, so such rows form a front behind all others."""
    if not np.isnan(costs).any():
        return list(sort(costs))
    has_failed = np.isnan(costs).any(axis=1)
    usable = np.flatnonzero(~has_failed)
    fronts: list[Integers] = [usable[front] for front in sort(costs[usable])] if len(usable) else []
    return [*fronts, np.flatnonzero(has_failed)]


def cut(costs: Floats, fronts: Iterable[ArrayLike], keep: int, rule: str, seed: int) -> Cut:
    """`keep` is at least 1. Each front comes out in the pool's order."""
    taken: list[Integers] = []
    surplus = -keep
    for front in fronts:
        taken.append(last := np.sort(np.asarray(front, np.int64)))
        if (surplus := surplus + len(last)) >= 0:
            break
    rows = np.concatenate(taken)
    stays = np.ones(len(rows), bool)
    if surplus > 0:
        stays[-len(last) :] = _thinned(costs[last], len(last) - surplus, rule, seed)
    return Cut(rows, np.repeat(np.arange(len(taken)), list(map(len, taken))), stays)


def _thinned(front: Floats, keep: int, rule: str, seed: int) -> Flags:
    if np.isnan(front).any():
        has_failed = np.isnan(front).any(axis=1)
        stays: Flags = ~has_failed | (has_failed.cumsum() <= keep - (~has_failed).sum())
        stays[~has_failed] = _thinned(front[~has_failed], keep, rule, seed)
        return stays
    quick = survival_in_plane(front, keep, rule, maximise=False)
    # By a host's own dominance, a front can hold points that dominate each other by ours.
    if quick and not quick[0].any():
        return quick[1]
    stays, pool = np.ones(len(front), bool), Ranked(front, np.zeros(len(front), np.int64), False)
    stays[front_removals(pool, len(front) - keep, rule, seed)] = False
    return stays


def mean_distances(costs: Floats, fronts: Cut) -> list[float]:
    """For each of its rows: the crowding distance, averaged over the objectives as the hosts do.

    Those who stay are measured among themselves, and the others in their whole front.
    """
    rows, ranks, stays = fronts
    # The survivors of the last front are measured a second time, as one more front.
    again = np.flatnonzero(stays & (ranks == ranks[-1]))
    points = costs[np.concatenate([rows, rows[again]])]
    ranks = np.concatenate([ranks, ranks[again] + 1])
    distances = distances_within(points, ranks, ranges_of_fronts(points, ranks))
    distances[again] = distances[len(rows) :]
    distances[np.isnan(points).any(axis=1)] = 0
    return list((distances[: len(rows)] / costs.shape[1]).tolist())


def finite(costs: Floats) -> Floats:
    """An infinite value moves to just beyond the finite ones, which keeps every dominance."""
    is_finite = np.abs(costs) <= MAX_MAGNITUDE
    if is_finite.all():
        return costs
    costs = costs.copy()
    for column, usable in zip(costs.T, is_finite.T, strict=True):
        low, high = (column[usable].min(), column[usable].max()) if usable.any() else (0.0, 0.0)
        margin = (high - low) / len(column) + 1e-9 * max(abs(low), abs(high)) or 1.0
        np.clip(column, low - margin, high + margin, out=column)
    return costs
