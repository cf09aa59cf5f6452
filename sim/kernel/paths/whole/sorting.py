"""A radix sort of a pool."""

from sim.arrays import Integers
from sim.kernel.compiling import inlined
from sim.kernel.memory.bits import bit_length
from sim.kernel.state import MAX_DIGIT_BITS, MEMBER_BITS, State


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
        count = counts[digit]
        counts[digit] = start
        start += count
    for entry in source:
        digit = entry >> shift & (digits - 1)
        target[counts[digit]] = entry
        counts[digit] += 1


@inlined
def sort_pool(state: State, oldest_first: Integers) -> None:
    """Fill `scratch.order` by falling f1, then falling f2. Copies stay in order of age."""
    settings = state.settings[0]
    size = len(oldest_first)
    value_bits = bit_length(settings.bits)
    # Digits grow with the pool, so that counting never outweighs it.
    passes = -(-2 * value_bits // min(bit_length(size) + 2, MAX_DIGIT_BITS))
    digit_bits = -(-2 * value_bits // passes)

    entries = state.scratch.order[:size]
    spare = state.scratch.spare[:size]
    if passes % 2:
        entries, spare = spare, entries
    for place in range(size):
        member = state.members[oldest_first[place]]
        key = (settings.bits - member.f1) << value_bits | (settings.bits - member.f2)
        entries[place] = key << MEMBER_BITS | oldest_first[place]
    for done in range(passes):
        shift = MEMBER_BITS + done * digit_bits
        _sort_by_digit(entries, spare, state.scratch.counts, shift, digit_bits)
        entries, spare = spare, entries
