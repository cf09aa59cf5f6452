"""SPEA2 (Zitzler, Laumanns and Thiele, 2001), with one offspring a selection.

While no member is dominated, the tree holds the start of each point's list of distances, at the
slot of its oldest member. Only points whose starts tie for the smallest are compared in full.
"""

from sim.arrays import Integers, Record, Records
from sim.kernel.compiling import compiled, entry_point, inlined
from sim.kernel.keys.distances import (
    Scale,
    compare_lists,
    kth_distance,
    next_ring,
    pool_scale,
    start_walk,
)
from sim.kernel.keys.strength import RAW_FITNESS, measure_fitness
from sim.kernel.keys.tree import ROOT, merge_all, set_key, tied_slot
from sim.kernel.loops.nsga2 import steady_loop
from sim.kernel.memory.fronts import head_of, open_front, rank_of, remove_member, tail_of
from sim.kernel.memory.random import below
from sim.kernel.paths.steps import insert, locate
from sim.kernel.selection.steady import take_slot
from sim.kernel.state import NONE, NOT_IN_LAST_FRONT, State

COUNT_BITS = 8
DISTANCE_BITS = 19
MOST_MEMBERS = (1 << COUNT_BITS) - 1
LONGEST = (1 << DISTANCE_BITS) - 1
# A key holds so many rings, and so depends on so many points to either side.
KEY_REACH = 2


@inlined
def _key(points: Records, point: Record, scale: Scale) -> int:
    """The start of the list, packed in dictionary order: its zeros, then each ring's distance and
    members. After a field that cannot hold its value, the others are constant."""
    key = max(MOST_MEMBERS - point.copies, 0)
    is_exact = point.copies < MOST_MEMBERS
    walk = start_walk(point)
    for _ in range(KEY_REACH):
        distance, members, walk = next_ring(points, point, walk, scale)
        rounded = int(min(distance, LONGEST))
        key = key << DISTANCE_BITS | (rounded if is_exact else 0)
        was_exact = is_exact
        is_exact = is_exact and rounded == distance and rounded < LONGEST
        fewer = max(MOST_MEMBERS - members, 0) if is_exact else MOST_MEMBERS * was_exact
        key = key << COUNT_BITS | fewer
        is_exact = is_exact and members < MOST_MEMBERS
    return int(key)


@inlined
def _stretch_around(points: Records, left: int, right: int) -> tuple[int, int]:
    """From the points beside a change: the first whose key it affects, and the first beyond."""
    for _ in range(KEY_REACH):
        left = points[left].left if points[left].copies else left
        right = points[right].right if points[right].copies else right
    return points[left].right, right


@inlined
def _key_stretch(state: State, left: int, right: int, scale: Scale) -> None:
    first, end = _stretch_around(state.points, left, right)
    while first != end:
        point = state.points[first]
        set_key(state, state.members[point.oldest].slot, _key(state.points, point, scale))
        first = point.right


@compiled
def _key_all(state: State, scale: Scale) -> None:
    for slot in range(state.settings[0].population):
        member = state.members[state.slots[slot]]
        key = _key(state.points, state.points[member.point], scale)
        state.slot_keys[slot] = key if member.older == NONE else NOT_IN_LAST_FRONT
    merge_all(state)
    state.fronts[0].weight1, state.fronts[0].weight2 = scale


@inlined
def _note_if_smallest(state: State, point_id: int, tied_count: int, scale: Scale) -> int:
    """Keep the points with the smallest list so far in `scratch.tied`. Return their number."""
    points = state.points
    tied = state.scratch.tied
    order = compare_lists(points, points[point_id], points[tied[0]], scale) if tied_count else -1
    if order > 0:
        return tied_count
    if order < 0:
        tied_count = 0
    tied[tied_count] = point_id
    return tied_count + 1


@inlined
def _most_crowded(state: State, first: int, end: int, scale: Scale) -> int:
    """A newcomer has lowered the keys from `first` to before `end`; the tree has all others."""
    points = state.points
    root = state.tree[ROOT]
    keys = state.scratch.order
    smallest = root.key
    point_id = first
    count = 0
    while point_id != end:
        keys[count] = _key(points, points[point_id], scale)
        smallest = min(smallest, keys[count])
        point_id = points[point_id].right
        count += 1
    tied_count = 0
    point_id = first
    for place in range(count):
        if keys[place] == smallest:
            tied_count = _note_if_smallest(state, point_id, tied_count, scale)
        point_id = points[point_id].right
    for index in range(root.ties * (root.key == smallest)):
        point_id = state.members[state.slots[tied_slot(state.tree, index)]].point
        if not points[first].f1 <= points[point_id].f1 < points[end].f1:
            tied_count = _note_if_smallest(state, point_id, tied_count, scale)
    return tied_count


