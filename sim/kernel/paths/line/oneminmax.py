"""OneMinMax on packed genomes."""

from sim.arrays import Record, Words
from sim.kernel.compiling import inlined
from sim.kernel.memory.bits import bit_mask, is_one, mutate_bits
from sim.kernel.memory.machine import copy_words, count_ones, prefetch
from sim.kernel.memory.random import below, next_word
from sim.kernel.state import ONE_BIT, State

# With more, waiting for the parent's word takes most of a steady-state iteration.
CACHED_WORDS = 100_000


@inlined
def _count_flip(member: Record, became_one: bool) -> None:
    gained_ones = 1 if became_one else -1
    member.f1 -= gained_ones
    member.f2 += gained_ones


@inlined
def _rescore(state: State, genome: Words, member: Record, position: int) -> None:
    _count_flip(member, is_one(genome, position))


@inlined
def _fetch_next_word(state: State) -> None:
    """With one offspring the next draws are the victim, a parent and a position. A wrong guess
    only costs time."""
    settings = state.settings[0]
    ahead = state.scratch.random_ahead
    for word in range(4):
        ahead[word] = state.random[word]
    next_word(ahead)
    parent_id = state.slots[below(ahead, settings.population)]
    prefetch(state.genomes[parent_id], below(ahead, settings.bits) >> 6)


@inlined
def mutate(state: State, parent_id: int, child_id: int) -> None:
    """One flipped bit is only noted. Most offspring are removed, and never need a genome."""
    if state.settings[0].mutation != ONE_BIT:
        mutate_bits(state, parent_id, child_id, _rescore)
        return
    position = below(state.random, state.settings[0].bits)
    original = state.genomes[parent_id]
    state.scratch.origins[child_id, 0] = parent_id
    state.scratch.origins[child_id, 1] = position
    if state.genomes.size > CACHED_WORDS and state.settings[0].offspring == 1:
        _fetch_next_word(state)
    _count_flip(state.members[child_id], not is_one(original, position))


@inlined
def give_genome(state: State, child_id: int) -> None:
    """To a child that has just survived. Its parent may have gone, but the row is intact."""
    if state.settings[0].mutation == ONE_BIT:
        parent_id = state.scratch.origins[child_id, 0]
        position = state.scratch.origins[child_id, 1]
        copy_words(state.genomes[parent_id], state.genomes[child_id])
        state.genomes[child_id, position >> 6] ^= bit_mask(position)


@inlined
def evaluate(state: State, genome: Words, member: Record) -> None:
    ones = 0
    for word in genome:
        ones += count_ones(word)
    member.f1 = state.settings[0].bits - ones
    member.f2 = ones
