"""OneMinMax on packed genomes."""

import numpy as np

from sim.arrays import Record, Words
from sim.kernel.bits import bit_mask
from sim.kernel.compiler import inlined
from sim.kernel.state import State


@inlined
def flip(state: State, genome: Words, member: Record, position: int) -> None:
    """Flip one bit, and update the objectives from it instead of reading the whole string."""
    genome[position >> 6] ^= bit_mask(position)
    gained_ones = 1 if genome[position >> 6] & bit_mask(position) else -1
    member.f1 -= gained_ones
    member.f2 += gained_ones


@inlined
def evaluate(state: State, genome: Words, member: Record) -> None:
    ones = 0
    for word in genome:
        while word:  # LLVM turns this loop into one instruction.
            word &= word - np.uint64(1)
            ones += 1
    member.f1, member.f2 = state.rules[0].bits - ones, ones
