"""Making offspring. Where Python evaluates them, the main loop returns and is entered again."""

from sim.arrays import Record, Words
from sim.kernel.bits import mutate_bits
from sim.kernel.compiling import compiled, inlined
from sim.kernel.general.operators import cross, mutate
from sim.kernel.general.scoring import score
from sim.kernel.mating import Contest, choose_parent, crowded_wins
from sim.kernel.random import below
from sim.kernel.state import FAIR, NONE, GeneralState, State


@inlined
def _score_later(state: State, genome: Words, member: Record, position: int) -> None:
    pass


@compiled
def _breed(state: GeneralState, parent_id: int, mate_id: int, turn: int) -> int:
    """Fill the offspring's seats from `turn` on. Return how many children there are."""
    rules, variables, now = state.rules[0], state.variables, state.clock[0].now
    child_id = state.seats[rules.population + turn]
    state.births[child_id] = now + turn + 1
    if mate_id == NONE:
        mutate_bits(state, parent_id, child_id, _score_later)
        return 1
    has_sibling = turn + 1 < rules.offspring
    # The last row is a spare one.
    sibling_id = (
        int(state.seats[rules.population + turn + 1]) if has_sibling else len(variables) - 1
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
def _finish(state: GeneralState) -> bool:
    rules, clock = state.rules[0], state.clock[0]
    clock.is_waiting = not score(
        state, rules.population, rules.offspring, rules.population + clock.now
    )
    clock.now += 0 if clock.is_waiting else rules.offspring
    return not clock.is_waiting


@inlined
def breed_generation(state: GeneralState) -> bool:
    rules, turns, turn = state.rules[0], state.scratch.spare, 0
    has_pairs = state.variables.shape[1] > 0
    if not state.clock[0].is_waiting:
        # Fair mating pairs the parents at random.
        for place in range(rules.population):
            other = below(state.random, place + 1) if has_pairs and rules.mating == FAIR else place
            turns[place] = turns[other]
            turns[other] = place
        while turn < rules.population:
            parent_id, mate_id = choose_parent(state, turns[turn], crowded_wins), NONE
            if has_pairs:
                mate_id = choose_parent(state, turns[(turn + 1) % rules.population], crowded_wins)
            turn += _breed(state, parent_id, mate_id, turn)
    return _finish(state)


@inlined
def breed_one(state: GeneralState, wins: Contest) -> int:
    clock = state.clock[0]
    if not clock.is_waiting:
        clock.parent = choose_parent(state, 0, wins)
        mate_id = choose_parent(state, 0, wins) if state.variables.shape[1] else NONE
        _breed(state, clock.parent, mate_id, 0)
    return int(clock.parent) if _finish(state) else NONE
