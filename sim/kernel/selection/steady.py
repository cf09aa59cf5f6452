"""Survival selection of N from N + 1, by updating the fronts and the tree in place.

Most offspring are removed at once. So the keys that a newcomer lowers are only held against the
tree's smallest, and are written there if it stays.
"""

from collections.abc import Callable

from sim.arrays import Record
from sim.kernel.compiling import inlined
from sim.kernel.keys.crowding import front_weights
from sim.kernel.keys.tree import ROOT, rebuild_tree, removal_keys, set_key, tied_slot
from sim.kernel.memory.fronts import head_of, remove_member
from sim.kernel.memory.machine import pick
from sim.kernel.memory.random import below
from sim.kernel.paths.steps import give_genome, insert, locate, update_gaps
from sim.kernel.state import NONE, NOT_IN_LAST_FRONT, State

# The smallest key so far, and how many members in `scratch.tied` have just been lowered to it.
Lowest = tuple[int, int]
# What to do with a member's new key.
Visit = Callable[[State, int, int, Lowest], Lowest]
UNUSED = (0, 0)


@inlined
def _note_key(state: State, member_id: int, key: int, lowest: Lowest) -> Lowest:
    smallest = min(lowest[0], key)
    count = pick(key < lowest[0], 0, lowest[1])
    state.scratch.tied[count] = member_id
    is_lowered = key != state.slot_keys[state.members[member_id].slot]
    return smallest, count + ((key == smallest) & is_lowered)


@inlined
def _write_key(state: State, member_id: int, key: int, lowest: Lowest) -> Lowest:
    slot = state.members[member_id].slot
    if key != state.slot_keys[slot]:
        set_key(state, slot, key)
    return lowest


@inlined
def _visit_point(state: State, point_id: int, visit: Visit, lowest: Lowest) -> Lowest:
    """Only a point's oldest and youngest copy have distances that depend on its neighbours."""
    point = state.points[point_id]
    fronts = state.fronts[0]
    if point.copies:
        of_oldest, of_youngest = removal_keys(state, point, (fronts.weight1, fronts.weight2))
        lowest = visit(state, point.oldest, of_oldest, lowest)
        if point.copies > 1:
            lowest = visit(state, point.youngest, of_youngest, lowest)
    return lowest


@inlined
def _visit_around(state: State, child: Record, visit: Visit, lowest: Lowest) -> Lowest:
    """The newcomer, and the members whose keys it can have lowered."""
    point = state.points[child.point]
    lowest = _visit_point(state, child.point, visit, lowest)
    if point.copies == 1:
        lowest = _visit_point(state, point.left, visit, lowest)
        lowest = _visit_point(state, point.right, visit, lowest)
    elif point.copies > 2:
        lowest = visit(state, child.older, 0, lowest)
    return lowest


@inlined
def _weights_changed(state: State) -> bool:
    fronts = state.fronts[0]
    return bool(front_weights(state, fronts.count - 1) != (fronts.weight1, fronts.weight2))


@inlined
def _choose_victim(state: State, child: Record, is_in_last_front: bool) -> int:
    """A uniform choice among the smallest keys of the tree and of those that the child lowers.

    A member that is in the tree with an outdated key is never counted twice: if that key is the
    tree's smallest, its new one is smaller still.
    """
    root = state.tree[ROOT]
    smallest = root.key
    lowered = 0
    if is_in_last_front:
        smallest, lowered = _visit_around(state, child, _note_key, (smallest, lowered))
    drawn = below(state.random, lowered + root.ties * (root.key == smallest))
    if drawn < lowered:
        return int(state.scratch.tied[drawn])
    return int(state.slots[tied_slot(state.tree, drawn - lowered)])


@inlined
def take_slot(state: State, child_id: int, victim_id: int) -> None:
    """Both are still in the fronts."""
    if victim_id != child_id:
        victim = state.members[victim_id]
        child = state.members[child_id]
        give_genome(state, child_id)
        update_gaps(state, child, 1)
        update_gaps(state, victim, -1)
        child.slot, victim.slot = victim.slot, child.slot
        state.slots[child.slot] = child_id
        state.slots[victim.slot] = victim_id


@inlined
def _replace(state: State, victim_id: int, child_id: int, rank: int, tree_outdated: bool) -> None:
    """Give the victim's slot to the child, and bring the tree up to date."""
    fronts = state.fronts[0]
    victim = state.members[victim_id]
    child = state.members[child_id]
    point = state.points[victim.point]
    left = point.left
    right = point.right
    take_slot(state, child_id, victim_id)
    remove_member(state, victim)
    if point.copies == 0:
        is_front_gone = state.front_sizes[fronts.count - 1] == 0
        fronts.count -= is_front_gone
        tree_outdated = tree_outdated or is_front_gone or _weights_changed(state)
    if tree_outdated:
        rebuild_tree(state)
        return
    if point.copies == 0:
        _visit_point(state, left, _write_key, UNUSED)
        _visit_point(state, right, _write_key, UNUSED)
    elif (victim.older == NONE) | (victim.younger == NONE) | (point.copies == 2):
        _visit_point(state, victim.point, _write_key, UNUSED)
    if rank == fronts.count - 1:
        _visit_around(state, child, _write_key, UNUSED)
    else:
        _write_key(state, child_id, NOT_IN_LAST_FRONT, UNUSED)


@inlined
def admit_one(state: State, child_id: int, parent_id: int) -> int:
    """Add the child, remove a most crowded member of the last front, and return that member."""
    fronts = state.fronts[0]
    child = state.members[child_id]
    rank, place = locate(state, child, state.members[parent_id])
    if place == NONE:
        return child_id
    reshaped = insert(state, child_id, rank, place) or (
        child.older == NONE and _weights_changed(state)
    )
    last = fronts.count - 1
    if state.front_sizes[last] == 1:
        victim_id = int(state.points[state.points[head_of(last)].right].oldest)
    else:
        if reshaped:
            rebuild_tree(state)
        victim_id = _choose_victim(state, child, rank == last)
        reshaped &= victim_id == child_id
    if victim_id == child_id and not reshaped:
        remove_member(state, child)
    elif (victim_id == child.older) & (state.points[child.point].copies == 2):
        # The child takes over from its only copy, which changes no key.
        take_slot(state, child_id, victim_id)
        remove_member(state, state.members[victim_id])
    else:
        _replace(state, victim_id, child_id, rank, reshaped)
    return victim_id
