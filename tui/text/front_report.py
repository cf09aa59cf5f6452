"""What `thin` understood of a file, and what each rule makes of it."""

from collections.abc import Iterator

from sim.fronts.numbers import COMMA
from sim.fronts.records import SEPARATORS
from sim.fronts.table import Table
from sim.fronts.thinning import Thinning
from sim.selection.trace import Trace
from tui.text.wording import count_of

_ENCODINGS = {"cp1252": "Windows-1252", "latin-1": "an 8-bit code page"}
_LINES_NAMED = 5


def reading_report(table: Table, thinning: Thinning) -> Iterator[str]:
    layout, source, skipped = table.layout, table.source, table.skipped_lines
    form = [_ENCODINGS.get(source.encoding, source.encoding.upper()), SEPARATORS[layout.separator]]
    form += ["decimal commas"] * (table.decimal == COMMA)
    form.append(f"header in line {layout.header.line}" if layout.header else "no header")
    if layout.title_lines:
        form.append(f"{count_of(layout.title_lines, 'title line')} left out")
    yield f"{source.name}: {', '.join(form)}"

    objectives = [
        f"{name} ({'constant' if not varies else 'maximised' if maximised else 'minimised'})"
        for name, maximised, varies in zip(
            table.names, table.maximised, thinning.varies, strict=True
        )
    ]
    yield f"objectives: {', '.join(objectives)}"
    yield (
        f"rows: {len(table.points) + len(skipped):,} read, {len(skipped):,} skipped, "
        f"{len(table.points) - len(thinning.points):,} duplicated, "
        f"{int((thinning.row_ranks > 0).sum()):,} dominated"
    )
    if skipped:
        lines = ", ".join(map(str, skipped[:_LINES_NAMED])) + ", …" * (len(skipped) > _LINES_NAMED)
        yield f"skipped for an empty, NaN or infinite objective: line {lines}"
    if table.sets > 1:
        yield f"{table.sets:,} sets, between blank or comment lines, are pooled"


def quality(thinning: Thinning, trace: Trace, removals: int, short: bool = False) -> list[str]:
    volume, gap = thinning.hypervolume(trace, removals), thinning.largest_gap(trace, removals)
    parts = [] if gap is None else [f"{'gap' if short else 'largest normalised gap'} {gap:.4f}"]
    return parts + ([] if volume is None else [f"{'HV' if short else 'hypervolume'} {volume:.7g}"])


def rules_report(thinning: Thinning, traces: list[Trace], used: str) -> Iterator[str]:
    verdicts = [quality(thinning, trace, len(trace.removals)) for trace in traces]
    for trace, parts in zip(traces, verdicts, strict=True):
        if parts:
            yield f"{trace.rule}: {', '.join(parts)}{' (the rule used)' * (trace.rule == used)}"
    if any(part.startswith("hypervolume") for parts in verdicts for part in parts):
        point = ", ".join(f"{value:.7g}" for value in thinning.reference[thinning.varies])
        yield f"reference point: ({point}), the worst values plus a tenth of each range"
    elif thinning.varies.sum() > 1:
        yield "no hypervolume: it would be slow for so many objectives and rows"
