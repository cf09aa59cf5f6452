"""The gaps between Pareto-optimal points, and the record of the MEI over time."""

from sim.arrays import Record
from sim.kernel.compiling import by_path, inlined
from sim.kernel.memory.fronts import head_of, tail_of
from sim.kernel.state import NONE, NOT_YET, State


@inlined
def _has_best_sum(state: State, point: Record) -> bool:
    """Also true of sentinels, which ends searches."""
    return bool(point.f1 + point.f2 == state.settings[0].bits)


@inlined
def _always(state: State, point: Record) -> bool:
    return True


_is_optimal = by_path(_has_best_sum, line=_always)


@inlined
def measure_gaps(state: State) -> None:
    """Find the MEI by walking the first front. Steady-state also counts the gaps by width."""
    counts_gaps = state.settings[0].is_steady
    mei = 0
    previous = NONE
    point = state.points[state.points[head_of(0)].right]
    while point.copies:
        if _is_optimal(state, point):
            if previous != NONE:
                mei = max(mei, point.f1 - previous)
                if counts_gaps:
                    state.gap_counts[point.f1 - previous] += 1
            previous = point.f1
        point = state.points[point.right]
    state.clock[0].mei = mei


@inlined
def _gap(left: Record, right: Record) -> int:
    """0 beside a sentinel; gaps of that width are counted, but never read."""
    return int(right.f1 - left.f1) if left.copies and right.copies else 0


@inlined
def update_gaps(state: State, member: Record, change: int) -> None:
    """Account for a member that has just come (+1) or is about to go (−1)."""
    point = state.points[member.point]
    clock = state.clock[0]
    if point.copies > 1 or not _is_optimal(state, point):
        return
    left = state.points[point.left]
    right = state.points[point.right]
    while not _is_optimal(state, left):
        left = state.points[left.left]
    while not _is_optimal(state, right):
        right = state.points[right.right]
    before = _gap(left, point)
    after = _gap(point, right)
    across = _gap(left, right)
    state.gap_counts[before] += change
    state.gap_counts[after] += change
    state.gap_counts[across] -= change
    mei = max(clock.mei, max(before, after) if change > 0 else across)
    while mei and state.gap_counts[mei] == 0:
        mei -= 1
    clock.mei = mei


@inlined
def record_selection(state: State) -> None:
    """Note the MEI that a selection left, and the milestones that it reached."""
    settings = state.settings[0]
    clock = state.clock[0]
    points = state.points
    clock.low = min(clock.low, clock.mei)
    clock.high = max(clock.high, clock.mei)
    if clock.extremes_at == NOT_YET:
        first = points[points[head_of(0)].right]
        last = points[points[tail_of(0)].left]
        if first.f2 < settings.bits or last.f1 < settings.bits:
            return
        clock.extremes_at = clock.now
    state.mei_tally[clock.mei] += 1
    if clock.mei == 1 and clock.covered_at == NOT_YET:
        clock.covered_at = clock.now
    if clock.mei > clock.worst_mei:
        clock.worst_mei = clock.mei
        clock.worst_at = clock.now
    if clock.bound_at != NOT_YET:
        clock.above_bound += clock.mei > settings.bound
    elif clock.mei <= settings.bound:
        clock.bound_at = clock.now
