"""What the points of a pool are called, and how their values are written."""

import math
from collections.abc import Iterable, Sequence, Sized
from functools import lru_cache

import numpy as np

from sim.reports.wording import further_digits, listed, plain, short, within
from sim.selection.trace import Trace
from sim.selection.working import Term

MAX_NAME_LENGTH = 24
MAX_LISTED = 8
# A user's own values are written with up to so many digits, so that a sum can be checked.
OWN_DIGITS = 6


def _clipped(text: str) -> str:
    text = plain(text)
    return text if len(text) <= MAX_NAME_LENGTH else f"{text[: MAX_NAME_LENGTH - 1]}…"


def objective_name(trace: Trace, objective: int) -> str:
    return _clipped(trace.objective_names[objective])


@lru_cache(maxsize=4)
def _extents(trace: Trace) -> list[float]:
    if trace.problem:
        return [span.extent for span in trace.problem.front.spans(trace.points)]
    extents: list[float] = np.ptp(trace.points, axis=0).tolist()
    return extents


def value_text(trace: Trace, objective: int, value: float) -> str:
    if math.isnan(value):
        return "-"
    extent = _extents(trace)[objective]
    if trace.problem:
        return within(value, extent)
    if abs(value) < 1e9 and value == round(value):
        return str(int(value))
    return f"{value:.{OWN_DIGITS + further_digits(value, extent)}g}"


def point_text(trace: Trace, point: Sequence[float]) -> str:
    values = (value_text(trace, objective, value) for objective, value in enumerate(point))
    return f"({', '.join(values)})"


@lru_cache(maxsize=4)
def _goes_by_f1(trace: Trace) -> list[bool]:
    """On the front of two objectives, the first is enough to tell a point."""
    assert trace.problem
    flags = trace.problem.front.holds(trace.points) & (trace.points.shape[1] == 2)
    return list(flags.tolist())


def name_of(trace: Trace, row: int) -> str:
    if trace.names:
        return _clipped(trace.names.points[row])
    point = trace.points[row].tolist()
    if math.isnan(point[0]):
        return "an infeasible one"
    if _goes_by_f1(trace)[row]:
        return f"{objective_name(trace, 0)} = {value_text(trace, 0, point[0])}"
    return point_text(trace, point)


def are_named(trace: Trace, rows: Sized) -> bool:
    """Many rows, or several that have only their values for names, are counted instead."""
    return len(rows) <= (MAX_LISTED if trace.names else 2)


def names_of(trace: Trace, rows: Iterable[int]) -> str:
    rows = list(rows)
    if not are_named(trace, rows):
        return f"{len(rows):,} points"
    return listed([name_of(trace, row) for row in rows])


def fraction_text(trace: Trace, term: Term) -> str:
    """Write what one objective adds to a crowding distance."""
    return f"{length_text(trace, term.step)}/{length_text(trace, term.extent)}"


def length_text(trace: Trace, length: float) -> str:
    is_whole = length == round(length)
    return short(length) if trace.problem or (is_whole and length < 1e7) else f"{length:.6g}"
