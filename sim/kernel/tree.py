"""A tournament tree over the seats. Each node holds the smallest key below it and how many
seats have it, so a uniform choice among ties takes O(log N)."""

from sim.arrays import Record, Records
from sim.kernel.compiler import compiled, inlined
from sim.kernel.crowding import Weights, crowding_key, front_weights
from sim.kernel.fronts import rank_of
from sim.kernel.sms_emoa import contribution_key
from sim.kernel.state import NOT_IN_LAST_FRONT, SMS_EMOA, State

ROOT = 1


@inlined
def leaf_of(tree: Records, seat: int) -> int:
    return len(tree) // 2 + seat


@inlined
def _merge_children(tree: Records, node: int) -> bool:
    left, right = tree[2 * node], tree[2 * node + 1]
    key = min(left.key, right.key)
    ties = left.ties * (left.key == key) + right.ties * (right.key == key)
    changed: bool = (key != tree[node].key) | (ties != tree[node].ties)
    tree[node].key, tree[node].ties = key, ties
    return changed


@inlined
def set_key(tree: Records, seat: int, key: int) -> None:
    node = leaf_of(tree, seat)
    if tree[node].key != key:
        tree[node].key = key
        while node > ROOT and _merge_children(tree, node >> 1):
            node >>= 1


@inlined
def tied_seat(tree: Records, index: int) -> int:
    """The seat of the `index`-th member with the smallest key."""
    node, key = ROOT, tree[ROOT].key
    while node < leaf_of(tree, 0):
        ties_on_left = tree[2 * node].ties * (tree[2 * node].key == key)
        goes_right = index >= ties_on_left
        index -= ties_on_left * goes_right
        node = 2 * node + goes_right
    return node - leaf_of(tree, 0)


@inlined
def merge_leaves(tree: Records) -> None:
    for node in range(len(tree) // 2 - 1, 0, -1):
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
    for seat in range(len(tree) // 2):
        leaf = tree[leaf_of(tree, seat)]
        leaf.key, leaf.ties = NOT_IN_LAST_FRONT, 1
        if seat < state.rules[0].population:
            member = state.members[state.seats[seat]]
            if rank_of(state, member) == fronts.count - 1:
                leaf.key = removal_key(state, member, weights)
            member.key, member.seat = leaf.key, seat
    merge_leaves(tree)
