"""Making offspring. Where Python evaluates them, the main loop returns and is entered again."""

from sim.kernel.compiling import compiled, inlined
from sim.kernel.keys.mating import Contest, choose_parent, crowded_wins, line_up_parents
from sim.kernel.memory.bits import mutate_bits, score_later
from sim.kernel.paths.real.operators import cross, mutate
from sim.kernel.paths.real.scoring import score_offspring
from sim.kernel.state import FAIR, NONE, RealState


@compiled
def _breed(state: RealState, parent_id: int, mate_id: int, turn: int) -> int:
    """Fill the offspring's slots from `turn` on. Return how many children there are."""
    settings = state.settings[0]
    variables = state.variables
    now = state.clock[0].now
    child_id = state.slots[settings.population + turn]
    state.births[child_id] = now + turn + 1
    if mate_id == NONE:
        mutate_bits(state, parent_id, child_id, score_later)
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
def breed_generation(state: RealState) -> bool:
    settings = state.settings[0]
    turn = 0
    has_pairs = state.variables.shape[1] > 0
    if not state.clock[0].is_waiting:
        turns = state.scratch.spare
        line_up_parents(state, turns, has_pairs and settings.mating == FAIR)
        while turn < settings.offspring:
            parent_id = choose_parent(state, turns[turn], crowded_wins, turn)
            mate_id = NONE
            if has_pairs:
                mate_turn = turns[(turn + 1) % settings.population]
                mate_id = choose_parent(state, mate_turn, crowded_wins, turn + 1)
            turn += _breed(state, parent_id, mate_id, turn)
    return score_offspring(state)


@inlined
def breed_one(state: RealState, wins: Contest) -> int:
    clock = state.clock[0]
    if not clock.is_waiting:
        clock.parent = choose_parent(state, 0, wins, 0)
        mate_id = choose_parent(state, 0, wins, 1) if state.variables.shape[1] else NONE
        _breed(state, clock.parent, mate_id, 0)
    return int(clock.parent) if score_offspring(state) else NONE
