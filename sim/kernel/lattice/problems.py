"""OneMinMax and LOTZ on packed genomes."""

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros, trailing_zeros

from sim.arrays import Record, Words
from sim.kernel.bits import bit_mask
from sim.kernel.compiler import entry_point, inlined
from sim.kernel.state import ONEMINMAX, State


@inlined
def _leading_ones(genome: Words, bits: int, known: int) -> int:
    for word in range(known >> 6, len(genome)):
        if ~genome[word]:
            return 64 * word + int(np.int64(trailing_zeros(~genome[word])))
    return bits


@inlined
def _trailing_zeros(genome: Words, bits: int, known: int) -> int:
    for word in range((bits - 1 - known) >> 6, -1, -1):
        if genome[word]:
            return bits - 64 * (word + 1) + int(np.int64(leading_zeros(genome[word])))
    return bits


@inlined
def flip(rules: Record, genome: Words, member: Record, position: int) -> None:
    """Flip one bit, and update the objectives from it instead of reading the whole string."""
    genome[position >> 6] ^= bit_mask(position)
    if rules.problem == ONEMINMAX:
        gained_ones = 1 if genome[position >> 6] & bit_mask(position) else -1
        member.f1 -= gained_ones
        member.f2 += gained_ones
        return
    from_end = rules.bits - 1 - position
    if position == member.f1:
        member.f1 = _leading_ones(genome, rules.bits, position)
    else:
        member.f1 = min(member.f1, position)
    if from_end == member.f2:
        member.f2 = _trailing_zeros(genome, rules.bits, from_end)
    else:
        member.f2 = min(member.f2, from_end)


@inlined
def _ones(word: np.uint64) -> int:
    ones = 0
    while word:  # LLVM turns this loop into one instruction.
        word &= word - np.uint64(1)
        ones += 1
    return ones


@entry_point
def evaluate_population(state: State) -> None:
    rules = state.rules[0]
    for seat in range(rules.population):
        member, genome = state.members[state.seats[seat]], state.genomes[state.seats[seat]]
        if rules.problem == ONEMINMAX:
            ones = 0
            for word in genome:
                ones += _ones(word)
            member.f1, member.f2 = rules.bits - ones, ones
        else:
            member.f1 = _leading_ones(genome, rules.bits, 0)
            member.f2 = _trailing_zeros(genome, rules.bits, 0)
