"""How a lane's selection made a gap, and why the cures make no wide one."""

import numpy as np

from sim.fronts.coverage import Gap
from sim.reports.wording import count_of, short
from sim.selection.trace import Trace
from tui.text.selection.names import objective_name, point_text, value_text

WHY_THE_BOUND_HOLDS = (
    "Each gap counts for the 2 individuals beside it, in both scores, so all finite crowding "
    "distances add up to at most 4. A pool has N + 1 or more individuals, and at most 4 have an "
    "infinite distance. So N − 3 or more share that sum, and the smallest is at most 4/(N − 3), "
    "the limit. Its removal leaves a gap of at most n/2 times that: 2n/(N − 3)."
)


def account_of_gap(traces: tuple[Trace, ...], gap: Gap | None, later: Gap | None = None) -> str:
    """Say how a lane's selection left a gap, and what the other rule does with that pool.

    `later` is the same gap at the moment that was asked about.
    """
    actual, *others = traces
    if gap is None or actual.problem is None:
        return "There is no gap yet: that takes two different points on the true front."
    sentences = [_origin(actual, gap)]
    if later and short(later.width) != short(gap.width):
        has_same_ends = (later.left, later.right) == (gap.left, gap.right)
        cause = ", as the front's range has changed" if has_same_ends else ""
        sentences.append(f"It has since become {short(later.width)}{cause}.")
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
        return f"between {point_text(trace, gap.left)} and {point_text(trace, gap.right)}"
    left = value_text(trace, 0, gap.left)
    right = value_text(trace, 0, gap.right)
    return f"between {objective_name(trace, 0)} = {left} and {right}"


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
        return f"{text} That gap was in the pool already, and removing cannot close one."
    return (
        f"{text} The gap of {short(widest.width)} {_place_of(trace, widest)} is not its doing: "
        "that was in the pool already."
    )
