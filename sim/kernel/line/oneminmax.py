"""OneMinMax on packed genomes."""

from sim.arrays import Record, Words
from sim.kernel.compiler import inlined
from sim.kernel.machine import count_ones
from sim.kernel.state import State


@inlined
def rescore(state: State, genome: Words, member: Record, position: int, was_one: bool) -> None:
    gained_ones = -1 if was_one else 1
    member.f1 -= gained_ones
    member.f2 += gained_ones


@inlined
def evaluate(state: State, genome: Words, member: Record) -> None:
    ones = 0
    for word in genome:
        ones += count_ones(word)
    member.f1, member.f2 = state.rules[0].bits - ones, ones
