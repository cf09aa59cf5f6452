"""Mating and mutation."""

from collections.abc import Callable

from sim.arrays import Record
from sim.kernel.compiler import inlined
from sim.kernel.crowding import current_key
from sim.kernel.fronts import rank_of
from sim.kernel.problems import bit_mask, flip
from sim.kernel.random import below, fraction
from sim.kernel.state import CURRENT, FAIR, ONE_BIT, RANDOM, SMS_EMOA, State

# Whether the first of two members beats the second in a tournament.
Contest = Callable[[State, Record, Record], bool]


@inlined
def crowded_wins(state: State, challenger: Record, holder: Record) -> bool:
    """By lower rank, then by larger crowding distance. SMS-EMOA goes by the rank alone."""
    challenger_rank, holder_rank = rank_of(state, challenger), rank_of(state, holder)
    if challenger_rank != holder_rank or state.rules[0].rule == SMS_EMOA:
        return challenger_rank < holder_rank
    if state.rules[0].rule == CURRENT:
        return current_key(state, challenger) > current_key(state, holder)
    return bool(challenger.key > holder.key)


@inlined
def choose_parent(state: State, turn: int, wins: Contest) -> int:
    rules = state.rules[0]
    if rules.mating == FAIR:
        return int(state.seats[turn])
    first = int(state.seats[below(state.random, rules.population)])
    if rules.mating == RANDOM:
        return first
    # The two picks are independent and alike, so giving ties to the first is a fair coin.
    second = int(state.seats[below(state.random, rules.population)])
    return second if wins(state, state.members[second], state.members[first]) else first


@inlined
def breed(state: State, parent_id: int, child_id: int, birth: int) -> None:
    """Make the child a mutated, evaluated copy of the parent."""
    rules, parent, child = state.rules[0], state.members[parent_id], state.members[child_id]
    original, genome = state.genomes[parent_id], state.genomes[child_id]
    for word in range(len(genome)):
        genome[word] = original[word]
    child.f1, child.f2, child.birth = parent.f1, parent.f2, birth
    if rules.mutation == ONE_BIT:
        flip(rules, genome, child, below(state.random, rules.bits))
        return
    # A binomial number of distinct uniform positions is the same as one coin a bit.
    draw, flipped = fraction(state.random), 0
    while draw >= state.flip_count_cdf[flipped]:
        position = below(state.random, rules.bits)
        if not (genome[position >> 6] ^ original[position >> 6]) & bit_mask(position):
            flip(rules, genome, child, position)
            flipped += 1
