"""Choosing parents."""

from collections.abc import Callable

from sim.arrays import Record
from sim.kernel.compiling import inlined
from sim.kernel.crowding import current_key
from sim.kernel.fronts import rank_of
from sim.kernel.random import below
from sim.kernel.state import CURRENT, FAIR, RANDOM, SMS_EMOA, State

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
