"""One sentence for each step of a selection."""

import math

from sim.selection.trace import Removal, Step, Trace
from tui.text.wording import count_of, decimal


def _name(trace: Trace, row: int, names: list[str] | None) -> str:
    if names:
        return f"line {names[row]}"
    f1, f2 = trace.points[row]
    return f"f1 = {f1}" if f1 + f2 == trace.bits else f"({f1}, {f2})"


def _opening(trace: Trace, names: list[str] | None) -> str:
    going, size = len(trace.removals), len(trace.points)
    if trace.parents is not None and size == trace.parents + 1:
        return (
            f"The one offspring, {_name(trace, size - 1, names)}, joins "
            f"{count_of(size - 1, 'parent')}, and one has to go."
        )
    if going == 0:
        return "All points stay."
    dominated = int((trace.ranks > trace.critical_rank).sum())
    if dominated:
        return f"{going:,} of {size:,} have to go; dominated fronts leave first ({dominated:,})."
    if trace.rule == "classic":
        return f"{going:,} of {size:,} have to go, all by the distances measured now."
    return f"{going:,} of {size:,} have to go, with distances measured again after each."


def _effect(removal: Removal) -> str:
    if removal.sides is None:
        return "its front loses an end"
    if min(removal.sides) == 0:
        return "a copy stays, so no gap opens"
    return f"the gap grows from {max(removal.sides):.6g} to {sum(removal.sides):.6g}"


def sentence(trace: Trace, step: Step, names: list[str] | None = None) -> str:
    removal = step.latest
    if removal is None:
        return _opening(trace, names)
    removed = f"Removed {_name(trace, removal.row, names)}"
    if removal.dominated:
        rank = trace.ranks[removal.row] + 1
        return f"{removed}: dominated fronts leave first, and it is in front {rank}."
    initial, current = decimal(removal.initial_distance), decimal(removal.current_distance)
    is_stale = not math.isclose(removal.initial_distance, removal.current_distance)
    if trace.rule == "classic" and is_stale:
        reason = f"at a stale {initial}; its true distance was {current}"
    else:
        kind = "initial" if trace.rule == "classic" else "current"
        reason = f"at {current}, the smallest {kind} distance"
    # With more objectives, neighbours along the first one say little.
    return f"{removed} {reason}{f'; {_effect(removal)}' if trace.points.shape[1] == 2 else ''}."
