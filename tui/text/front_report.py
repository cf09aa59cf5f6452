"""What `thin` understood of a file, and what each rule makes of it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sim.reports.wording import count_of, further_digits, short
from sim.selection.trace import Trace
from sim.tables.choice import Choice
from sim.tables.numbers import COMMA
from sim.tables.table import Table
from sim.tables.thinning import Thinning

_ENCODINGS = {
    "cp1251": "Windows-1251",
    "cp1252": "Windows-1252",
    "cp932": "Shift JIS",
    "cp949": "EUC-KR",
    "cp950": "Big5",
    "latin-1": "an 8-bit code page",
}
_MAX_LISTED = 5
# Another rule is recommended if its farthest row is nearer by this factor.
CLEARLY_NEARER = 0.9


def _listing(items: Sequence[object]) -> str:
    """Join the first few items with commas."""
    text = ", ".join(str(item) for item in items[:_MAX_LISTED])
    if len(items) > _MAX_LISTED:
        text += ", …"
    return text


def _form(table: Table) -> Iterator[str]:
    source = table.source
    encoding = _ENCODINGS.get(source.encoding, source.encoding.upper().replace("_", "-"))
    first, *rest = table.columns.sheet.description
    parts = [source.converted_from or encoding, first]
    if table.decimal == COMMA:
        parts.append("decimal commas")
    parts += rest
    line = f"{source.name}: {', '.join(parts)}"
    if table.roles.tool:
        line += f"; as {table.roles.tool} writes it"
    yield line
    if not source.is_encoding_sure:
        yield f"{encoding} is a guess; if text comes out garbled, give --encoding"


def _assumption(table: Table) -> str:
    roles = table.roles
    count = len(table.names)
    known = set(roles.objectives) | {constraint.column for constraint in roles.constraints}
    others = [table.columns.name(column) for column in table.columns.all if column not in known]
    taken = f"all {count}" if count == len(table.columns.all) else f"these {count}"
    text = f"this assumes that {taken} columns are objectives, and none a variable or a constraint"
    if others:
        text += f" (left out: {_listing(others)})"
    return text


def _direction(is_maximised: bool, varies: bool) -> str:
    if not varies:
        return "constant"
    return "maximised" if is_maximised else "minimised"


def _roles(table: Table, thinning: Thinning) -> Iterator[str]:
    roles = table.roles
    columns = table.columns
    objectives = []
    for place, name in enumerate(table.names):
        direction = _direction(roles.maximised[place], thinning.varies[place])
        objectives.append(f"{name} ({direction})")
    yield f"objectives: {', '.join(objectives)}"
    if roles.are_objectives_assumed:
        yield f"{_assumption(table)}; else name them with --objectives"
    if len(roles.assumed_directions) == len(objectives):
        yield "the file states no directions, so all are minimised; --maximise names others"
    elif roles.assumed_directions:
        names = ", ".join(table.names[place] for place in roles.assumed_directions)
        yield f"the file states no direction for {names}; --maximise names all that are maximised"
    if roles.constraints:
        conditions = (
            f"{columns.name(limit.column)} is {limit.condition}" for limit in roles.constraints
        )
        yield f"feasible: where {' and '.join(conditions)}; --constraints says otherwise"


def _row_counts(choice: Choice) -> str:
    table = choice.table
    usable = len(table.points)
    skipped = len(table.skipped_lines)
    feasible = len(choice.feasible)
    distinct = len(choice.thinning.points)
    counts = [f"{usable + skipped:,} read", f"{skipped:,} skipped"]
    if table.roles.constraints:
        counts.append(f"{usable - feasible:,} infeasible")
    counts.append(f"{feasible - distinct:,} duplicated")
    counts.append(f"{feasible - choice.non_dominated:,} dominated")
    return f"rows: {', '.join(counts)}"


def reading_report(choice: Choice) -> Iterator[str]:
    """Yield the remarks on how the file was read."""
    table = choice.table
    yield from _form(table)
    yield from _roles(table, choice.thinning)
    yield _row_counts(choice)
    if choice.doubt:
        yield choice.doubt
    if table.skipped_lines:
        lines = _listing(table.skipped_lines)
        yield f"skipped for an empty, NaN or infinite objective: {table.columns.sheet.unit} {lines}"
    if table.line_of_total:
        place = f"{table.columns.sheet.unit} {table.line_of_total:,}"
        yield f"left out, because it is the sum of the other rows: {place}"
    if table.sets > 1:
        yield f"{table.sets:,} sets, between blank or comment lines, are pooled"


def quality(thinning: Thinning, trace: Trace, removals: int, is_brief: bool = False) -> list[str]:
    """Return the largest gap and the hypervolume in words, as far as they can be measured."""
    parts = []
    gap = thinning.largest_gap(trace, removals)
    if gap is not None:
        parts.append(f"gap {short(gap)}" if is_brief else f"largest normalised gap {gap:.4f}")
    volume = thinning.hypervolume(trace, removals)
    label = "HV" if is_brief else "hypervolume"
    if volume.is_approximate:
        parts.append(f"{label} ≈{volume.value:.4g}")
    elif not math.isnan(volume.value):
        parts.append(f"{label} {volume.value:.7g}")
    return parts


def _evenness(thinning: Thinning, trace: Trace) -> list[str]:
    evenness = thinning.evenness(trace, len(trace.removals))
    if evenness is None:
        return []
    return [f"unevenness {evenness.unevenness:.3f}", count_of(evenness.breaks, "break")]


def _reference_remark(thinning: Thinning, is_given: bool) -> str:
    values = thinning.reference[thinning.measured]
    extents = np.ptp(thinning.points, axis=0)[thinning.measured]
    coordinates = []
    for value, extent in zip(values, extents, strict=True):
        digits = 7 + further_digits(value, extent)
        coordinates.append(f"{value:.{digits}g}")
    origin = "as given" if is_given else "the front's worst values plus a tenth of each range"
    return f"reference point: ({', '.join(coordinates)}), {origin}"


def _recommendation(farthest: dict[str, float], used: str) -> Iterator[str]:
    if used not in farthest:
        return
    best = min(farthest, key=lambda rule: farthest[rule])
    if farthest[best] < CLEARLY_NEARER * farthest[used]:
        yield (
            f"--rule {best} would do better: no non-dominated row would be farther than "
            f"{farthest[best]:.4f} from a kept one, against {farthest[used]:.4f}"
        )


def rules_report(
    thinning: Thinning, traces: list[Trace], used: str, is_reference_given: bool
) -> Iterator[str]:
    """Yield the remarks on how well each rule did."""
    farthest = {}
    has_hypervolume = False
    for trace in traces:
        parts = quality(thinning, trace, len(trace.removals))
        if any(part.startswith("hypervolume") for part in parts):
            has_hypervolume = True
        distance = thinning.farthest_row(trace)
        if distance is not None:
            farthest[trace.rule] = distance
            parts.append(f"farthest row {distance:.4f}")
        parts += _evenness(thinning, trace)
        if parts:
            note = " (the rule used)" if trace.rule == used else ""
            yield f"{trace.rule}: {', '.join(parts)}{note}"
    if has_hypervolume:
        yield _reference_remark(thinning, is_reference_given)
    yield from _recommendation(farthest, used)
