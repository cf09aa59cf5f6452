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
from sim.selection.points import (
    NO_ROWS,
    ranked,
    removal_order,
    sees_better_fronts,
    selects_by_itself,
)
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
    """Sort the rows into fronts, with those that hold a NaN in a front behind all others.

    No host defines dominance for NaN.
    """
    if not np.isnan(costs).any():
        return list(sort(costs))
    has_failed = np.isnan(costs).any(axis=1)
    usable = np.flatnonzero(~has_failed)
    fronts: list[Integers] = []
    if len(usable):
        fronts = [usable[front] for front in sort(costs[usable])]
    fronts.append(np.flatnonzero(has_failed))
    return fronts


def cut(
    costs: Floats,
    fronts: Iterable[ArrayLike],
    keep: int,
    rule: str | Rule,
    seed: int,
    explains: bool = False,
) -> Cut:
    """Take fronts until they hold `keep` rows, and let the rule remove the surplus.

    `keep` is at least 1. Each front comes out in the pool's order.
    """
    taken = _take_fronts(fronts, keep, takes_all=selects_by_itself(rule))
    rows = np.concatenate(taken)
    sizes = [len(front) for front in taken]
    ranks = np.repeat(np.arange(len(taken)), sizes)
    stays = np.ones(len(rows), bool)
    scores = np.full((2, len(rows)), np.nan)
    removals = NO_ROWS

    surplus = len(rows) - keep
    if surplus > 0:
        # The rule sees these places of `rows`: all in the pool's order, or the last front.
        last_front_start = len(rows) - sizes[-1]
        sees_all = sees_better_fronts(rule)
        places = rows.argsort() if sees_all else np.arange(last_front_start, len(rows))
        pool_ranks = ranks[places] - ranks[places].min()
        pool = Ranked(costs[rows[places]], pool_ranks, maximised=False)
        pool_scores = scores[:, places]
        room = len(places) - surplus
        removed = _removals(pool, room, rule, seed, pool_scores, in_order=explains)
        removals = places[removed]
        stays[removals] = False
        scores[:, places] = pool_scores

    if explains:
        return Cut(rows, ranks, stays, removals=removals, scores=scores)
    return Cut(rows, ranks, stays)


def _take_fronts(fronts: Iterable[ArrayLike], keep: int, takes_all: bool) -> list[Integers]:
    taken: list[Integers] = []
    count = 0
    for front in fronts:
        rows = np.sort(np.asarray(front, np.int64))
        taken.append(rows)
        count += len(rows)
        if count >= keep and not takes_all:
            break
    return taken


def _removals(
    pool: Ranked, keep: int, rule: str | Rule, seed: int, scores: Floats, in_order: bool
) -> Integers:
    if np.isnan(pool.points).any():
        has_failed = np.isnan(pool.points).any(axis=1)
        usable = np.flatnonzero(~has_failed)
        failed = np.flatnonzero(has_failed)
        rest = pool.part(usable, pool.ranks[usable])
        others = _removals(rest, keep, rule, seed, scores[:, usable], in_order)
        room_for_failed = max(keep - len(usable), 0)
        return np.concatenate([failed[room_for_failed:], usable[others]])
    if not in_order:
        shortcut = survival_in_plane(pool.points, keep, rule, maximise=False)
        if shortcut is not None:
            ranks, stays = shortcut
            # By a host's own dominance, a front can hold points that dominate each other by ours.
            if not ranks.any():
                return np.flatnonzero(~stays)
    return removal_order(pool, keep, rule, seed, scores=scores)


def mean_distances(costs: Floats, fronts: Cut) -> list[float]:
    """Return each row's crowding distance, averaged over the objectives as the hosts do.

    Those who stay are measured among themselves, and the others in their whole front.
    """
    rows = fronts.rows
    ranks = fronts.ranks
    stays = fronts.stays
    # The survivors of the fronts from the first that was cut are measured again, as more fronts.
    first_cut_rank = ranks[~stays].min(initial=ranks[-1])
    again = np.flatnonzero(stays & (ranks >= first_cut_rank))
    starts_front = np.diff(ranks[again], prepend=-1) > 0
    further_ranks = ranks[-1] + starts_front.cumsum()
    all_ranks = np.concatenate([ranks, further_ranks])
    points = costs[np.concatenate([rows, rows[again]])]

    distances = distances_within(points, all_ranks, ranges_of_fronts(points, all_ranks))
    distances[again] = distances[len(rows) :]
    has_failed = np.isnan(points).any(axis=1)
    distances[has_failed] = 0
    means: list[float] = (distances[: len(rows)] / costs.shape[1]).tolist()
    return means


def finite(costs: Floats) -> Floats:
    """Move each infinite value to just beyond the finite ones, which keeps every dominance."""
    is_finite = np.abs(costs) <= MAX_MAGNITUDE
    if is_finite.all():
        return costs
    costs = costs.copy()
    for column, usable in zip(costs.T, is_finite.T, strict=True):
        values = column[usable] if usable.any() else np.zeros(1)
        low = values.min()
        high = values.max()
        mean_step = (high - low) / len(column)
        rounding_room = 1e-9 * max(abs(low), abs(high))
        margin = (mean_step + rounding_room) or 1.0
        np.clip(column, low - margin, high + margin, out=column)
    return costs
