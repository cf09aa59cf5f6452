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
from sim.selection.points import NO_ROWS, ranked, removal_order, sees_whole_pool
from sim.selection.rule import Ranked
from sim.user_code.rule import Rule


class Cut(NamedTuple):
    """The fronts that it takes to fill a population: their rows, best front first."""

    rows: Integers
    ranks: Integers
    stays: Flags
    # If they were asked for: the places in `rows` that go, in order, and a user's rule's scores.
    removals: Integers | None = None
    scores: Floats | None = None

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


def cut(
    costs: Floats,
    fronts: Iterable[ArrayLike],
    keep: int,
    rule: str | Rule,
    seed: int,
    explains: bool = False,
) -> Cut:
    """`keep` is at least 1. Each front comes out in the pool's order."""
    taken: list[Integers] = []
    surplus = -keep
    is_whole = sees_whole_pool(rule)
    for front in fronts:
        taken.append(last := np.sort(np.asarray(front, np.int64)))
        if (surplus := surplus + len(last)) >= 0 and not is_whole:
            break
    rows = np.concatenate(taken)
    ranks = np.repeat(np.arange(len(taken)), list(map(len, taken)))
    stays = np.ones(len(rows), bool)
    scores = np.full((2, len(rows)), np.nan)
    removals = NO_ROWS
    if surplus > 0:
        places = rows.argsort() if is_whole else np.arange(len(rows) - len(last), len(rows))
        pool = Ranked(costs[rows[places]], ranks[places] - ranks[places].min(), maximised=False)
        noted = scores[:, places]
        room = len(places) - surplus
        removals = places[_removals(pool, room, rule, seed, noted, explains)]
        stays[removals] = False
        scores[:, places] = noted
    return Cut(rows, ranks, stays, *[removals, scores] * explains)


def _removals(
    pool: Ranked, keep: int, rule: str | Rule, seed: int, scores: Floats, in_order: bool
) -> Integers:
    if np.isnan(pool.points).any():
        has_failed = np.isnan(pool.points).any(axis=1)
        usable = np.flatnonzero(~has_failed)
        failed = np.flatnonzero(has_failed)
        rest = pool.part(usable, pool.ranks[usable])
        others = _removals(rest, keep, rule, seed, scores[:, usable], in_order)
        return np.concatenate([failed[max(keep - len(usable), 0) :], usable[others]])
    quick = None if in_order else survival_in_plane(pool.points, keep, rule, maximise=False)
    # By a host's own dominance, a front can hold points that dominate each other by ours.
    if quick and not quick[0].any():
        return np.flatnonzero(~quick[1])
    return removal_order(pool, keep, rule, seed, scores=scores)


def mean_distances(costs: Floats, fronts: Cut) -> list[float]:
    """For each of its rows: the crowding distance, averaged over the objectives as the hosts do.

    Those who stay are measured among themselves, and the others in their whole front.
    """
    rows, ranks, stays = fronts[:3]
    # The survivors of the fronts from the first that was cut are measured again, as more fronts.
    again = np.flatnonzero(stays & (ranks >= ranks[~stays].min(initial=ranks[-1])))
    points = costs[np.concatenate([rows, rows[again]])]
    is_new = np.diff(ranks[again], prepend=-1) > 0
    ranks = np.concatenate([ranks, ranks[-1] + is_new.cumsum()])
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
