"""The steps in which the two paths differ. All else is compiled from one source for both."""

from sim.arrays import Integers, Record
from sim.kernel.compiler import by_path, inlined
from sim.kernel.fronts import head_of
from sim.kernel.general import breeding as general_breeding
from sim.kernel.general import sorting as general_sorting
from sim.kernel.lattice import breeding, gaps, one_front, sorting
from sim.kernel.state import NOT_YET, GeneralState


@inlined
def _note_convergence(state: GeneralState) -> None:
    """Gaps start to count when the whole population is first feasible and non-dominated."""
    clock, best = state.clock[0], state.points[state.points[head_of(0)].right]
    is_one_front = state.front_sizes[0] == state.rules[0].population
    if clock.extremes_at == NOT_YET and is_one_front and state.members[best.oldest].violation == 0:
        clock.extremes_at = clock.now


@inlined
def _measure_nothing(state: GeneralState) -> None:
    """Python measures real-valued gaps, and only when they are wanted."""


@inlined
def _update_nothing(state: GeneralState, member: Record, change: int) -> None:
    pass


@inlined
def _needs_sorting(state: GeneralState, oldest_first: Integers) -> bool:
    return False


breed_generation = by_path(breeding.breed_generation, general_breeding.breed_generation)
breed_one = by_path(breeding.breed_one, general_breeding.breed_one)
form_one_front = by_path(one_front.form_one_front, _needs_sorting)
sort_pool = by_path(sorting.sort_pool, general_sorting.sort_pool)
measure_gaps = by_path(gaps.measure_gaps, _measure_nothing)
update_gaps = by_path(gaps.update_gaps, _update_nothing)
record_selection = by_path(gaps.record_selection, _note_convergence)
