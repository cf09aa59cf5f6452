"""Crowding distances as integer keys, read from the fronts in constant time."""

import numpy as np

from sim.arrays import Floats, Integers, Record, Records
from sim.kernel.compiler import by_path, entry_point, inlined
from sim.kernel.fronts import head_of, rank_of, tail_of
from sim.kernel.state import INFINITE, NONE, State

Weights = tuple[float, float]
# A real range is this many units of a key: fine, but coarser than the errors of rounding.
KEY_UNITS = 2.0**44
# Narrower ranges would make a weight infinite.
TINY = 1e-280


@inlined
def _ranges(points: Records, rank: int) -> tuple[float, float]:
    first, last = points[points[head_of(rank)].right], points[points[tail_of(rank)].left]
    return last.f1 - first.f1, first.f2 - last.f2


@inlined
def _whole_weights(state: State, rank: int) -> Weights:
    range1, range2 = _ranges(state.points, rank)
    if range1 == range2:
        return min(range1, 1), min(range1, 1)
    return range2, range1


@inlined
def _real_weights(state: State, rank: int) -> Weights:
    range1, range2 = _ranges(state.points, rank)
    return KEY_UNITS / max(range1, TINY), KEY_UNITS / max(range2, TINY)


# Factors in the proportion 1/range of f1 : 1/range of f2. On the lattice they keep keys exact.
front_weights = by_path(_whole_weights, _real_weights)


@inlined
def crowding_key(points: Records, member: Record, weights: Weights) -> int:
    """The member's current crowding distance, times a factor common to its front.

    Both objectives list a point's copies oldest first. So the oldest gets the steps up to the
    point, the youngest gets the steps beyond it, and those between get nothing.
    """
    point = points[member.point]
    left, right = points[point.left], points[point.right]
    oldest, youngest = member.older == NONE, member.younger == NONE
    if (left.copies == 0) | (right.copies == 0):
        no_range = left.copies == right.copies and point.copies > 2
        return INFINITE if (oldest or youngest) and not no_range else 0
    up_to = (point.f1 - left.f1) * weights[0] + (point.f2 - right.f2) * weights[1]
    beyond = (right.f1 - point.f1) * weights[0] + (left.f2 - point.f2) * weights[1]
    return int(oldest * up_to + youngest * beyond)


@inlined
def current_key(state: State, member: Record) -> int:
    return crowding_key(state.points, member, front_weights(state, rank_of(state, member)))


@entry_point
def read_crowding(state: State, ranks: Integers, distances: Floats) -> None:
    """Fill in each seat's rank and up-to-date crowding distance."""
    for seat in range(len(ranks)):
        member = state.members[state.seats[seat]]
        rank, key = rank_of(state, member), current_key(state, member)
        factor = front_weights(state, rank)[0] * _ranges(state.points, rank)[0]
        ranks[seat] = rank
        distances[seat] = np.inf if key == INFINITE else key / max(factor, 1)
