"""Choosing parents."""

from collections.abc import Callable

from sim.arrays import Integers, Record
from sim.kernel.compiling import inlined
from sim.kernel.keys.crowding import current_key
from sim.kernel.memory.fronts import rank_of
from sim.kernel.memory.random import below
from sim.kernel.state import CURRENT, FAIR, LOSER, SMS_EMOA, TOURNAMENT, WINNER, State

# Whether the first of two members beats the second in a tournament.
Contest = Callable[[State, Record, Record], bool]


@inlined
def crowded_wins(state: State, challenger: Record, holder: Record) -> bool:
    """By lower rank, then by larger crowding distance. SMS-EMOA goes by the rank alone."""
    challenger_rank = rank_of(state, challenger)
    holder_rank = rank_of(state, holder)
    if challenger_rank != holder_rank or state.settings[0].rule == SMS_EMOA:
        return challenger_rank < holder_rank
    if state.settings[0].rule == CURRENT:
        return current_key(state, challenger) > current_key(state, holder)
    return bool(challenger.key > holder.key)


@inlined
def line_up_parents(state: State, turns: Integers, is_shuffled: bool) -> None:
    """Put the slots in the order of their turns. Fair mating shuffles them, to pair at random."""
    for place in range(state.settings[0].population):
        other = below(state.random, place + 1) if is_shuffled else place
        turns[place] = turns[other]
        turns[other] = place


@inlined
def choose_parent(state: State, turn: int, wins: Contest, pick: int) -> int:
    """Fair mating takes the slot `turn`. The choice is noted in row `pick` of the picks."""
    settings = state.settings[0]
    slot = turn if settings.mating == FAIR else below(state.random, settings.population)
    winner = int(state.slots[slot])
    if settings.mating == TOURNAMENT:
        # The two draws are independent and alike, so giving ties to the first is a fair coin.
        first = winner
        second = int(state.slots[below(state.random, settings.population)])
        second_wins = wins(state, state.members[second], state.members[first])
        winner = second if second_wins else first
        state.picks[pick, LOSER] = first if second_wins else second
    state.picks[pick, WINNER] = winner
    return winner
