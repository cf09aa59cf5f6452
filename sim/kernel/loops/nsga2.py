"""The main loops, and rebuilding the structures that they keep up to date."""

from collections.abc import Callable

from sim.arrays import Integers
from sim.kernel.compiling import entry_point, inlined
from sim.kernel.keys.crowding import current_key
from sim.kernel.keys.mating import Contest, crowded_wins
from sim.kernel.keys.tree import rebuild_tree
from sim.kernel.paths.steps import (
    breed_generation,
    breed_one,
    evaluate_population,
    give_genome,
    measure_gaps,
    record_selection,
)
from sim.kernel.selection.ranking import sort_into_fronts
from sim.kernel.selection.steady import admit_one
from sim.kernel.selection.survival import select_survivors
from sim.kernel.state import NONE, NOT_YET, State


@entry_point
def rebuild(state: State, oldest_first: Integers, is_start: bool) -> None:
    """Derive fronts, tree and gaps from the population, at the start or after a restore."""
    clock = state.clock[0]
    if is_start:
        evaluate_population(state)
    sort_into_fronts(state, oldest_first)
    for width in range(len(state.gap_counts)):
        state.gap_counts[width] = 0
    measure_gaps(state)
    if is_start:
        for member_id in oldest_first:
            state.members[member_id].key = current_key(state, state.members[member_id])
        clock.low = clock.high = clock.mei
        record_selection(state)
    if state.settings[0].is_steady:
        for slot, member_id in enumerate(state.slots):
            state.members[member_id].slot = slot
        rebuild_tree(state)
        # SPEA2 has keys of its own, and makes them when it needs them.
        state.fronts[0].tree_is_keyed = state.fronts[0].fitness_is_known = False


@inlined
def _begin_generation(state: State) -> None:
    state.clock[0].low = state.settings[0].bits
    state.clock[0].high = 0


@inlined
def _log_generation(state: State, log: Integers, row: int) -> None:
    if row < len(log):
        clock = state.clock[0]
        log[row, 0] = clock.mei
        log[row, 1] = clock.low
        log[row, 2] = clock.high


@entry_point
def run_generational(state: State, until: int, stop_at_extremes: bool, log: Integers) -> None:
    """Make every selection that ends by `until`.

    Each that ends a generation exactly logs (MEI, low, high), while rows last.
    """
    clock = state.clock[0]
    settings = state.settings[0]
    # The offspring that the present generation still has room for.
    row = 0
    room = -clock.now % settings.population
    while clock.now + settings.offspring <= until and not (
        stop_at_extremes and clock.extremes_at != NOT_YET
    ):
        if room < settings.offspring:
            _begin_generation(state)
            room += settings.population
        if not breed_generation(state):
            return
        select_survivors(state)
        measure_gaps(state)
        record_selection(state)
        room -= settings.offspring
        if room == 0:
            _log_generation(state, log, row)
            row += 1


@entry_point
def breed_only(state: State) -> None:
    """For a run that selects in Python. A tournament goes by the members' keys alone."""
    breed_generation(state)
    for child_id in state.slots[state.settings[0].population :]:
        give_genome(state, child_id)


@inlined
def steady_loop(
    state: State,
    until: int,
    stop_at_extremes: bool,
    log: Integers,
    wins: Contest,
    admit: Callable[[State, int, int], int],
) -> None:
    """Like `run_generational`, but it can stop after any iteration."""
    clock = state.clock[0]
    population = state.settings[0].population
    row = 0
    turn = clock.now % population
    while clock.now < until and not (stop_at_extremes and clock.extremes_at != NOT_YET):
        if turn == 0:
            _begin_generation(state)
        parent_id = breed_one(state, wins)
        if parent_id == NONE:
            return
        state.removals[0] = admit(state, int(state.slots[population]), parent_id)
        record_selection(state)
        turn += 1
        if turn == population:
            _log_generation(state, log, row)
            row += 1
            turn = 0


@entry_point
def run_steady(state: State, until: int, stop_at_extremes: bool, log: Integers) -> None:
    steady_loop(state, until, stop_at_extremes, log, crowded_wins, admit_one)
