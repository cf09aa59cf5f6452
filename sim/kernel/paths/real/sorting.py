"""Sorting a pool by real-valued objectives."""

from sim.arrays import Integers, Record
from sim.kernel.compiling import inlined
from sim.kernel.state import MEMBER_BITS, RealState


@inlined
def _precedes(one: Record, other: Record) -> bool:
    return bool((one.f1 > other.f1) | ((one.f1 == other.f1) & (one.f2 > other.f2)))


@inlined
def sort_pool(state: RealState, oldest_first: Integers) -> None:
    """A merge sort, which keeps copies in order of age."""
    members, size = state.members, len(oldest_first)
    entries, merged, width = state.scratch.order, state.scratch.spare, 1
    for place in range(size):
        entries[place] = oldest_first[place]
    while width < size:
        for start in range(0, size, 2 * width):
            middle, end = min(start + width, size), min(start + 2 * width, size)
            left, right = start, middle
            for place in range(start, end):
                if left == middle or right == end:
                    takes_right = left == middle
                else:
                    takes_right = _precedes(members[entries[right]], members[entries[left]])
                merged[place] = entries[right if takes_right else left]
                left, right = left + 1 - takes_right, right + takes_right
        entries, merged, width = merged, entries, 2 * width
    key, previous = 0, entries[0]
    for place in range(size):
        member_id = entries[place]
        key += _precedes(members[previous], members[member_id])
        state.scratch.order[place], previous = key << MEMBER_BITS | member_id, member_id
