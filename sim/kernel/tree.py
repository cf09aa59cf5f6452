"""A tournament tree over the seats. Each node holds the smallest key below it and how many
seats have it, so a uniform choice among ties takes O(log N).

A leaf stands for a block of seats, and marks those with its key in one word. The children of
node i are the `BRANCHES` nodes from `BRANCHES` · i on.
"""

import numpy as np

from sim.arrays import Record, Records
from sim.kernel.bits import bit_mask
from sim.kernel.compiling import compiled, inlined
from sim.kernel.crowding import EndKeys, Weights, crowding_keys, front_weights
from sim.kernel.fronts import head_of, rank_of
from sim.kernel.machine import count_ones, pick, place_of_one
from sim.kernel.sms_emoa import contribution_key
from sim.kernel.state import BLOCK_SEATS, BRANCHES, NOT_IN_LAST_FRONT, SMS_EMOA, State

ROOT = 1
NO_SEATS = np.uint64(0)


@inlined
def _leaf_of(tree: Records, block: int) -> int:
    return len(tree) // 2 + block


@inlined
def _ties_at(node: Record, key: int) -> int:
    return int(pick(node.key == key, node.ties, 0))


@compiled
def _merge_seats(state: State, block: int) -> None:
    keys, smallest, seats = state.seat_keys[BLOCK_SEATS * block :], NOT_IN_LAST_FRONT, NO_SEATS
    for place in range(BLOCK_SEATS):
        seats = pick(keys[place] < smallest, NO_SEATS, seats)
        smallest = min(smallest, keys[place])
        seats |= pick(keys[place] == smallest, bit_mask(place), NO_SEATS)
    leaf = state.tree[_leaf_of(state.tree, block)]
    leaf.key, leaf.ties, leaf.seats = smallest, count_ones(seats), seats


@compiled
def _merge_children(tree: Records, node: int) -> None:
    key, ties = NOT_IN_LAST_FRONT, 0
    for branch in range(BRANCHES):
        key = min(key, tree[BRANCHES * node + branch].key)
    for branch in range(BRANCHES):
        ties += _ties_at(tree[BRANCHES * node + branch], key)
    tree[node].key, tree[node].ties = key, ties


@compiled
def set_key(state: State, seat: int, key: int) -> None:
    """Nodes only count the seat out and in, unless it was the last to have their key."""
    tree, block = state.tree, seat // BLOCK_SEATS
    old_key, state.seat_keys[seat] = state.seat_keys[seat], key
    node = _leaf_of(tree, block)
    leaf = tree[node]
    seats = pick(key < leaf.key, NO_SEATS, leaf.seats & ~bit_mask(seat))
    seats |= pick(key <= leaf.key, bit_mask(seat), NO_SEATS)
    leaf.key, leaf.ties, leaf.seats = min(leaf.key, key), count_ones(seats), seats
    if leaf.ties == 0:
        _merge_seats(state, block)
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
def tied_seat(tree: Records, index: int) -> int:
    """The seat of the `index`-th member with the smallest key."""
    node, key = ROOT, tree[ROOT].key
    while node < _leaf_of(tree, 0):
        counted = passed = passed_ties = 0
        for branch in range(BRANCHES - 1):
            counted += _ties_at(tree[BRANCHES * node + branch], key)
            passed += counted <= index
            passed_ties = pick(counted <= index, counted, passed_ties)
        node, index = BRANCHES * node + passed, index - passed_ties
    return BLOCK_SEATS * (node - _leaf_of(tree, 0)) + place_of_one(tree[node].seats, index)


@inlined
def merge_all(state: State) -> None:
    """Derive every node from `seat_keys`."""
    blocks = len(state.seat_keys) // BLOCK_SEATS
    for block in range(blocks):
        _merge_seats(state, block)
    first, last = _leaf_of(state.tree, 0), _leaf_of(state.tree, blocks - 1)
    while first > ROOT:
        first, last = first // BRANCHES, last // BRANCHES
        for node in range(first, last + 1):
            _merge_children(state.tree, node)


@inlined
def removal_keys(state: State, point: Record, weights: Weights) -> EndKeys:
    if state.rules[0].rule == SMS_EMOA:
        key = contribution_key(state, point, weights)
        return key, key
    return crowding_keys(state, point, weights)


@compiled
def rebuild_tree(state: State) -> None:
    """Key every seat afresh. Needed only when the last front or its ranges' ratio changes."""
    keys, members, fronts = state.seat_keys, state.members, state.fronts[0]
    last, population = fronts.count - 1, state.rules[0].population
    weights = front_weights(state, last)
    fronts.weight1, fronts.weight2 = weights
    for seat in range(population):
        keys[seat] = pick(rank_of(state, members[state.seats[seat]]) == last, 0, NOT_IN_LAST_FRONT)
    point = state.points[state.points[head_of(last)].right]
    while point.copies:
        oldest, youngest = members[point.oldest], members[point.youngest]
        keys[oldest.seat], keys[youngest.seat] = removal_keys(state, point, weights)
        point = state.points[point.right]
    # A newcomer's seat is the one after the last, and never counts.
    keys[population] = NOT_IN_LAST_FRONT
    merge_all(state)
