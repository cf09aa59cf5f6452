"""The steps in which the paths differ. All else is compiled from one source for each."""

from sim.arrays import Record
from sim.kernel.compiling import by_path, inlined
from sim.kernel.memory import insertion
from sim.kernel.memory.fronts import head_of
from sim.kernel.paths import crossover
from sim.kernel.paths.line import front, oneminmax
from sim.kernel.paths.real import breeding as real_breeding
from sim.kernel.paths.real import scoring
from sim.kernel.paths.real import sorting as real_sorting
from sim.kernel.paths.real.ojzj import holds_whole_front
from sim.kernel.paths.whole import breeding, gaps, sorting
from sim.kernel.state import NOT_YET, OJZJ, RealState, State


@inlined
def _note_convergence(state: RealState) -> None:
    """Note the first selection of which the problem's `Assessment.stage` would say the same."""
    clock = state.clock[0]
    best = state.points[state.points[head_of(0)].right]
    if clock.extremes_at != NOT_YET:
        return
    if state.settings[0].problem == OJZJ:
        has_arrived = holds_whole_front(state)
    else:
        is_one_front = state.front_sizes[0] == state.settings[0].population
        has_arrived = is_one_front and state.members[best.oldest].violation == 0
    if has_arrived:
        clock.extremes_at = clock.now


@inlined
def _measure_nothing(state: RealState) -> None:
    """Python measures real-valued gaps, and only when they are wanted."""


@inlined
def _update_nothing(state: RealState, member: Record, change: int) -> None:
    pass


@inlined
def _has_its_genome(state: State, child_id: int) -> None:
    pass


give_genome = by_path(_has_its_genome, line=oneminmax.give_genome, crossing=_has_its_genome)
evaluate_population = by_path(breeding.evaluate_population, real=scoring.evaluate_population)
breed_generation = by_path(
    breeding.breed_generation,
    real=real_breeding.breed_generation,
    crossing=crossover.breed_generation,
)
breed_one = by_path(breeding.breed_one, real=real_breeding.breed_one, crossing=crossover.breed_one)
sort_pool = by_path(sorting.sort_pool, real=real_sorting.sort_pool)
locate = by_path(insertion.locate, line=front.locate)
insert = by_path(insertion.insert, line=front.insert)
measure_gaps = by_path(gaps.measure_gaps, real=_measure_nothing)
update_gaps = by_path(gaps.update_gaps, real=_update_nothing)
record_selection = by_path(gaps.record_selection, real=_note_convergence)
