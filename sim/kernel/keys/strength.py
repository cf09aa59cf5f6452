"""SPEA2's strengths and raw fitnesses, by one sweep along each pair of fronts."""

from sim.kernel.compiling import compiled, inlined
from sim.kernel.memory.fronts import head_of
from sim.kernel.state import State

STRENGTH, RAW_FITNESS = range(2)


@inlined
def _add_dominated(state: State, rank: int, later: int) -> None:
    """What a point dominates in a later front is one stretch, which moves right with it."""
    points = state.points
    members = 0
    point_id = points[head_of(rank)].right
    first = end = points[points[head_of(later)].right]
    while points[point_id].copies:
        while end.copies and end.f1 <= points[point_id].f1:
            members += end.copies
            end = points[end.right]
        while first.f2 > points[point_id].f2:
            members -= first.copies
            first = points[first.right]
        state.scratch.fitness[point_id, STRENGTH] += members
        point_id = points[point_id].right


@inlined
def _add_dominators(state: State, rank: int, earlier: int) -> None:
    points = state.points
    fitness = state.scratch.fitness
    strength = 0
    point_id = points[head_of(rank)].right
    first = end = points[head_of(earlier)].right
    while points[point_id].copies:
        while points[end].copies and points[end].f2 >= points[point_id].f2:
            strength += points[end].copies * fitness[end, STRENGTH]
            end = points[end].right
        while points[first].f1 < points[point_id].f1:
            strength -= points[first].copies * fitness[first, STRENGTH]
            first = points[first].right
        fitness[point_id, RAW_FITNESS] += strength
        point_id = points[point_id].right


@compiled
def measure_fitness(state: State) -> None:
    """Fill `scratch.fitness`. A member's strength is the number that it dominates, and its raw
    fitness the sum of its dominators' strengths."""
    points = state.points
    fronts = state.fronts[0].count
    if state.fronts[0].fitness_is_known:
        return
    state.fronts[0].fitness_is_known = True
    for rank in range(fronts):
        point_id = points[head_of(rank)].right
        while points[point_id].copies:
            state.scratch.fitness[point_id, STRENGTH] = 0
            state.scratch.fitness[point_id, RAW_FITNESS] = 0
            point_id = points[point_id].right
        for later in range(rank + 1, fronts):
            _add_dominated(state, rank, later)
        for earlier in range(rank):
            _add_dominators(state, rank, earlier)
