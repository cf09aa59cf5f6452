"""Non-dominated sorting of a whole pool: a sort by the objectives, then one sweep. O(N log N)."""

from sim.arrays import Integers
from sim.kernel.compiling import by_path, compiled, inlined
from sim.kernel.memory.fronts import head_of, join_point, link, new_point, open_front
from sim.kernel.paths.line import front
from sim.kernel.paths.steps import sort_pool
from sim.kernel.state import MEMBER_BITS, NONE, State


@inlined
def _first_front_below(state: State, f2: float) -> int:
    """All points so far have at least this f1, so a front dominates it if it reaches this f2."""
    low = 0
    high = state.fronts[0].count
    while low < high:
        middle = (low + high) >> 1
        if state.points[state.points[head_of(middle)].right].f2 >= f2:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def _sort_into_fronts(state: State, oldest_first: Integers) -> None:
    """Build the fronts afresh from these members."""
    fronts = state.fronts[0]
    points = state.points
    fronts.count = 0
    fronts.unused_point = fronts.first_point
    fronts.freed_point = NONE
    sort_pool(state, oldest_first)
    previous_key = -1
    point_id = NONE
    for entry in state.scratch.order[: len(oldest_first)]:
        key = entry >> MEMBER_BITS
        member_id = entry & ((1 << MEMBER_BITS) - 1)
        if key == previous_key:
            join_point(state, member_id, point_id)
            continue
        previous_key = key
        rank = _first_front_below(state, state.members[member_id].f2)
        if rank == fronts.count:
            open_front(state)
        point_id = new_point(state, member_id)
        points[point_id].rank = rank
        link(points, point_id, points[head_of(rank)].right)
        link(points, head_of(rank), point_id)
        state.front_sizes[rank] += 1


@inlined
def _sort_slots(state: State) -> None:
    _sort_into_fronts(state, state.slots)


sort_into_fronts = by_path(_sort_into_fronts, line=front.build_front)
# For a pool of parents and offspring. On the line the parents' front is still there.
rank_pool = by_path(_sort_slots, line=front.add_offspring)
