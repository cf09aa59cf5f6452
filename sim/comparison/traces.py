"""A lane's selections, replayed removal by removal. Times here are the lane's own."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from sim.comparison.comparison import Comparison
from sim.engine.base import Members, NextPool
from sim.engine.run import Run, explainer_of
from sim.engine.snapshot import Turnover
from sim.fronts.coverage import Gap
from sim.selection.births import Births
from sim.selection.constrained import constrained_ranks, constrained_removals
from sim.selection.points import worst_front_first
from sim.selection.rule import Merits, Ranked, ranked_in_run
from sim.selection.rules import rule_named
from sim.selection.trace import Trace
from sim.spec import RunSpec
from sim.variants import RULES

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
    # None for a script, which breeds by itself.
    births: Births | None = None
    # The comparison's time at which asking leads here: for the latest selection, or else for the
    # origin of the gap with this number.
    asked_at: int = 0
    gap_number: int | None = None


class _Widening(NamedTuple):
    """A stretch of time in which a gap grew, and the gap at its end."""

    start: int
    end: int
    gap: Gap


def _ranked(spec: RunSpec, members: Members) -> Ranked:
    ranks = constrained_ranks(members.objectives * -spec.problem.signs, members.violations)
    return ranked_in_run(members.points, ranks, spec.problem, spec.selector.is_kernel)


def traces_of(run: Run, coming: NextPool) -> tuple[Trace, ...]:
    spec = run.engine.spec
    problem = spec.problem
    rule = spec.variant.rule
    members = coming.members
    pool = _ranked(spec, members)
    parents = int((members.births <= run.time).sum())
    # Scores that only serve the mating say nothing about who goes.
    scores = None if spec.variant.user_form == "both" else coming.scores
    explainer = None if rule in RULES else explainer_of(spec.variant, scores)
    removals = worst_front_first(coming.removals, pool.ranks)
    trace = Trace(pool, removals, rule, parents, problem, explainer, scores=scores)
    if len(removals) <= 1:
        return (trace,)

    other_rule = "classic" if rule == "current" else "current"
    seed = spec.seed + run.time
    other_removals = constrained_removals(pool, members.violations, trace.keep, other_rule, seed)
    return trace, Trace(pool, other_removals, other_rule, parents, problem)


def _births_of(
    comparison: Comparison, lane: int, run: Run, coming: NextPool
) -> Generator[float, None, Births | None]:
    if coming.picks is None:
        return None
    spec = run.engine.spec
    mating = spec.algorithm.effective_mating
    ranks = _ranked(spec, run.engine.members()).ranks
    merits = None
    if mating == "tournament":
        merits = yield from _merits_in(comparison, lane, run)
    crosses_bits = spec.algorithm.crosses_bits
    return Births(
        mating=mating,
        picks=coming.picks,
        has_crossover=crosses_bits or spec.problem.bits is None,
        ranks=ranks,
        merits=merits,
        genomes=coming.genomes,
        unmutated=coming.unmutated if crosses_bits else None,
    )


def _merits_in(
    comparison: Comparison, lane: int, run: Run
) -> Generator[float, None, Merits | None]:
    """Return what the run's population takes into its tournaments, from its last selection."""
    spec = run.engine.spec
    if spec.variant.rule not in RULES:
        scores = run.engine.scores()
        return None if scores is None else Merits("score", scores)
    members = run.engine.members()
    stays = np.ones(len(members.births), bool)
    rule = rule_named(spec.variant.rule)
    if run.time:
        earlier = yield from comparison.replay(lane, run.time - spec.offspring)
        last_pool = earlier.engine.next_pool()
        stays = np.isin(last_pool.members.births, members.births)
        members = last_pool.members
        rule = rule.with_scores(last_pool.scores)
    merits = rule.merits(_ranked(spec, members), stays)
    return merits and merits._replace(values=merits.values[stays])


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
    coming = run.engine.next_pool()
    traces = traces_of(run, coming)
    births = yield from _births_of(comparison, lane, run, coming)
    left = traces[0].coverage_after(len(traces[0].removals))
    gap = left.at(place) if place else left.widest()
    asked_at = comparison.lanes[lane].shared_time(time)
    return LaneSelection(lane, spec, ends_at, traces, gap, births=births, asked_at=asked_at)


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
    if not (gap and time):
        return (yield from lane_selection(comparison, lane, time, gap))
    run = yield from comparison.replay(lane, time)
    number = run.coverage().number_of(gap)
    for generations in LOOK_BACKS:
        if widening := (yield from _search_back(comparison, lane, time, gap, generations)):
            selection = yield from lane_selection(comparison, lane, widening.end, widening.gap)
            selection = selection._replace(later_gap=gap)
            break
    else:
        selection = yield from lane_selection(comparison, lane, time, gap)
    return selection._replace(asked_at=comparison.lanes[lane].shared_time(time), gap_number=number)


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
