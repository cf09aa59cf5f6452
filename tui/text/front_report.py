"""What `thin` understood of a file, and what each rule makes of it."""

from collections.abc import Iterator

import numpy as np

from sim.selection.trace import Trace
from sim.tables.choice import Choice
from sim.tables.numbers import COMMA
from sim.tables.table import Table
from sim.tables.thinning import Thinning
from tui.text.wording import count_of, further_digits, short

_ENCODINGS = {
    "cp1251": "Windows-1251",
    "cp1252": "Windows-1252",
    "cp932": "Shift JIS",
    "cp949": "EUC-KR",
    "cp950": "Big5",
    "latin-1": "an 8-bit code page",
}
_LINES_NAMED = 5
# Another rule is recommended if its farthest row is nearer by this factor.
CLEARLY_NEARER = 0.9


def _form(table: Table) -> Iterator[str]:
    source = table.source
    tool = table.roles.tool
    encoding = _ENCODINGS.get(source.encoding, source.encoding.upper().replace("_", "-"))
    first, *rest = table.columns.sheet.description
    form = [
        source.converted_from or encoding,
        first,
        *["decimal commas"] * (table.decimal == COMMA),
    ]
    yield f"{source.name}: {', '.join(form + rest)}{f'; as {tool} writes it' * bool(tool)}"
    if not source.is_encoding_sure:
        yield f"{encoding} is a guess; if text comes out garbled, give --encoding"


def _assumption(table: Table) -> str:
    roles = table.roles
    count = len(table.names)
    known = {*roles.objectives, *(limit.column for limit in roles.constraints)}
    others = [table.columns.name(column) for column in table.columns.all if column not in known]
    taken = f"all {count}" if count == len(table.columns.all) else f"these {count}"
    listed = ", ".join(others[:_LINES_NAMED]) + ", …" * (len(others) > _LINES_NAMED)
    return (
        f"this assumes that {taken} columns are objectives, and none a variable or a constraint"
        + (f" (left out: {listed})" * bool(others))
    )


def _roles(table: Table, thinning: Thinning) -> Iterator[str]:
    roles = table.roles
    columns = table.columns
    objectives = [
        f"{name} ({'constant' if not varies else 'maximised' if maximised else 'minimised'})"
        for name, maximised, varies in zip(
            table.names, roles.maximised, thinning.varies, strict=True
        )
    ]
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


def reading_report(choice: Choice) -> Iterator[str]:
    table = choice.table
    thinning = choice.thinning
    skipped = choice.table.skipped_lines
    yield from _form(table)
    yield from _roles(table, thinning)
    infeasible = f"{len(table.points) - len(choice.feasible):,} infeasible, "
    yield (
        f"rows: {len(table.points) + len(skipped):,} read, {len(skipped):,} skipped, "
        f"{infeasible * bool(table.roles.constraints)}"
        f"{len(choice.feasible) - len(thinning.points):,} duplicated, "
        f"{len(choice.feasible) - choice.non_dominated:,} dominated"
    )
    if choice.doubt:
        yield choice.doubt
    if skipped:
        lines = ", ".join(map(str, skipped[:_LINES_NAMED])) + ", …" * (len(skipped) > _LINES_NAMED)
        yield f"skipped for an empty, NaN or infinite objective: {table.columns.sheet.unit} {lines}"
    if table.sets > 1:
        yield f"{table.sets:,} sets, between blank or comment lines, are pooled"


def quality(thinning: Thinning, trace: Trace, removals: int, is_brief: bool = False) -> list[str]:
    parts = []
    if (gap := thinning.largest_gap(trace, removals)) is not None:
        parts.append(f"gap {short(gap)}" if is_brief else f"largest normalised gap {gap:.4f}")
    if (volume := thinning.hypervolume(trace, removals)) is not None:
        parts.append(f"{'HV' if is_brief else 'hypervolume'} {volume:.7g}")
    return parts


def _evenness(thinning: Thinning, trace: Trace) -> list[str]:
    found = thinning.evenness(trace, len(trace.removals))
    return [f"unevenness {found.unevenness:.3f}", count_of(found.breaks, "break")] if found else []


def rules_report(
    thinning: Thinning, traces: list[Trace], used: str, is_reference_given: bool
) -> Iterator[str]:
    farthest = {t.rule: far for t in traces if (far := thinning.farthest_row(t)) is not None}
    verdicts = [quality(thinning, trace, len(trace.removals)) for trace in traces]
    for trace, parts in zip(traces, verdicts, strict=True):
        parts = parts + (
            [f"farthest row {farthest[trace.rule]:.4f}"] if trace.rule in farthest else []
        )
        parts += _evenness(thinning, trace)
        if parts:
            yield f"{trace.rule}: {', '.join(parts)}{' (the rule used)' * (trace.rule == used)}"
    if any(part.startswith("hypervolume") for parts in verdicts for part in parts):
        point = ", ".join(
            f"{value:.{7 + further_digits(value, extent)}g}"
            for value, extent in zip(
                thinning.reference[thinning.measured],
                np.ptp(thinning.points, axis=0)[thinning.measured],
                strict=True,
            )
        )
        origin = (
            "as given"
            if is_reference_given
            else "the front's worst values plus a tenth of each range"
        )
        yield f"reference point: ({point}), {origin}"
    elif thinning.varies.sum() > 1:
        yield "no hypervolume: it would be slow for so many objectives and rows"
    best = min(farthest, key=farthest.__getitem__, default=used)
    if used in farthest and farthest[best] < CLEARLY_NEARER * farthest[used]:
        yield (
            f"--rule {best} would do better: no non-dominated row would be farther than "
            f"{farthest[best]:.4f} from a kept one, against {farthest[used]:.4f}"
        )
