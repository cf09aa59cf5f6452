"""Non-dominated sorting of a whole pool: a radix sort, then one sweep. O(N log N)."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from sim.arrays import Integers
from sim.kernel.compiler import compiled, inlined
from sim.kernel.fronts import head_of, join_point, link, new_point, open_front
from sim.kernel.state import MAX_DIGIT_BITS, NONE, ONEMINMAX, State

# A sort entry is the sort key above the member's number.
MEMBER_BITS = 20


@inlined
def bit_length(value: int) -> int:
    return 64 - int(leading_zeros(np.int64(value)))


@inlined
def _sort_by_digit(
    source: Integers, target: Integers, counts: Integers, shift: int, digit_bits: int
) -> None:
    digits = 1 << digit_bits
    for digit in range(digits):
        counts[digit] = 0
    for entry in source:
        counts[entry >> shift & (digits - 1)] += 1
    start = 0
    for digit in range(digits):
        counts[digit], start = start, start + counts[digit]
    for entry in source:
        digit = entry >> shift & (digits - 1)
        target[counts[digit]] = entry
        counts[digit] += 1


@inlined
def _sort_pool(state: State, oldest_first: Integers) -> None:
    """Fill `scratch.order` by falling f1, then falling f2. Copies stay in order of age."""
    rules, size = state.rules[0], len(oldest_first)
    f1_bits = bit_length(rules.bits)
    # On OneMinMax, f1 fixes f2.
    f2_bits = 0 if rules.problem == ONEMINMAX else f1_bits
    # Digits grow with the pool, so that counting never outweighs it.
    passes = -(-(f1_bits + f2_bits) // min(bit_length(size) + 2, MAX_DIGIT_BITS))
    digit_bits = -(-(f1_bits + f2_bits) // passes)

    entries, spare = state.scratch.order[:size], state.scratch.spare[:size]
    if passes % 2:
        entries, spare = spare, entries
    for place in range(size):
        member = state.members[oldest_first[place]]
        key = (rules.bits - member.f1) << f2_bits | (rules.bits - member.f2) & ((1 << f2_bits) - 1)
        entries[place] = key << MEMBER_BITS | oldest_first[place]
    for done in range(passes):
        shift = MEMBER_BITS + done * digit_bits
        _sort_by_digit(entries, spare, state.scratch.counts, shift, digit_bits)
        entries, spare = spare, entries


@inlined
def _first_front_below(state: State, f2: int) -> int:
    """All points so far have at least this f1, so a front dominates it if it reaches this f2."""
    low, high = 0, state.fronts[0].count
    while low < high:
        middle = (low + high) >> 1
        if state.points[state.points[head_of(middle)].right].f2 >= f2:
            low = middle + 1
        else:
            high = middle
    return low


@compiled
def sort_into_fronts(state: State, oldest_first: Integers) -> None:
    """Build the fronts afresh from these members."""
    fronts, points = state.fronts[0], state.points
    fronts.count, fronts.unused_point, fronts.freed_point = 0, fronts.first_point, NONE
    _sort_pool(state, oldest_first)
    previous_key, point_id = -1, NONE
    for entry in state.scratch.order[: len(oldest_first)]:
        key, member_id = entry >> MEMBER_BITS, entry & ((1 << MEMBER_BITS) - 1)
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
