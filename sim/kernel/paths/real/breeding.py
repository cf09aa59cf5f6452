"""Making offspring. Where Python evaluates them, the main loop returns and is entered again."""

from sim.arrays import Record, Words
from sim.kernel.compiling import compiled, inlined
from sim.kernel.keys.mating import Contest, choose_parent, crowded_wins
from sim.kernel.memory.bits import mutate_bits
from sim.kernel.memory.random import below
from sim.kernel.paths.real.operators import cross, mutate
from sim.kernel.paths.real.scoring import score
from sim.kernel.state import FAIR, NONE, RealState, State


@inlined
def _score_later(state: State, genome: Words, member: Record, position: int) -> None:
    pass


@compiled
def _breed(state: RealState, parent_id: int, mate_id: int, turn: int) -> int:
    """Fill the offspring's slots from `turn` on. Return how many children there are."""
    settings = state.settings[0]
    variables = state.variables
    now = state.clock[0].now
    child_id = state.slots[settings.population + turn]
    state.births[child_id] = now + turn + 1
    if mate_id == NONE:
        mutate_bits(state, parent_id, child_id, _score_later)
        return 1
    has_sibling = turn + 1 < settings.offspring
    # The last row is a spare one.
    sibling_id = (
        int(state.slots[settings.population + turn + 1]) if has_sibling else len(variables) - 1
    )
    for place in range(variables.shape[1]):
        variables[child_id, place] = variables[parent_id, place]
        variables[sibling_id, place] = variables[mate_id, place]
    cross(state, variables[child_id], variables[sibling_id], has_sibling)
    mutate(state, variables[child_id])
    if has_sibling:
        state.births[sibling_id] = now + turn + 2
        mutate(state, variables[sibling_id])
    return 2 if has_sibling else 1


@inlined
def _finish(state: RealState) -> bool:
    settings = state.settings[0]
    clock = state.clock[0]
    clock.is_waiting = not score(state, settings.population, settings.offspring)
    clock.now += 0 if clock.is_waiting else settings.offspring
    return not clock.is_waiting


@inlined
def breed_generation(state: RealState) -> bool:
    settings = state.settings[0]
    turns = state.scratch.spare
    turn = 0
    has_pairs = state.variables.shape[1] > 0
    if not state.clock[0].is_waiting:
        # Fair mating pairs the parents at random.
        for place in range(settings.population):
            other = (
                below(state.random, place + 1) if has_pairs and settings.mating == FAIR else place
            )
            turns[place] = turns[other]
            turns[other] = place
        while turn < settings.offspring:
            parent_id = choose_parent(state, turns[turn], crowded_wins, turn)
            mate_id = NONE
            if has_pairs:
                mate_turn = turns[(turn + 1) % settings.population]
                mate_id = choose_parent(state, mate_turn, crowded_wins, turn + 1)
            turn += _breed(state, parent_id, mate_id, turn)
    return _finish(state)


@inlined
def breed_one(state: RealState, wins: Contest) -> int:
    clock = state.clock[0]
    if not clock.is_waiting:
        clock.parent = choose_parent(state, 0, wins, 0)
        mate_id = choose_parent(state, 0, wins, 1) if state.variables.shape[1] else NONE
        _breed(state, clock.parent, mate_id, 0)
    return int(clock.parent) if _finish(state) else NONE
