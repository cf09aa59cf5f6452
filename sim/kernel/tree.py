"""A tournament tree over the seats. Each node holds the smallest key below it and how many
seats have it, so a uniform choice among ties takes O(log N).

The children of node i are the `BRANCHES` nodes from `BRANCHES` · i on.
"""

from sim.arrays import Record, Records
from sim.kernel.compiler import compiled, inlined
from sim.kernel.crowding import EndKeys, Weights, crowding_keys, front_weights
from sim.kernel.fronts import head_of, rank_of
from sim.kernel.machine import pick
from sim.kernel.sms_emoa import contribution_key
from sim.kernel.state import BRANCHES, NOT_IN_LAST_FRONT, SMS_EMOA, State

ROOT = 1


@inlined
def leaf_of(tree: Records, seat: int) -> int:
    return len(tree) // 2 + seat


@inlined
def leaf_for(state: State, member_id: int) -> Record:
    return state.tree[leaf_of(state.tree, state.members[member_id].seat)]


@inlined
def _child(node: int, branch: int) -> int:
    return BRANCHES * node + branch


@inlined
def _ties_at(node: Record, key: int) -> int:
    return pick(node.key == key, node.ties, 0)


@inlined
def _merge_children(tree: Records, node: int) -> None:
    key, ties = NOT_IN_LAST_FRONT, 0
    for branch in range(BRANCHES):
        key = min(key, tree[_child(node, branch)].key)
    for branch in range(BRANCHES):
        ties += _ties_at(tree[_child(node, branch)], key)
    tree[node].key, tree[node].ties = key, ties


@compiled
def set_key(tree: Records, seat: int, key: int) -> None:
    """Ancestors only count the seat out and in, unless it was the last to have their key."""
    node = leaf_of(tree, seat)
    old_key, tree[node].key = tree[node].key, key
    # Stopping early would cost more in mispredicted branches than it saves.
    while node > ROOT:
        node = node // BRANCHES
        ancestor = tree[node]
        others = (ancestor.ties - (old_key == ancestor.key)) * (key >= ancestor.key)
        ancestor.key = min(ancestor.key, key)
        ancestor.ties = others + (key == ancestor.key)
        if ancestor.ties == 0:
            _merge_children(tree, node)


@inlined
def tied_seat(tree: Records, index: int) -> int:
    """The seat of the `index`-th member with the smallest key."""
    node, key = ROOT, tree[ROOT].key
    while node < leaf_of(tree, 0):
        counted = passed = passed_ties = 0
        for branch in range(BRANCHES - 1):
            counted += _ties_at(tree[_child(node, branch)], key)
            passed += counted <= index
            passed_ties = pick(counted <= index, counted, passed_ties)
        node, index = BRANCHES * node + passed, index - passed_ties
    return node - leaf_of(tree, 0)


@inlined
def merge_leaves(tree: Records, seats: int) -> None:
    first, last = leaf_of(tree, 0), leaf_of(tree, seats - 1)
    while first > ROOT:
        first, last = first // BRANCHES, last // BRANCHES
        for node in range(first, last + 1):
            _merge_children(tree, node)


@inlined
def removal_keys(state: State, point: Record, weights: Weights) -> EndKeys:
    if state.rules[0].rule == SMS_EMOA:
        key = contribution_key(state, point, weights)
        return key, key
    return crowding_keys(state, point, weights)


@compiled
def rebuild_tree(state: State) -> None:
    """Key every seat afresh. Needed only when the last front or its ranges' ratio changes."""
    tree, fronts, last = state.tree, state.fronts[0], state.fronts[0].count - 1
    weights = front_weights(state, last)
    fronts.weight1, fronts.weight2 = weights
    for seat in range(state.rules[0].population):
        member = state.members[state.seats[seat]]
        tree[leaf_of(tree, seat)].key = pick(rank_of(state, member) == last, 0, NOT_IN_LAST_FRONT)
    point = state.points[state.points[head_of(last)].right]
    while point.copies:
        of_oldest, of_youngest = removal_keys(state, point, weights)
        leaf_for(state, point.oldest).key = of_oldest
        leaf_for(state, point.youngest).key = of_youngest
        point = state.points[point.right]
    # A newcomer's seat is the one after the last, and never counts.
    tree[leaf_of(tree, state.rules[0].population)].key = NOT_IN_LAST_FRONT
    merge_leaves(tree, state.rules[0].population)
