"""A tournament tree over the seats. Each node holds the smallest key below it and how many
seats have it, so a uniform choice among ties takes O(log N).

The children of node i are the `BRANCHES` nodes from `BRANCHES` · i on.
"""

from sim.arrays import Record, Records
from sim.kernel.compiler import compiled, inlined
from sim.kernel.crowding import Weights, crowding_key, front_weights
from sim.kernel.fronts import rank_of
from sim.kernel.indices import unsigned
from sim.kernel.sms_emoa import contribution_key
from sim.kernel.state import BRANCHES, NOT_IN_LAST_FRONT, SMS_EMOA, State

ROOT = 1


@inlined
def leaf_of(tree: Records, seat: int) -> int:
    return len(tree) // 2 + seat


@inlined
def _child(node: int, branch: int) -> int:
    return unsigned(BRANCHES * node + branch)


@inlined
def _merge_children(tree: Records, node: int) -> None:
    key, ties = NOT_IN_LAST_FRONT, 0
    for branch in range(BRANCHES):
        key = min(key, tree[_child(node, branch)].key)
    for branch in range(BRANCHES):
        ties += tree[_child(node, branch)].ties * (tree[_child(node, branch)].key == key)
    tree[node].key, tree[node].ties = key, ties


@inlined
def set_key(tree: Records, seat: int, key: int) -> None:
    """Ancestors only count the seat out and in, unless it was the last to have their key."""
    node = unsigned(leaf_of(tree, seat))
    old_key, tree[node].key = tree[node].key, key
    # Stopping early would cost more in mispredicted branches than it saves.
    while node > ROOT:
        node = unsigned(node // BRANCHES)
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
            child = tree[_child(node, branch)]
            ties = child.ties * (child.key == key)
            counted += ties
            passed += counted <= index
            passed_ties += ties * (counted <= index)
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
def removal_key(state: State, member: Record, weights: Weights) -> int:
    if state.rules[0].rule == SMS_EMOA:
        return contribution_key(state, member, weights)
    return crowding_key(state.points, member, weights)


@compiled
def rebuild_tree(state: State) -> None:
    """Key every seat afresh. Needed only when the last front or its ranges' ratio changes."""
    tree, fronts = state.tree, state.fronts[0]
    weights = front_weights(state, fronts.count - 1)
    fronts.weight1, fronts.weight2 = weights
    for seat in range(state.rules[0].population):
        member = state.members[state.seats[seat]]
        member.key, member.seat = NOT_IN_LAST_FRONT, seat
        if rank_of(state, member) == fronts.count - 1:
            member.key = removal_key(state, member, weights)
        tree[leaf_of(tree, seat)].key = member.key
    merge_leaves(tree, state.rules[0].population)
