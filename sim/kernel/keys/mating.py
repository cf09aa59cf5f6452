"""Choosing parents."""

from collections.abc import Callable

from sim.arrays import Record
from sim.kernel.compiling import inlined
from sim.kernel.keys.crowding import current_key
from sim.kernel.memory.fronts import rank_of
from sim.kernel.memory.random import below
from sim.kernel.state import CURRENT, FAIR, RANDOM, SMS_EMOA, State

# Whether the first of two members beats the second in a tournament.
Contest = Callable[[State, Record, Record], bool]


@inlined
def crowded_wins(state: State, challenger: Record, holder: Record) -> bool:
    """By lower rank, then by larger crowding distance. SMS-EMOA goes by the rank alone."""
    challenger_rank, holder_rank = rank_of(state, challenger), rank_of(state, holder)
    if challenger_rank != holder_rank or state.settings[0].rule == SMS_EMOA:
        return challenger_rank < holder_rank
    if state.settings[0].rule == CURRENT:
        return current_key(state, challenger) > current_key(state, holder)
    return bool(challenger.key > holder.key)


@inlined
def choose_parent(state: State, turn: int, wins: Contest) -> int:
    settings = state.settings[0]
    if settings.mating == FAIR:
        return int(state.slots[turn])
    first = int(state.slots[below(state.random, settings.population)])
    if settings.mating == RANDOM:
        return first
    # The two picks are independent and alike, so giving ties to the first is a fair coin.
    second = int(state.slots[below(state.random, settings.population)])
    return second if wins(state, state.members[second], state.members[first]) else first
