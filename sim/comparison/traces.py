"""A lane's selections, replayed removal by removal. Times here are the lane's own."""

from collections.abc import Generator
from typing import NamedTuple

from sim.comparison.comparison import Comparison
from sim.engine.run import Run, explainer_of
from sim.engine.snapshot import Turnover
from sim.measures.coverage import Gap
from sim.selection.constrained import constrained_ranks, constrained_removals
from sim.selection.points import worst_front_first
from sim.selection.rule import ranked_in_run
from sim.selection.trace import Trace
from sim.settings import CROWDING_RULES, Settings

# Generations in which to look for the origin of a gap. Most gaps are young, so the search widens.
LOOK_BACKS = (1, 16, 256)
PIECES = 16


class LaneSelection(NamedTuple):
    """A lane's own selection and, unless there is just one removal, the other rule's."""

    lane: int
    settings: Settings
    ends_at: int
    traces: tuple[Trace, ...]
    # The gap to explain, as the lane's own selection left it.
    gap: Gap | None
    # The same gap at the later moment that was asked about.
    later_gap: Gap | None = None


def next_traces(run: Run) -> tuple[Trace, ...]:
    settings = run.settings
    landscape = run.settings.landscape
    rule = run.settings.kind.rule
    members, removals, scores = run.engine.next_pool()
    ranks = constrained_ranks(members.objectives * -landscape.signs, members.violations)
    pool = ranked_in_run(members.points, ranks, landscape, bool(settings.loop))
    parents = int((members.births <= run.time).sum())
    explainer = explainer_of(settings, scores)
    own = Trace(pool, worst_front_first(removals, ranks), rule, parents, landscape, explainer)
    if len(removals) <= 1:
        return (own,)
    other = next(
        other for other in CROWDING_RULES[:: 1 if rule in CROWDING_RULES else -1] if other != rule
    )
    keep = len(ranks) - len(removals)
    seed = settings.seed + run.time
    others = constrained_removals(pool, members.violations, keep, other, seed)
    return own, Trace(pool, others, other, parents, landscape)


def lane_selection(
    comparison: Comparison, lane: int, time: int, place: Gap | None = None
) -> Generator[float, None, LaneSelection]:
    """The last selection that a lane finished by `time`, or its very first.

    Its gap is the one that it left at `place`, or else its widest.
    """
    settings = comparison.lineup[lane]
    ends_at = max(time // settings.offspring, 1) * settings.offspring
    yield from comparison.wait_for(lane, ends_at)
    traces = next_traces((yield from comparison.replay(lane, ends_at - settings.offspring)))
    left = traces[0].coverage_after(len(traces[0].removals))
    gap = left.at(place) if place else left.widest()
    return LaneSelection(lane, settings, ends_at, traces, gap)


def latest_turnover(comparison: Comparison, lane: int) -> Generator[float, None, Turnover | None]:
    """None unless the lane makes one offspring at a time, and has made one."""
    time = comparison.lanes[lane].run.time
    if comparison.lineup[lane].offspring > 1 or time == 0:
        return None
    points, rows = (yield from comparison.replay(lane, time - 1)).next_selection()
    return next((Turnover(points[-1], points[r], bool(r == len(points) - 1)) for r in rows), None)


def origin_of_gap(
    comparison: Comparison, lane: int, time: int, gap: Gap | None
) -> Generator[float, None, LaneSelection]:
    """The latest selection that widened a gap which is there at `time`, else the latest of all.

    A gap drifts and narrows as it heals, so it is followed back by its middle.
    """
    size = comparison.lineup[lane].population
    offspring = comparison.lineup[lane].offspring
    for generations in LOOK_BACKS if gap and time else ():
        assert gap
        start = max(-(-time // size) - generations, 0) * size
        run = yield from comparison.replay(lane, start)
        found = yield from _last_widening(run, time, size, gap)
        stride = size
        # For a lane that selects many times a generation, narrow it down to one selection.
        while found and stride > offspring:
            stride = -(-stride // PIECES)
            run = yield from comparison.replay(lane, found[0])
            finer = yield from _last_widening(run, found[1], stride, found[2])
            if finer is None:
                break
            found = finer
        if found:
            selection = yield from lane_selection(comparison, lane, found[1], found[2])
            return selection._replace(later_gap=gap)
    return (yield from lane_selection(comparison, lane, time, gap))


def _last_widening(
    run: Run, end: int, stride: int, gap: Gap
) -> Generator[float, None, tuple[int, int, Gap] | None]:
    """The start and end of the last stride in which the gap grew, and the gap at that end."""
    times = [*range(run.reached, end, stride), end]
    coverages = []
    for done, time in enumerate(times):
        yield done / len(times)
        run.advance_to(time)
        coverages.append(run.coverage())
    for index in reversed(range(len(times) - 1)):
        before = coverages[index].at(gap)
        if before is None or coverages[index + 1].is_narrower(before, gap):
            return times[index], times[index + 1], gap
        gap = before
    return None
