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
    members = state.members
    size = len(oldest_first)
    entries = state.scratch.order
    merged = state.scratch.spare
    width = 1
    for place in range(size):
        entries[place] = oldest_first[place]
    while width < size:
        for start in range(0, size, 2 * width):
            middle = min(start + width, size)
            end = min(start + 2 * width, size)
            left = start
            right = middle
            for place in range(start, end):
                if left == middle or right == end:
                    takes_right = left == middle
                else:
                    takes_right = _precedes(members[entries[right]], members[entries[left]])
                merged[place] = entries[right if takes_right else left]
                left = left + 1 - takes_right
                right += takes_right
        entries, merged = merged, entries
        width *= 2
    key = 0
    previous = entries[0]
    for place in range(size):
        member_id = entries[place]
        key += _precedes(members[previous], members[member_id])
        state.scratch.order[place] = key << MEMBER_BITS | member_id
        previous = member_id
