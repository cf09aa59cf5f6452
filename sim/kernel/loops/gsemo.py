"""The GSEMO, for two objectives of whole numbers. Its archive stands in the first slots."""

from typing import NamedTuple

from sim.arrays import Integers
from sim.kernel.compiling import compiled, entry_point
from sim.kernel.memory.bits import mutate_bits, score_later
from sim.kernel.memory.random import below
from sim.kernel.paths.afresh import score_offspring
from sim.kernel.state import NOT_YET, State

SIZE, ON_FRONT = range(2)


class Archive(NamedTuple):
    # The members, and those of them on the true front.
    counts: Integers
    # For each f1: the largest f2 of the members that reach it, or −1.
    ceilings: Integers
    # The true front has so many points, and they alone have this sum of f1 and f2.
    front_size: int
    best_sum: int


@compiled
def _admit(state: State, archive: Archive) -> None:
    """Add the offspring, and remove those that it dominates. The rest stay in order of age."""
    slots = state.slots
    child = state.members[slots[-1]]
    size = 0
    for slot in range(archive.counts[SIZE]):
        member = state.members[slots[slot]]
        if member.f1 > child.f1 or member.f2 > child.f2:
            slots[size], slots[slot] = slots[slot], slots[size]
            size += 1
    slots[size], slots[-1] = slots[-1], slots[size]
    archive.counts[SIZE] = size + 1
    archive.counts[ON_FRONT] += child.f1 + child.f2 == archive.best_sum
    f1 = int(child.f1)
    while f1 >= 0 and archive.ceilings[f1] < child.f2:
        archive.ceilings[f1] = child.f2
        f1 -= 1


@entry_point
def run(state: State, archive: Archive, until: int) -> None:
    """Evaluate until that time, or until the front is covered.

    An empty archive takes the offspring's genome as it is.
    """
    clock = state.clock[0]
    while clock.now < until and clock.covered_at == NOT_YET:
        child_id = state.slots[-1]
        if archive.counts[SIZE]:
            parent_id = state.slots[below(state.random, archive.counts[SIZE])]
            mutate_bits(state, parent_id, child_id, score_later)
        score_offspring(state)
        child = state.members[child_id]
        if child.f2 > archive.ceilings[int(child.f1)]:
            _admit(state, archive)
            if archive.counts[ON_FRONT] == archive.front_size:
                clock.covered_at = clock.now
