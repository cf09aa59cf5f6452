"""Making offspring, whose objectives follow from their parent's and the flipped bits."""

from sim.kernel.compiling import by_path, inlined
from sim.kernel.keys.mating import Contest, choose_parent, crowded_wins
from sim.kernel.paths.line import oneminmax
from sim.kernel.paths.whole import lotz
from sim.kernel.state import State

_evaluate = by_path(lotz.evaluate, line=oneminmax.evaluate)
_mutate = by_path(lotz.mutate, line=oneminmax.mutate)


@inlined
def evaluate_population(state: State) -> None:
    for member_id in state.slots[: state.settings[0].population]:
        _evaluate(state, state.genomes[member_id], state.members[member_id])


@inlined
def score_offspring(state: State) -> bool:
    for child_id in state.slots[state.settings[0].population :]:
        _evaluate(state, state.genomes[child_id], state.members[child_id])
    state.clock[0].now += state.settings[0].offspring
    return True


@inlined
def _breed(state: State, parent_id: int, child_id: int) -> None:
    parent = state.members[parent_id]
    child = state.members[child_id]
    state.clock[0].now += 1
    state.births[child_id] = state.clock[0].now
    child.f1 = parent.f1
    child.f2 = parent.f2
    child.point = parent.point
    _mutate(state, parent_id, child_id)


@inlined
def breed_generation(state: State) -> bool:
    """Fill the offspring's slots, and count their time. True if they are evaluated."""
    population = state.settings[0].population
    for turn in range(state.settings[0].offspring):
        parent_id = choose_parent(state, turn, crowded_wins, turn)
        _breed(state, parent_id, state.slots[population + turn])
    return True


@inlined
def breed_one(state: State, wins: Contest) -> int:
    """Likewise for one offspring. Return its parent, or NONE if it is not yet evaluated."""
    parent_id = choose_parent(state, 0, wins, 0)
    _breed(state, parent_id, state.slots[state.settings[0].population])
    return parent_id
