"""A point's rising list of distances to all other members, read without building it.

Along a front of two objectives distances only grow. So the list is a merge of two walks, one to
the left and one to the right. All distances here are squared.
"""

import numpy as np

from sim.arrays import Record, Records
from sim.kernel.compiler import compiled, inlined
from sim.kernel.fronts import head_of
from sim.kernel.state import State

# Where the two walks stand.
Walk = tuple[int, int]


@inlined
def _distance(one: Record, other: Record) -> float:
    if other.copies == 0:
        return np.inf
    return float(other.f1 - one.f1) ** 2 + float(other.f2 - one.f2) ** 2


@inlined
def start_walk(point: Record) -> Walk:
    return point.left, point.right


@inlined
def next_ring(points: Records, point: Record, walk: Walk) -> tuple[float, int, Walk]:
    """The next larger distance and how many members lie at it; infinity and 0 after the last."""
    left_id, right_id = walk
    left, right = points[left_id], points[right_id]
    to_left, to_right = _distance(point, left), _distance(point, right)
    members = 0
    if to_left <= to_right and left.copies:
        members, left_id = members + left.copies, left.left
    if to_right <= to_left and right.copies:
        members, right_id = members + right.copies, right.right
    return min(to_left, to_right), members, (left_id, right_id)


@compiled
def compare_lists(points: Records, one: Record, other: Record) -> int:
    """Below 0 if the first point's list is first in dictionary order, and 0 if they are equal."""
    if one.copies != other.copies:
        return int(other.copies - one.copies)
    walk, other_walk = start_walk(one), start_walk(other)
    while True:
        distance, members, walk = next_ring(points, one, walk)
        other_distance, other_members, other_walk = next_ring(points, other, other_walk)
        if distance != other_distance:
            return -1 if distance < other_distance else 1
        if members != other_members or members == 0:
            return other_members - members


@compiled
def kth_distance(state: State, point: Record) -> float:
    """For k = ⌊√(N + 1)⌋, among the members of all fronts."""
    points, distance = state.points, 0.0
    wanted = int(np.sqrt(state.rules[0].population + 1)) - (point.copies - 1)
    walk = start_walk(point)
    while wanted > 0 and distance < np.inf:
        if state.fronts[0].count == 1:
            distance, members, walk = next_ring(points, point, walk)
        else:
            distance, members = _ring_beyond(state, point, distance)
        wanted -= members
    return distance


@inlined
def _ring_beyond(state: State, point: Record, radius: float) -> tuple[float, int]:
    nearest, members = np.inf, 0
    for rank in range(state.fronts[0].count):
        other = state.points[state.points[head_of(rank)].right]
        while other.copies:
            distance = _distance(point, other)
            if radius < distance <= nearest:
                members = other.copies + members * (distance == nearest)
                nearest = distance
            other = state.points[other.right]
    return nearest, members
