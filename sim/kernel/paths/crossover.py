"""Breeding with crossover on bits, on any path. Only a run that crosses compiles it."""

import numpy as np

from sim.arrays import Words
from sim.kernel.compiling import compiled, inlined
from sim.kernel.keys.mating import Contest, choose_parent, crowded_wins, line_up_parents
from sim.kernel.memory.bits import bit_mask, mutate_bits, score_later
from sim.kernel.memory.random import below, fraction, next_word
from sim.kernel.paths.afresh import score_offspring
from sim.kernel.state import FAIR, NONE, UNIFORM, State

NO_BITS = np.uint64(0)
ALL_BITS = ~NO_BITS


@inlined
def _from_place_on(place: int, word: int) -> np.uint64:
    """The bits of this word that stand at the place or behind it."""
    if word == place >> 6:
        return ~(bit_mask(place) - np.uint64(1))
    return ALL_BITS if word > place >> 6 else NO_BITS


@inlined
def _cross(state: State, parent: Words, mate: Words, one: Words, other: Words) -> None:
    """Make `one` and `other` from the two parents, which may only be copied."""
    settings = state.settings[0]
    is_crossed = fraction(state.random) < settings.crossover_probability
    is_uniform = is_crossed and settings.crossover == UNIFORM
    # A cut behind the last bit swaps nothing.
    cut = settings.bits
    if is_crossed and not is_uniform:
        cut = 1 + below(state.random, settings.bits - 1)
    for word in range(len(parent)):
        swapped = next_word(state.random) if is_uniform else _from_place_on(cut, word)
        changes = (parent[word] ^ mate[word]) & swapped
        one[word] = parent[word] ^ changes
        other[word] = mate[word] ^ changes


@compiled
def _breed_pair(state: State, parent_id: int, mate_id: int, turn: int) -> None:
    """Fill the offspring's slot of this turn, and the next one if there is any."""
    settings = state.settings[0]
    genomes = state.genomes
    # The rows behind the pool keep each child as it was before its mutation.
    row = len(state.slots) + turn
    _cross(state, genomes[parent_id], genomes[mate_id], genomes[row], genomes[row + 1])
    for sibling in range(min(settings.offspring - turn, 2)):
        child_id = state.slots[settings.population + turn + sibling]
        state.births[child_id] = state.clock[0].now + turn + sibling + 1
        state.members[child_id].point = state.members[mate_id if sibling else parent_id].point
        mutate_bits(state, row + sibling, child_id, score_later)


@inlined
def breed_generation(state: State) -> bool:
    settings = state.settings[0]
    if not state.clock[0].is_waiting:
        turns = state.scratch.spare
        line_up_parents(state, turns, settings.mating == FAIR)
        for turn in range(0, settings.offspring, 2):
            mate_turn = turns[turn + 1] if turn + 1 < settings.population else turns[0]
            parent_id = choose_parent(state, turns[turn], crowded_wins, turn)
            mate_id = choose_parent(state, mate_turn, crowded_wins, turn + 1)
            _breed_pair(state, parent_id, mate_id, turn)
    return score_offspring(state)


@inlined
def breed_one(state: State, wins: Contest) -> int:
    clock = state.clock[0]
    if not clock.is_waiting:
        clock.parent = choose_parent(state, 0, wins, 0)
        _breed_pair(state, clock.parent, choose_parent(state, 0, wins, 1), 0)
    return int(clock.parent) if score_offspring(state) else NONE