@compiled
def _worst_dominated(state: State, scale: Scale) -> int:
    """Put the points with the largest raw fitness, and of those the densest, in `scratch.tied`."""
    points = state.points
    tied = state.scratch.tied
    fitness = state.scratch.fitness
    tied[0] = points[head_of(1)].right
    if state.fronts[0].count == 2 and points[tied[0]].right == tail_of(1):
        return 1
    measure_fitness(state)
    worst = 0
    count = 0
    for rank in range(1, state.fronts[0].count):
        point_id = points[head_of(rank)].right
        while points[point_id].copies:
            if fitness[point_id, RAW_FITNESS] >= worst:
                if fitness[point_id, RAW_FITNESS] > worst:
                    count = 0
                worst = fitness[point_id, RAW_FITNESS]
                tied[count] = point_id
                count += 1
            point_id = points[point_id].right
    if count == 1:
        return 1
    least = 0.0
    tied_count = 0
    for point_id in tied[:count]:
        distance = kth_distance(state, points[point_id], scale)
        if tied_count == 0 or distance <= least:
            if distance < least:
                tied_count = 0
            least = distance
            tied[tied_count] = point_id
            tied_count += 1
    return tied_count


@inlined
def _draw_member(state: State, tied_count: int) -> int:
    """Uniformly among the members of the points in `scratch.tied`."""
    points = state.points
    tied = state.scratch.tied
    members = 0
    place = 0
    for point_id in tied[:tied_count]:
        members += points[point_id].copies
    drawn = below(state.random, members)
    while drawn >= points[tied[place]].copies:
        drawn -= points[tied[place]].copies
        place += 1
    point = points[tied[place]]
    member_id = point.oldest
    # Among very many copies, guessing a slot is quicker than walking to the one drawn.
    if point.copies**2 > 16 * len(state.slots):
        while True:
            member_id = state.slots[below(state.random, len(state.slots))]
            if state.members[member_id].point == tied[place]:
                return int(member_id)
    for _ in range(drawn):
        member_id = state.members[member_id].younger
    return int(member_id)


@inlined
def admit_one(state: State, child_id: int, parent_id: int) -> int:
    """Add the child, remove the member that SPEA2 likes least, and return that member."""
    points = state.points
    fronts = state.fronts[0]
    child = state.members[child_id]
    rank, place = locate(state, child, state.members[parent_id])
    if place == NONE and fronts.count == 1:
        return child_id
    scale = pool_scale(state, child)
    if place == NONE:
        open_front(state)
        place = tail_of(rank)
    if fronts.count == 1 and not (
        fronts.tree_is_keyed and scale == (fronts.weight1, fronts.weight2)
    ):
        _key_all(state, scale)
    insert(state, child_id, rank, place)
    fronts.fitness_is_known = False
    first, end = _stretch_around(points, points[child.point].left, points[child.point].right)
    fronts.tree_is_keyed = fronts.count == 1
    tied_count = (
        _most_crowded(state, first, end, scale)
        if fronts.count == 1
        else _worst_dominated(state, scale)
    )
    victim_id = _draw_member(state, tied_count)

    victim = state.members[victim_id]
    left = points[victim.point].left
    right = points[victim.point].right
    take_slot(state, child_id, victim_id)
    remove_member(state, victim)
    fronts.fitness_is_known = False
    fronts.count -= state.front_sizes[fronts.count - 1] == 0
    if fronts.tree_is_keyed and victim_id != child_id:
        set_key(state, child.slot, NOT_IN_LAST_FRONT)
        _key_stretch(state, left, right, scale)
        _key_stretch(state, points[child.point].left, points[child.point].right, scale)
    return victim_id


@inlined
def wins(state: State, challenger: Record, holder: Record) -> bool:
    """By smaller raw fitness, then by larger k-th distance."""
    if challenger.point == holder.point:
        return False
    if (rank_of(state, challenger) == 0) != (rank_of(state, holder) == 0):
        return rank_of(state, challenger) == 0
    if rank_of(state, holder):
        measure_fitness(state)
        fitness = state.scratch.fitness
        lead = fitness[holder.point, RAW_FITNESS] - fitness[challenger.point, RAW_FITNESS]
        if lead:
            return bool(lead > 0)
    scale = pool_scale(state, holder)
    room = kth_distance(state, state.points[challenger.point], scale)
    return room > kth_distance(state, state.points[holder.point], scale)


@entry_point
def run(state: State, until: int, stop_at_extremes: bool, log: Integers) -> None:
    steady_loop(state, until, stop_at_extremes, log, wins, admit_one)
