"""Packed genomes and their mutation. Position p is bit p % 64 of word p // 64."""

from collections.abc import Callable

import numpy as np

from sim.arrays import Record, Words
from sim.kernel.compiling import inlined
from sim.kernel.memory.machine import copy_words, leading_zeros
from sim.kernel.memory.random import below, fraction
from sim.kernel.state import ONE_BIT, State

# Updates a member's objectives from the position that has just been flipped.
Rescore = Callable[[State, Words, Record, int], None]


@inlined
def bit_length(value: int) -> int:
    return 64 - int(np.int64(leading_zeros(np.uint64(value))))


@inlined
def bit_mask(position: int) -> np.uint64:
    return np.uint64(1) << np.uint64(position & 63)


@inlined
def is_one(genome: Words, position: int) -> bool:
    return bool(genome[position >> 6] & bit_mask(position))


@inlined
def score_later(state: State, genome: Words, member: Record, position: int) -> None:
    pass


@inlined
def _flip(state: State, child_id: int, position: int, rescore: Rescore) -> None:
    genome = state.genomes[child_id]
    genome[position >> 6] ^= bit_mask(position)
    rescore(state, genome, state.members[child_id], position)


@inlined
def mutate_bits(state: State, parent_id: int, child_id: int, rescore: Rescore) -> None:
    """Make the child's genome a mutated copy of the parent's."""
    settings = state.settings[0]
    original = state.genomes[parent_id]
    genome = state.genomes[child_id]
    copy_words(original, genome)
    if settings.mutation == ONE_BIT:
        _flip(state, child_id, below(state.random, settings.bits), rescore)
        return
    # With a binomial count, distinct uniform positions are the same as one coin a bit.
    draw = fraction(state.random)
    flipped = 0
    while draw >= state.flip_count_cdf[flipped]:
        position = below(state.random, settings.bits)
        if not (genome[position >> 6] ^ original[position >> 6]) & bit_mask(position):
            _flip(state, child_id, position, rescore)
            flipped += 1
