"""Crowding distances as integer keys, read from the fronts in constant time."""

import numpy as np

from sim.arrays import Floats, Integers, Record, Records
from sim.kernel.compiling import by_path, entry_point, inlined
from sim.kernel.memory.fronts import head_of, rank_of, tail_of
from sim.kernel.memory.machine import pick
from sim.kernel.state import FIRST_ON_LINE, INFINITE, NONE, State

Weights = tuple[float, float]
# Of a point's oldest and its youngest copy.
EndKeys = tuple[int, int]
# A real range is this many units of a key: fine, but coarser than the errors of rounding.
KEY_UNITS = 2.0**44
# Narrower ranges would make a weight infinite.
TINY = 1e-280


@inlined
def _ranges(points: Records, rank: int) -> tuple[float, float]:
    first = points[points[head_of(rank)].right]
    last = points[points[tail_of(rank)].left]
    return last.f1 - first.f1, first.f2 - last.f2


@inlined
def _whole_weights(state: State, rank: int) -> Weights:
    range1, range2 = _ranges(state.points, rank)
    if range1 == range2:
        return min(range1, 1), min(range1, 1)
    return range2, range1


@inlined
def _line_weights(state: State, rank: int) -> Weights:
    has_range = int(state.points[head_of(0)].right != state.points[tail_of(0)].left)
    return has_range, has_range


@inlined
def _real_weights(state: State, rank: int) -> Weights:
    range1, range2 = _ranges(state.points, rank)
    return KEY_UNITS / max(range1, TINY), KEY_UNITS / max(range2, TINY)


# Factors in the proportion 1/range of f1 : 1/range of f2. Whole ones keep keys exact.
front_weights = by_path(_whole_weights, line=_line_weights, real=_real_weights)


@inlined
def _outermost_keys(point: Record, is_only_point: bool) -> EndKeys:
    key = 0 if is_only_point and point.copies > 2 else INFINITE
    return key, key


@inlined
def _weighted_keys(state: State, point: Record, weights: Weights) -> EndKeys:
    """Both objectives list a point's copies oldest first. So the oldest gets the steps up to the
    point, the youngest gets the steps beyond it, and a lone member gets both."""
    left = state.points[point.left]
    right = state.points[point.right]
    if (left.copies == 0) | (right.copies == 0):
        return _outermost_keys(point, left.copies == right.copies)
    up_to = (point.f1 - left.f1) * weights[0] + (point.f2 - right.f2) * weights[1]
    beyond = (right.f1 - point.f1) * weights[0] + (left.f2 - point.f2) * weights[1]
    is_lone = point.copies == 1
    return int(up_to + is_lone * beyond), int(is_lone * up_to + beyond)


@inlined
def _line_keys(state: State, point: Record, weights: Weights) -> EndKeys:
    """Here either pair of steps adds up to the gap between the point's neighbours."""
    left = int(np.int64(point.left))
    right = int(np.int64(point.right))
    if min(left, right) < FIRST_ON_LINE:
        return _outermost_keys(point, max(left, right) < FIRST_ON_LINE)
    key = (right - left) << (point.copies == 1)
    return key, key


crowding_keys = by_path(_weighted_keys, line=_line_keys)


@inlined
def own_key(member: Record, keys: EndKeys) -> int:
    """Copies between the oldest and the youngest have no room at all."""
    return pick(member.older == NONE, keys[0], pick(member.younger == NONE, keys[1], 0))


@inlined
def crowding_key(state: State, member: Record, weights: Weights) -> int:
    """The member's current crowding distance, times a factor common to its front."""
    return own_key(member, crowding_keys(state, state.points[member.point], weights))


@inlined
def current_key(state: State, member: Record) -> int:
    return crowding_key(state, member, front_weights(state, rank_of(state, member)))


@entry_point
def read_crowding(state: State, ranks: Integers, distances: Floats) -> None:
    """Fill in each slot's rank and up-to-date crowding distance."""
    for slot in range(len(ranks)):
        member = state.members[state.slots[slot]]
        rank = rank_of(state, member)
        key = current_key(state, member)
        factor = front_weights(state, rank)[0] * _ranges(state.points, rank)[0]
        ranks[slot] = rank
        distances[slot] = np.inf if key == INFINITE else key / max(factor, 1)
