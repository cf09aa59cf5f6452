"""The one front. Every f1 has its point for good, which is linked in while it has copies."""

from sim.arrays import Integers, Record
from sim.kernel.compiling import inlined
from sim.kernel.memory.fronts import head_of, link, open_front, tail_of
from sim.kernel.memory.machine import pick
from sim.kernel.state import FIRST_ON_LINE, NONE, State


@inlined
def _join(state: State, member_id: int) -> None:
    """Make the member the youngest copy of its point, which may have none yet."""
    member = state.members[member_id]
    point_id = FIRST_ON_LINE + member.f1
    point = state.points[point_id]
    is_first = point.copies == 0
    youngest = point.youngest
    state.members[pick(is_first, member_id, youngest)].younger = member_id
    member.point = point_id
    member.older = pick(is_first, NONE, youngest)
    member.younger = NONE
    point.oldest = pick(is_first, member_id, point.oldest)
    point.youngest = member_id
    point.copies += 1


@inlined
def build_front(state: State, oldest_first: Integers) -> None:
    points = state.points
    bits = state.settings[0].bits
    left = head_of(0)
    state.fronts[0].count = 0
    open_front(state)
    for f1 in range(bits + 1):
        point = points[FIRST_ON_LINE + f1]
        point.f1 = f1
        point.f2 = bits - f1
        point.copies = 0
    for member_id in oldest_first:
        _join(state, member_id)
    for point_id in range(FIRST_ON_LINE, FIRST_ON_LINE + bits + 1):
        if points[point_id].copies:
            link(points, left, point_id)
            left = point_id
    link(points, left, tail_of(0))
    state.front_sizes[0] = len(oldest_first)


@inlined
def locate(state: State, child: Record, parent: Record) -> tuple[int, int]:
    return 0, parent.point


@inlined
def _link_point(state: State, f1: int, start_id: int) -> None:
    """Between its neighbours, which are looked for from a point of the front: it may be itself."""
    points = state.points
    point_id = FIRST_ON_LINE + f1
    left = pick(start_id < point_id, start_id, points[start_id].left)
    right = pick(start_id > point_id, start_id, points[start_id].right)
    # Only a mutation of several bits can leap over a point.
    while points[right].f1 < f1:
        left = right
        right = points[right].right
    while points[left].f1 > f1:
        right = left
        left = points[left].left
    link(points, left, point_id)
    link(points, point_id, right)


@inlined
def insert(state: State, child_id: int, rank: int, near: int) -> bool:
    """Nobody is ever pushed into another front."""
    f1 = state.members[child_id].f1
    if state.points[FIRST_ON_LINE + f1].copies == 0:
        _link_point(state, f1, near)
    _join(state, child_id)
    state.front_sizes[0] += 1
    return False


@inlined
def add_offspring(state: State) -> None:
    """Each still has its parent's point. Linking a point again costs less than asking first."""
    for child_id in state.slots[state.settings[0].population :]:
        child = state.members[child_id]
        point_id = FIRST_ON_LINE + child.f1
        _link_point(state, child.f1, pick(state.points[point_id].copies > 0, point_id, child.point))
        _join(state, child_id)
    state.front_sizes[0] = len(state.slots)
