"""A point's rising list of distances to all other members, read without building it.

Along a front of two objectives distances only grow. So the list is a merge of two walks, one to
the left and one to the right. All distances here are squared.
"""

import numpy as np

from sim.arrays import Floats, Record, Records
from sim.kernel.compiling import by_path, compiled, inlined
from sim.kernel.keys.crowding import TINY
from sim.kernel.memory.fronts import head_of, tail_of
from sim.kernel.state import RealState, State

# Where the two walks stand.
Walk = tuple[int, int]
Scale = tuple[float, float]
UNITS_A_MEMBER = 128.0
BITS_UNIT = 16.0


@inlined
def _as_they_are(state: State, newcomer: Record) -> Scale:
    return 1.0, 1.0


@inlined
def _by_ranges(state: RealState, newcomer: Record) -> Scale:
    if state.variables.shape[1] == 0:
        return BITS_UNIT, BITS_UNIT
    low1 = low2 = np.inf
    high1 = high2 = -np.inf
    for rank in range(state.fronts[0].count + 1):
        if rank < state.fronts[0].count:
            first = state.members[state.points[state.points[head_of(rank)].right].oldest]
            last = state.members[state.points[state.points[tail_of(rank)].left].oldest]
        else:
            first = last = newcomer
        if first.violation == 0:
            low1 = min(low1, first.f1)
            high1 = max(high1, last.f1)
            low2 = min(low2, last.f2)
            high2 = max(high2, first.f2)
    units = UNITS_A_MEMBER * state.settings[0].population
    range1 = high1 - low1 if high1 > low1 + TINY else np.inf
    range2 = high2 - low2 if high2 > low2 + TINY else np.inf
    return units / range1, units / range2


# Factors for both objectives, for the population and one more member. Those of real variables are
# divided by the feasible members' ranges. A common factor makes usual distances large numbers.
pool_scale = by_path(_as_they_are, real=_by_ranges)


@inlined
def _distance(one: Record, other: Record, scale: Scale) -> float:
    if other.copies == 0:
        return np.inf
    return float(((other.f1 - one.f1) * scale[0]) ** 2 + ((other.f2 - one.f2) * scale[1]) ** 2)


@inlined
def start_walk(point: Record) -> Walk:
    return point.left, point.right


@inlined
def next_ring(points: Records, point: Record, walk: Walk, scale: Scale) -> tuple[float, int, Walk]:
    """The next larger distance and how many members lie at it; infinity and 0 after the last."""
    left_id, right_id = walk
    left = points[left_id]
    right = points[right_id]
    to_left = _distance(point, left, scale)
    to_right = _distance(point, right, scale)
    members = 0
    if to_left <= to_right and left.copies:
        members += left.copies
        left_id = left.left
    if to_right <= to_left and right.copies:
        members += right.copies
        right_id = right.right
    return min(to_left, to_right), members, (left_id, right_id)


@compiled
def compare_lists(points: Records, one: Record, other: Record, scale: Scale) -> int:
    """Below 0 if the first point's list is first in dictionary order, and 0 if they are equal."""
    if one.copies != other.copies:
        return int(other.copies - one.copies)
    walk = start_walk(one)
    other_walk = start_walk(other)
    while True:
        distance, members, walk = next_ring(points, one, walk, scale)
        other_distance, other_members, other_walk = next_ring(points, other, other_walk, scale)
        if distance != other_distance:
            return -1 if distance < other_distance else 1
        if members != other_members or members == 0:
            return other_members - members


@compiled
def kth_distance(state: State, point: Record, scale: Scale) -> float:
    """For k = ⌊√(N + 1)⌋, among the members of all fronts."""
    points = state.points
    nearest = state.scratch.nearest
    walk = start_walk(point)
    distance = 0.0
    members = point.copies - 1
    for place in range(len(nearest)):
        if members == 0 and distance < np.inf:
            distance, members, walk = next_ring(points, point, walk, scale)
        nearest[place] = distance
        members -= 1
    for rank in range(state.fronts[0].count):
        other = points[points[head_of(rank)].right]
        while rank != point.rank and other.copies:
            _merge_in(nearest, _distance(point, other, scale), other.copies)
            other = points[other.right]
    return float(nearest[-1])


@inlined
def _merge_in(nearest: Floats, distance: float, members: int) -> None:
    while members and distance < nearest[-1]:
        place = len(nearest) - 1
        while place and nearest[place - 1] > distance:
            nearest[place] = nearest[place - 1]
            place -= 1
        nearest[place] = distance
        members -= 1
