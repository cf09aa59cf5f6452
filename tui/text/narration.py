"""One sentence for each step of a selection."""

import math
from collections.abc import Sequence

import numpy as np

from sim.fronts.coverage import Gap
from sim.reports.wording import count_of, score, short, within
from sim.selection.trace import Removal, Step, Trace

WHY_THE_BOUND_HOLDS = (
    "Each gap counts for the 2 individuals beside it, in both scores, so all finite crowding "
    "distances add up to at most 4. A pool has N + 1 or more individuals, and at most 4 have an "
    "infinite distance. So N − 3 or more share that sum, and the smallest is at most 4/(N − 3), "
    "the limit. Its removal leaves a gap of at most n/2 times that: 2n/(N − 3)."
)


def _name(trace: Trace, row: int, names: list[str] | None) -> str:
    if names:
        return f"line {names[row]}"
    point = trace.points[row]
    if math.isnan(point[0]):
        return "an infeasible one"
    if len(point) == 2 and trace.problem and trace.problem.front.holds(trace.points)[row]:
        return f"{trace.problem.objectives[0].name} = {within(point[0], _extents(trace)[0])}"
    return _point_text(trace, point.tolist())


def _point_text(trace: Trace, point: Sequence[float]) -> str:
    values = map(within, point, _extents(trace))
    return f"({', '.join(values)})"


def _extents(trace: Trace) -> list[float]:
    assert trace.problem
    return [span.extent for span in trace.problem.front.spans(trace.points)]


def _opening(trace: Trace, names: list[str] | None) -> str:
    going = len(trace.removals)
    size = len(trace.points)
    if trace.parents is not None and size == trace.parents + 1:
        return (
            f"The one offspring, {_name(trace, size - 1, names)}, joins "
            f"{count_of(size - 1, 'parent')}, and one has to go."
        )
    if going == 0:
        return "All points stay."
    dominated = np.count_nonzero(trace.ranks > trace.critical_rank)
    if dominated and trace.explainer.goes_by_front(trace.pool):
        return f"{going:,} of {size:,} have to go; dominated fronts leave first ({dominated:,})."
    return f"{going:,} of {size:,} have to go, {trace.explainer.manner}."


def _effect(removal: Removal) -> str:
    if not removal.was_on_front:
        return ""
    if removal.has_copy:
        return "; a copy stays, so no gap opens"
    if removal.widths is None:
        return "; the front loses an end"
    before, after = removal.widths
    return f"; the gap grows from {short(before)} to {short(after)}"


def sentence(trace: Trace, step: Step, names: list[str] | None = None) -> str:
    removal = step.latest
    if removal is None:
        return _opening(trace, names)
    removed = f"Removed {_name(trace, removal.row, names)}"
    if removal.reason is None:
        rank = trace.ranks[removal.row] + 1
        return f"{removed}: dominated fronts leave first, and it is in front {rank}."
    rival = removal.reason.rival
    other = "" if rival is None else _name(trace, rival, names)
    numbers = [score(number) for number in removal.reason.numbers]
    reason = removal.reason.text.format(*numbers, rival=other)
    return f"{removed}{reason}{_effect(removal)}."


def account_of_gap(traces: tuple[Trace, ...], gap: Gap | None, later: Gap | None = None) -> str:
    """Say how a lane's selection left a gap, and what the other rule does with that pool.

    `later` is the same gap at the moment that was asked about.
    """
    actual, *others = traces
    if gap is None or actual.problem is None:
        return "There is no gap yet: that takes two different points on the front."
    sentences = [_origin(actual, gap)]
    if later and short(later.width) != short(gap.width):
        sentences.append(f"It has since become {short(later.width)}.")
    sentences += [_other_outcome(other, gap) for other in others]
    return " ".join(sentences)


def _origin(trace: Trace, gap: Gap) -> str:
    assert trace.problem
    place = _place_of(trace, gap)
    before = trace.coverage_after(0).across(gap)
    growth = f"from {short(before)} to {short(gap.width)}"
    if removals := len(trace.removals_within(gap)):
        return f"{count_of(removals, 'removal')} {place} widened the gap there {growth}."
    if trace.problem.has_many_objectives and before < gap.width:
        return f"Removals nearby widened the gap {place} {growth}."
    if _ends_are_parents(trace, gap):
        return f"The gap of {short(gap.width)} {place} is older: this pool already had it."
    return f"The gap of {short(gap.width)} {place} has a new end: an offspring of this pool."


def _place_of(trace: Trace, gap: Gap) -> str:
    assert trace.problem
    if trace.problem.has_many_objectives:
        return f"between {_point_text(trace, gap.left)} and {_point_text(trace, gap.right)}"
    name = trace.problem.objectives[0].name
    extent = _extents(trace)[0]
    return f"between {name} = {within(gap.left, extent)} and {within(gap.right, extent)}"


def _ends_are_parents(trace: Trace, gap: Gap) -> bool:
    assert trace.problem
    parents = trace.points[~trace.is_offspring]
    ends = (gap.left, gap.right)
    if trace.problem.has_many_objectives:
        return all((parents == end).all(axis=1).any() for end in ends)
    return bool(np.isin(ends, parents[:, 0]).all())


def _other_outcome(trace: Trace, gap: Gap) -> str:
    assert trace.problem and trace.parents
    pool = trace.coverage_after(0)
    left = trace.coverage_after(len(trace.removals))
    if left.across(gap) == 0:
        return f"The {trace.explainer.title} keeps no two points there."
    text = f"The {trace.explainer.title} leaves {short(left.across(gap))} there."
    bound = trace.problem.bound(trace.parents)
    widest = left.widest()
    if bound is None or widest is None or min(widest.width, pool.across(widest)) <= bound:
        return text
    # Without this, the rule would seem to break its bound.
    if left.across(gap) == widest.width:
        return f"{text} That is above the bound, but it was in the pool already."
    return (
        f"{text} Its widest gap, the {short(widest.width)} {_place_of(trace, widest)}, "
        "was in the pool already."
    )
