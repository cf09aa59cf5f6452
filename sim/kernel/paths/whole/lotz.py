"""LOTZ on packed genomes."""

import numpy as np

from sim.arrays import Record, Words
from sim.kernel.compiling import inlined
from sim.kernel.memory.bits import mutate_bits
from sim.kernel.memory.machine import leading_zeros, trailing_zeros
from sim.kernel.state import State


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
def _rescore(state: State, genome: Words, member: Record, position: int) -> None:
    bits = state.settings[0].bits
    from_end = bits - 1 - position
    if position == member.f1:
        member.f1 = _leading_ones(genome, bits, position)
    else:
        member.f1 = min(member.f1, position)
    if from_end == member.f2:
        member.f2 = _trailing_zeros(genome, bits, from_end)
    else:
        member.f2 = min(member.f2, from_end)


@inlined
def mutate(state: State, parent_id: int, child_id: int) -> None:
    mutate_bits(state, parent_id, child_id, _rescore)


@inlined
def evaluate(state: State, genome: Words, member: Record) -> None:
    member.f1 = _leading_ones(genome, state.settings[0].bits, 0)
    member.f2 = _trailing_zeros(genome, state.settings[0].bits, 0)
