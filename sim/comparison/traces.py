"""A lane's selections, replayed removal by removal. Times here are the lane's own."""

from collections.abc import Generator
from typing import NamedTuple

from sim.comparison.comparison import Comparison
from sim.engine.run import Run, explainer_of
from sim.engine.snapshot import Turnover
from sim.fronts.coverage import Gap
from sim.selection.constrained import constrained_ranks, constrained_removals
from sim.selection.points import worst_front_first
from sim.selection.rule import ranked_in_run
from sim.selection.trace import Trace
from sim.spec import RunSpec

# Generations in which to look for the origin of a gap. Most gaps are young, so the search widens.
LOOK_BACKS = (1, 16, 256)
PIECES = 16


class LaneSelection(NamedTuple):
    """A lane's own selection and, unless there is just one removal, the other rule's."""

    lane: int
    spec: RunSpec
    ends_at: int
    traces: tuple[Trace, ...]
    # The gap to explain, as the lane's own selection left it.
    gap: Gap | None
    # The same gap at the later moment that was asked about.
    later_gap: Gap | None = None


class _Widening(NamedTuple):
    """A stretch of time in which a gap grew, and the gap at its end."""

    start: int
    end: int
    gap: Gap


def next_traces(run: Run) -> tuple[Trace, ...]:
    spec = run.engine.spec
    problem = spec.problem
    rule = spec.variant.rule
    members, removals, scores = run.engine.next_pool()
    ranks = constrained_ranks(members.objectives * -problem.signs, members.violations)
    pool = ranked_in_run(members.points, ranks, problem, spec.selector.is_kernel)
    parents = int((members.births <= run.time).sum())
    explainer = explainer_of(spec.variant, scores)
    trace = Trace(pool, worst_front_first(removals, ranks), rule, parents, problem, explainer)
    if len(removals) <= 1:
        return (trace,)

    other_rule = "classic" if rule == "current" else "current"
    keep = len(ranks) - len(removals)
    seed = spec.seed + run.time
    other_removals = constrained_removals(pool, members.violations, keep, other_rule, seed)
    return trace, Trace(pool, other_removals, other_rule, parents, problem)


def lane_selection(
    comparison: Comparison, lane: int, time: int, place: Gap | None = None
) -> Generator[float, None, LaneSelection]:
    """Return the last selection that a lane finished by `time`, or its very first.

    Its gap is the one that it left at `place`, or else its widest.
    """
    spec = comparison.lineup[lane]
    ends_at = max(time // spec.offspring, 1) * spec.offspring
    yield from comparison.wait_for(lane, ends_at)
    run = yield from comparison.replay(lane, ends_at - spec.offspring)
    traces = next_traces(run)
    left = traces[0].coverage_after(len(traces[0].removals))
    gap = left.at(place) if place else left.widest()
    return LaneSelection(lane, spec, ends_at, traces, gap)


def latest_turnover(comparison: Comparison, lane: int) -> Generator[float, None, Turnover | None]:
    """Return None unless the lane makes one offspring at a time, and has made one."""
    time = comparison.lanes[lane].run.time
    if comparison.lineup[lane].offspring > 1 or time == 0:
        return None
    run = yield from comparison.replay(lane, time - 1)
    points, removals = run.next_selection()
    if len(removals) == 0:
        return None
    row = int(removals[0])
    return Turnover(born=points[-1], removed=points[row], went_at_once=row == len(points) - 1)


def origin_of_gap(
    comparison: Comparison, lane: int, time: int, gap: Gap | None
) -> Generator[float, None, LaneSelection]:
    """Return the latest selection that widened a gap which is there at `time`.

    If none is found, return the latest selection of all.
    """
    if gap and time:
        for generations in LOOK_BACKS:
            widening = yield from _search_back(comparison, lane, time, gap, generations)
            if widening:
                selection = yield from lane_selection(comparison, lane, widening.end, widening.gap)
                return selection._replace(later_gap=gap)
    return (yield from lane_selection(comparison, lane, time, gap))


def _search_back(
    comparison: Comparison, lane: int, time: int, gap: Gap, generations: int
) -> Generator[float, None, _Widening | None]:
    spec = comparison.lineup[lane]
    stride = spec.population
    start = max(-(-time // stride) - generations, 0) * stride
    run = yield from comparison.replay(lane, start)
    found = yield from _last_widening(run, time, stride, gap)
    # For a lane that selects many times a generation, narrow it down to one selection.
    while found and stride > spec.offspring:
        stride = -(-stride // PIECES)
        run = yield from comparison.replay(lane, found.start)
        finer = yield from _last_widening(run, found.end, stride, found.gap)
        if finer is None:
            break
        found = finer
    return found


def _last_widening(
    run: Run, end: int, stride: int, gap: Gap
) -> Generator[float, None, _Widening | None]:
    """A gap drifts and narrows as it heals, so it is followed back by its middle."""
    times = [*range(run.reached, end, stride), end]
    coverages = []
    for done, time in enumerate(times):
        yield done / len(times)
        run.advance_to(time)
        coverages.append(run.coverage())
    for index in reversed(range(len(times) - 1)):
        before = coverages[index].at(gap)
        if before is None or coverages[index + 1].is_narrower(before, gap):
            return _Widening(times[index], times[index + 1], gap)
        gap = before
    return None
