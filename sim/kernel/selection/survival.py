"""Survival selection of N from a pool of 2N, under the classic or the current rule."""

from sim.kernel.compiling import compiled, entry_point, inlined
from sim.kernel.keys.crowding import Weights, crowding_key, current_key, front_weights
from sim.kernel.memory.fronts import rank_of, remove_member
from sim.kernel.memory.queue import clear_queue, enqueue, take_smallest
from sim.kernel.memory.random import below
from sim.kernel.paths.steps import give_genome
from sim.kernel.selection.ranking import rank_pool
from sim.kernel.state import CURRENT, TOURNAMENT, State


@inlined
def _critical_rank(state: State) -> int:
    rank = 0
    kept = state.front_sizes[0]
    while kept < state.settings[0].population:
        rank += 1
        kept += state.front_sizes[rank]
    return rank


@inlined
def _queue_critical_front(state: State, critical: int, weights: Weights) -> int:
    """Queue the critical front by distance and drop those behind it. Return how many went."""
    dropped = 0
    clear_queue(state)
    for member_id in state.slots:
        member = state.members[member_id]
        rank = rank_of(state, member)
        state.scratch.stays[member_id] = rank <= critical
        if rank == critical:
            member.key = crowding_key(state, member, weights)
            enqueue(state, member_id, 0)
        elif rank > critical:
            state.removals[dropped] = member_id
            dropped += 1
        elif state.settings[0].mating == TOURNAMENT:
            member.key = current_key(state, member)
    state.fronts[0].count = critical + 1
    return dropped


@inlined
def _remove_most_crowded(state: State, removed: int, weights: Weights) -> None:
    """Remove a uniformly chosen member with the smallest distance until N are left.

    A removal only ever raises distances. So the current rule can put off updating a member
    until it is drawn: if its distance has grown it goes back, else it is a true minimum.
    """
    settings = state.settings[0]
    tied = state.scratch.tied
    smallest = 0
    tied_count = 0
    while removed < settings.offspring:
        if tied_count == 0:
            smallest, tied_count = take_smallest(state, smallest, tied)
        # A draw removes at most one, so this many are needed whatever comes of them.
        draws = min(tied_count, settings.offspring - removed)
        for undrawn in range(tied_count, tied_count - draws, -1):
            drawn = below(state.random, undrawn)
            tied[drawn], tied[undrawn - 1] = tied[undrawn - 1], tied[drawn]
        for _ in range(draws):
            tied_count -= 1
            member_id = tied[tied_count]
            member = state.members[member_id]
            if settings.rule == CURRENT:
                member.key = crowding_key(state, member, weights)
                if member.key > smallest:
                    enqueue(state, member_id, smallest)
                    continue
            remove_member(state, member)
            state.scratch.stays[member_id] = False
            state.removals[removed] = member_id
            removed += 1


@inlined
def _close_up(state: State, start: int, end: int, free: int) -> int:
    """Move the survivors of these slots to those from `free` on. Return the next free one."""
    for slot in range(start, end):
        member_id = state.slots[free] = state.slots[slot]
        free += state.scratch.stays[member_id]
    return free


@inlined
def _slot_survivors(state: State) -> None:
    """Survivors move to the front, still in order of age; the removed become free."""
    population = state.settings[0].population
    parents = _close_up(state, 0, population, 0)
    kept = _close_up(state, population, len(state.slots), parents)
    for slot in range(parents, kept):
        give_genome(state, state.slots[slot])
    for place in range(state.settings[0].offspring):
        state.slots[kept + place] = state.removals[place]


@compiled
def select_survivors(state: State) -> None:
    rank_pool(state)
    critical = _critical_rank(state)
    weights = front_weights(state, critical)
    _remove_most_crowded(state, _queue_critical_front(state, critical, weights), weights)
    _slot_survivors(state)


@entry_point
def select_once(state: State) -> None:
    """For a pool that belongs to no run."""
    select_survivors(state)
