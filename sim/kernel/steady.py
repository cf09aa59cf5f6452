"""Survival selection of N from N + 1, by updating the fronts and the tree in place.

Most offspring are removed at once. So the keys that a newcomer changes wait in a short list,
and reach the tree only if it stays.
"""

from sim.arrays import Record
from sim.kernel.compiler import inlined
from sim.kernel.crowding import front_weights
from sim.kernel.fronts import head_of, remove_member
from sim.kernel.insertion import insert, locate
from sim.kernel.paths import update_gaps
from sim.kernel.random import below
from sim.kernel.state import NONE, NOT_IN_LAST_FRONT, State
from sim.kernel.tree import ROOT, leaf_of, rebuild_tree, removal_key, set_key, tied_seat


@inlined
def _refresh_key(state: State, member_id: int) -> None:
    fronts, member = state.fronts[0], state.members[member_id]
    key = removal_key(state, member, (fronts.weight1, fronts.weight2))
    state.scratch.changed[fronts.changed_count] = member_id
    fronts.changed_count += key != member.key
    member.key = key


@inlined
def _refresh_point(state: State, point_id: int) -> None:
    """Only a point's oldest and youngest copy have distances that depend on its neighbours."""
    point = state.points[point_id]
    if point.copies:
        _refresh_key(state, point.oldest)
        if point.copies > 1:
            _refresh_key(state, point.youngest)


@inlined
def _refresh_around_newcomer(state: State, child: Record) -> None:
    point = state.points[child.point]
    _refresh_point(state, child.point)
    if point.copies == 1:
        _refresh_point(state, point.left)
        _refresh_point(state, point.right)
    elif point.copies > 2:
        _refresh_key(state, child.older)


@inlined
def _weights_changed(state: State) -> bool:
    fronts = state.fronts[0]
    return bool(front_weights(state, fronts.count - 1) != (fronts.weight1, fronts.weight2))


@inlined
def _choose_victim(state: State) -> int:
    """A uniform choice among the smallest keys of the tree and of the waiting list.

    A newcomer only lowers keys, so a member that is in the tree with an outdated key is never
    counted twice: if that key is the tree's smallest, its new one is smaller still.
    """
    changed, root = state.scratch.changed, state.tree[ROOT]
    tied = state.scratch.tied
    smallest, tied_count = root.key, 0
    for place in range(state.fronts[0].changed_count):
        smallest = min(smallest, state.members[changed[place]].key)
    for place in range(state.fronts[0].changed_count):
        tied[tied_count] = changed[place]
        tied_count += state.members[changed[place]].key == smallest
    drawn = below(state.random, tied_count + root.ties * (root.key == smallest))
    if drawn < tied_count:
        return int(tied[drawn])
    return int(state.seats[tied_seat(state.tree, drawn - tied_count)])


@inlined
def take_seat(state: State, child_id: int, victim_id: int) -> None:
    """Both are still in the fronts."""
    if victim_id != child_id:
        victim, child = state.members[victim_id], state.members[child_id]
        update_gaps(state, child, 1)
        update_gaps(state, victim, -1)
        child.seat = victim.seat
        state.seats[child.seat], state.seats[state.rules[0].population] = child_id, victim_id


@inlined
def _replace(state: State, victim_id: int, child_id: int, tree_outdated: bool) -> None:
    """Give the victim's seat to the child, and bring the tree up to date."""
    fronts, victim, child = state.fronts[0], state.members[victim_id], state.members[child_id]
    point = state.points[victim.point]
    left, right = point.left, point.right
    take_seat(state, child_id, victim_id)
    remove_member(state, victim)
    if state.front_sizes[fronts.count - 1] == 0:
        fronts.count -= 1
        tree_outdated = True
    if tree_outdated or _weights_changed(state):
        rebuild_tree(state)
        return
    if point.copies == 0:
        _refresh_point(state, left)
        _refresh_point(state, right)
    elif (victim.older == NONE) | (victim.younger == NONE) | (point.copies == 2):
        _refresh_point(state, victim.point)
    set_key(state.tree, child.seat, child.key)
    for place in range(fronts.changed_count):
        if state.scratch.changed[place] not in (victim_id, child_id):
            member = state.members[state.scratch.changed[place]]
            set_key(state.tree, member.seat, member.key)


@inlined
def _turn_away(state: State, child_id: int) -> None:
    """Remove the child again; the tree still holds the keys from before it came."""
    remove_member(state, state.members[child_id])
    # The child is in the list too. Its seat is an old one, but its key no longer matters.
    for place in range(state.fronts[0].changed_count):
        member = state.members[state.scratch.changed[place]]
        member.key = state.tree[leaf_of(state.tree, member.seat)].key


@inlined
def admit_one(state: State, child_id: int, parent_id: int) -> int:
    """Add the child, remove a most crowded member of the last front, and return that member."""
    fronts, child = state.fronts[0], state.members[child_id]
    rank, place = locate(state, child, state.members[parent_id])
    if place == NONE:
        return child_id
    child.key, fronts.changed_count = NOT_IN_LAST_FRONT, 0
    reshaped = insert(state, child_id, rank, place) or _weights_changed(state)
    last = fronts.count - 1
    if state.front_sizes[last] == 1:
        victim_id = int(state.points[state.points[head_of(last)].right].oldest)
    else:
        if reshaped:
            rebuild_tree(state)
        if rank == last:
            _refresh_around_newcomer(state, child)
        victim_id = _choose_victim(state)
    if victim_id == child_id and not reshaped:
        _turn_away(state, child_id)
    else:
        _replace(state, victim_id, child_id, reshaped)
    return victim_id
