"""Non-dominated sorting of one newcomer, which leaves the rest of the fronts in place."""

from sim.arrays import Record, Records
from sim.kernel.compiling import compiled, inlined
from sim.kernel.memory.fronts import head_of, join_point, link, new_point, open_front
from sim.kernel.state import NONE, State


@inlined
def _first_reaching(points: Records, start: int, f1: float) -> int:
    """The leftmost point of `start`'s front with at least this f1, or the front's tail."""
    while points[start].f1 >= f1:
        start = points[start].left
    while points[start].f1 < f1:
        start = points[start].right
    return start


@inlined
def locate(state: State, child: Record, parent: Record) -> tuple[int, int]:
    """The child's rank, and the point that it equals or stands left of.

    The point is NONE if every front dominates the child.
    """
    home = state.points[parent.point]
    if child.f1 == parent.f1 and child.f2 == parent.f2:
        return home.rank, parent.point
    worse_than_parent = (child.f1 <= parent.f1) & (child.f2 <= parent.f2)
    for rank in range(home.rank + 1 if worse_than_parent else 0, state.fronts[0].count):
        # Mutation moves little, so the search is short from the parent.
        start = parent.point if rank == home.rank else head_of(rank)
        place = _first_reaching(state.points, start, child.f1)
        rival = state.points[place]
        if rival.f2 < child.f2 or (rival.f1 == child.f1 and rival.f2 == child.f2):
            return rank, place
    return state.fronts[0].count, NONE


@inlined
def insert(state: State, child_id: int, rank: int, place: int) -> bool:
    """Put the child where `locate` said. True if that pushed others into later fronts."""
    points = state.points
    child = state.members[child_id]
    if points[place].f1 == child.f1 and points[place].f2 == child.f2:
        join_point(state, child_id, place)
        return False
    point_id = new_point(state, child_id)
    left = points[place].left
    if points[place].f1 == child.f1 or points[left].f2 <= child.f2:
        _push_down(state, point_id, rank)
        return True
    points[point_id].rank = rank
    link(points, left, point_id)
    link(points, point_id, place)
    state.front_sizes[rank] += 1
    return False


@compiled
def _push_down(state: State, point_id: int, rank: int) -> None:
    """In two objectives, what a stretch of points dominates in a front is again one stretch."""
    points = state.points
    first = last = point_id
    arrived_from_above = False
    while True:
        if rank == state.fronts[0].count:
            open_front(state)
        right = _first_reaching(points, head_of(rank), points[last].f1)
        right = points[right].right if points[right].f1 == points[last].f1 else right
        left = points[right].left
        while points[left].f2 <= points[first].f2:
            left = points[left].left
        first_displaced = points[left].right
        last_displaced = points[right].left
        link(points, left, first)
        link(points, last, right)
        while first != right:
            points[first].rank = rank
            state.front_sizes[rank] += points[first].copies
            if arrived_from_above:
                state.front_sizes[rank - 1] -= points[first].copies
            first = points[first].right
        if first_displaced == right:
            return
        first = first_displaced
        last = last_displaced
        rank += 1
        arrived_from_above = True
