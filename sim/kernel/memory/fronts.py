"""The linked lists of fronts, points and members."""

from sim.arrays import Record, Records
from sim.kernel.compiling import by_path, inlined
from sim.kernel.memory.machine import pick
from sim.kernel.state import NONE, State


@inlined
def head_of(rank: int) -> int:
    """The sentinel left of a front. Sentinels, and only they, have no copies."""
    return 2 * rank


@inlined
def tail_of(rank: int) -> int:
    return 2 * rank + 1


@inlined
def link(points: Records, left: int, right: int) -> None:
    points[left].right = right
    points[right].left = left


@inlined
def open_front(state: State) -> None:
    """Add an empty last front. Its sentinels lie beyond all values, and so end every search."""
    rank = state.fronts[0].count
    below = state.settings[0].below
    beyond = state.settings[0].beyond
    head = state.points[head_of(rank)]
    tail = state.points[tail_of(rank)]
    head.f1 = below
    head.f2 = beyond
    tail.f1 = beyond
    tail.f2 = below
    link(state.points, head_of(rank), tail_of(rank))
    state.front_sizes[rank] = 0
    state.fronts[0].count += 1


@inlined
def new_point(state: State, member_id: int) -> int:
    """A point for this member alone, not yet in any front."""
    fronts = state.fronts[0]
    member = state.members[member_id]
    point_id: int = fronts.freed_point
    if point_id == NONE:
        point_id = fronts.unused_point
        fronts.unused_point += 1
    else:
        fronts.freed_point = state.points[point_id].right
    point = state.points[point_id]
    point.f1 = member.f1
    point.f2 = member.f2
    point.oldest = point.youngest = member_id
    point.copies = 1
    member.point = point_id
    member.older = NONE
    member.younger = NONE
    return point_id


@inlined
def join_point(state: State, member_id: int, point_id: int) -> None:
    """Add a member as the youngest copy of a point."""
    member = state.members[member_id]
    point = state.points[point_id]
    member.point = point_id
    member.older = point.youngest
    member.younger = NONE
    state.members[point.youngest].younger = member_id
    point.youngest = member_id
    point.copies += 1
    state.front_sizes[point.rank] += 1


@inlined
def _rank_of_point(state: State, member: Record) -> int:
    return int(state.points[member.point].rank)


@inlined
def _only_rank(state: State, member: Record) -> int:
    return 0


rank_of = by_path(_rank_of_point, line=_only_rank)


@inlined
def _free_point(state: State, point_id: int) -> None:
    state.points[point_id].right = state.fronts[0].freed_point
    state.fronts[0].freed_point = point_id


@inlined
def _keep_point(state: State, point_id: int) -> None:
    pass


_release_point = by_path(_free_point, line=_keep_point)


@inlined
def remove_member(state: State, member: Record) -> None:
    """Take a member out of its point, and the point out of its front if it was the last."""
    point = state.points[member.point]
    state.front_sizes[rank_of(state, member)] -= 1
    point.copies -= 1
    if point.copies == 0:
        link(state.points, point.left, point.right)
        _release_point(state, member.point)
        return
    # At an end of the list the member's own link is written, which spares a branch.
    older = member.older
    younger = member.younger
    state.members[pick(older == NONE, point.oldest, older)].younger = younger
    state.members[pick(younger == NONE, point.youngest, younger)].older = older
    point.oldest = pick(older == NONE, younger, point.oldest)
    point.youngest = pick(younger == NONE, older, point.youngest)
