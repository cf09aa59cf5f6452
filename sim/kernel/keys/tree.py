"""A tournament tree over the slots. Each node holds the smallest key below it and how many
slots have it, so a uniform choice among ties takes O(log N).

A leaf stands for a block of slots, and marks those with its key in one word. The children of
node i are the `BRANCHES` nodes from `BRANCHES` · i on.
"""

import numpy as np

from sim.arrays import Record, Records
from sim.kernel.compiling import compiled, inlined
from sim.kernel.keys.crowding import EndKeys, Weights, crowding_keys, front_weights
from sim.kernel.keys.sms_emoa import contribution_key
from sim.kernel.memory.bits import bit_mask
from sim.kernel.memory.fronts import head_of, rank_of
from sim.kernel.memory.machine import count_ones, pick, place_of_one
from sim.kernel.state import BLOCK_SLOTS, BRANCHES, NOT_IN_LAST_FRONT, SMS_EMOA, State

ROOT = 1
NO_SLOTS = np.uint64(0)


@inlined
def _leaf_of(tree: Records, block: int) -> int:
    return len(tree) // 2 + block


@inlined
def _ties_at(node: Record, key: int) -> int:
    return int(pick(node.key == key, node.ties, 0))


@compiled
def _merge_slots(state: State, block: int) -> None:
    keys = state.slot_keys[BLOCK_SLOTS * block :]
    smallest = NOT_IN_LAST_FRONT
    slots = NO_SLOTS
    for place in range(BLOCK_SLOTS):
        slots = pick(keys[place] < smallest, NO_SLOTS, slots)
        smallest = min(smallest, keys[place])
        slots |= pick(keys[place] == smallest, bit_mask(place), NO_SLOTS)
    leaf = state.tree[_leaf_of(state.tree, block)]
    leaf.key = smallest
    leaf.ties = count_ones(slots)
    leaf.slots = slots


@compiled
def _merge_children(tree: Records, node: int) -> None:
    key = NOT_IN_LAST_FRONT
    ties = 0
    for branch in range(BRANCHES):
        key = min(key, tree[BRANCHES * node + branch].key)
    for branch in range(BRANCHES):
        ties += _ties_at(tree[BRANCHES * node + branch], key)
    tree[node].key = key
    tree[node].ties = ties


@compiled
def set_key(state: State, slot: int, key: int) -> None:
    """Nodes only count the slot out and in, unless it was the last to have their key."""
    tree = state.tree
    block = slot // BLOCK_SLOTS
    old_key = state.slot_keys[slot]
    state.slot_keys[slot] = key
    node = _leaf_of(tree, block)
    leaf = tree[node]
    slots = pick(key < leaf.key, NO_SLOTS, leaf.slots & ~bit_mask(slot))
    slots |= pick(key <= leaf.key, bit_mask(slot), NO_SLOTS)
    leaf.key = min(leaf.key, key)
    leaf.ties = count_ones(slots)
    leaf.slots = slots
    if leaf.ties == 0:
        _merge_slots(state, block)
    # Stopping early would cost more in mispredicted branches than it saves.
    while node > ROOT:
        node //= BRANCHES
        ancestor = tree[node]
        others = (ancestor.ties - (old_key == ancestor.key)) * (key >= ancestor.key)
        ancestor.key = min(ancestor.key, key)
        ancestor.ties = others + (key == ancestor.key)
        if ancestor.ties == 0:
            _merge_children(tree, node)


@inlined
def tied_slot(tree: Records, index: int) -> int:
    """The slot of the `index`-th member with the smallest key."""
    node = ROOT
    key = tree[ROOT].key
    while node < _leaf_of(tree, 0):
        counted = 0
        passed = 0
        passed_ties = 0
        for branch in range(BRANCHES - 1):
            counted += _ties_at(tree[BRANCHES * node + branch], key)
            passed += counted <= index
            passed_ties = pick(counted <= index, counted, passed_ties)
        node = BRANCHES * node + passed
        index -= passed_ties
    return BLOCK_SLOTS * (node - _leaf_of(tree, 0)) + place_of_one(tree[node].slots, index)


@inlined
def merge_all(state: State) -> None:
    """Derive every node from `slot_keys`."""
    blocks = len(state.slot_keys) // BLOCK_SLOTS
    for block in range(blocks):
        _merge_slots(state, block)
    first = _leaf_of(state.tree, 0)
    last = _leaf_of(state.tree, blocks - 1)
    while first > ROOT:
        first = first // BRANCHES
        last = last // BRANCHES
        for node in range(first, last + 1):
            _merge_children(state.tree, node)


@inlined
def removal_keys(state: State, point: Record, weights: Weights) -> EndKeys:
    if state.settings[0].rule == SMS_EMOA:
        key = contribution_key(state, point, weights)
        return key, key
    return crowding_keys(state, point, weights)


@compiled
def rebuild_tree(state: State) -> None:
    """Key every slot afresh. Needed only when the last front or its ranges' ratio changes."""
    keys = state.slot_keys
    members = state.members
    fronts = state.fronts[0]
    last = fronts.count - 1
    population = state.settings[0].population
    weights = front_weights(state, last)
    fronts.weight1, fronts.weight2 = weights
    for slot in range(population):
        keys[slot] = pick(rank_of(state, members[state.slots[slot]]) == last, 0, NOT_IN_LAST_FRONT)
    point = state.points[state.points[head_of(last)].right]
    while point.copies:
        oldest = members[point.oldest]
        youngest = members[point.youngest]
        keys[oldest.slot], keys[youngest.slot] = removal_keys(state, point, weights)
        point = state.points[point.right]
    # A newcomer's slot is the one after the last, and never counts.
    keys[population] = NOT_IN_LAST_FRONT
    merge_all(state)
