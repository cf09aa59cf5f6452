"""A bucket queue for keys that never fall below the smallest one taken so far.

Keys in the same block of 64 as the `floor` have a bucket each. Larger ones share a bucket per
highest differing bit and are spread out when their turn comes, as in a radix heap, so the
queue's size does not depend on the keys'.
"""

from sim.arrays import Integers
from sim.kernel.compiling import inlined
from sim.kernel.memory.bits import bit_length
from sim.kernel.state import NONE, QUEUE_BUCKETS, State

BLOCK_BITS = 6
BLOCK = 1 << BLOCK_BITS


@inlined
def clear_queue(state: State) -> None:
    for bucket in range(QUEUE_BUCKETS):
        state.scratch.buckets[bucket] = NONE


@inlined
def enqueue(state: State, member_id: int, floor: int) -> None:
    member = state.members[member_id]
    far = (member.key ^ floor) >> BLOCK_BITS
    bucket = BLOCK - 1 + bit_length(far) if far else member.key & (BLOCK - 1)
    state.scratch.queued_after[member_id] = state.scratch.buckets[bucket]
    state.scratch.buckets[bucket] = member_id


@inlined
def take_smallest(state: State, floor: int, tied: Integers) -> tuple[int, int]:
    """Move all members with the smallest key to `tied`. Return their key and their number."""
    buckets = state.scratch.buckets
    while True:
        bucket = floor & (BLOCK - 1)
        while buckets[bucket] == NONE:
            bucket += 1
        member_id = buckets[bucket]
        buckets[bucket] = NONE
        count = 0
        while member_id != NONE:
            tied[count] = member_id
            count += 1
            member_id = state.scratch.queued_after[member_id]
        floor = state.members[tied[0]].key
        if bucket < BLOCK:
            return floor, count
        for place in range(count):
            floor = min(floor, state.members[tied[place]].key)
        for place in range(count):
            enqueue(state, tied[place], floor)
