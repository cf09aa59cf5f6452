"""The whole working of a selection, as Markdown or as plain values."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from sim.reports.wording import capitalised, decimal, listed, plain, score
from sim.selection.by_hand import NamedPool
from sim.selection.judging import may_go
from sim.selection.rules import rule_named
from sim.selection.trace import Trace
from sim.selection.working import crowding_terms, distance_of, dominators_of, neighbours_in
from tui.text.selection import sums
from tui.text.selection.names import value_text
from tui.text.selection.story import cut_text, directions_text, removal_text, result_text

_MARKUP = re.compile(r"[\\`*_\[\]<>|&$~#!@:]")
_ORDER = "Always sort upwards. Of equal values, the one in the earlier row comes first."


def values(pool: NamedPool) -> dict[str, Any]:
    """Return what `--format json` prints. An infinite distance is None."""
    traces = pool.traces()
    ranked = traces[0].pool
    names = pool.names.points
    distances = rule_named("current").criteria(ranked, np.ones(len(names), bool))["crowding"]
    points = [
        {
            "name": name,
            "objectives": objectives,
            "rank": rank + 1,
            "crowding": None if math.isinf(distance) else distance,
        }
        for name, objectives, rank, distance in zip(
            names, pool.points.tolist(), ranked.ranks.tolist(), distances.tolist(), strict=True
        )
    ]
    rules = {
        trace.rule: {
            "removed": [names[row] for row in trace.removals],
            "kept": [names[row] for row in _kept(trace)],
        }
        for trace in traces
    }
    return {
        "objectives": list(pool.names.objectives),
        "maximised": list(pool.maximised),
        "keep": pool.keep,
        "seed": pool.seed,
        "points": points,
        "rules": rules,
    }


def _kept(trace: Trace) -> list[int]:
    rows: list[int] = np.flatnonzero(trace.present_after(len(trace.removals))).tolist()
    return rows


def _escaped(text: str) -> str:
    """Keep a text from acting as Markdown. A colon does so only within a word, as in a link."""

    def escape(match: re.Match[str]) -> str:
        is_harmless = match[0] == ":" and text[match.end() : match.end() + 1] in ("", " ")
        return match[0] if is_harmless else f"\\{match[0]}"

    return _MARKUP.sub(escape, plain(text))


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    cells = [[_escaped(cell) for cell in row] for row in (headings, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def _all_names(trace: Trace, rows: Iterable[int]) -> str:
    assert trace.names
    return listed([trace.names.points[row] for row in rows])


def _opening(pool: NamedPool, trace: Trace) -> Iterator[str]:
    yield f"# One selection of the NSGA-II: {_escaped(pool.title)}"
    directions = capitalised(directions_text(trace))
    yield _escaped(f"Of these {len(pool.points)} points, {pool.keep} can stay. {directions}.")
    rows = [
        [name, *(value_text(trace, objective, value) for objective, value in enumerate(point))]
        for name, point in zip(pool.names.points, pool.points.tolist(), strict=True)
    ]
    yield _table(["point", *pool.names.objectives], rows)


def exercise(pool: NamedPool) -> str:
    """Return the points with the questions, and no answer."""
    traces = pool.traces()
    first = traces[0]
    tasks = ["Sort the points into fronts. Which fronts stay whole, and is one of them cut?"]
    if first.goes_by_crowding:
        tasks.append("Work out the crowding distances in the last front of which any point stays.")
        front = first.points[first.ranks == first.critical_rank]
        if any(len(set(values)) < len(values) for values in front.T.tolist()):
            tasks[-1] += f" {_ORDER}"
    for trace in traces:
        tasks.append(f"Whom does the {trace.explainer.title} remove, and in which order?")
        numbers = range(trace.dropped + 1, len(trace.removals) + 1)
        if any(_tie_text(trace, number) for number in numbers):
            tasks[-1] += " Where points are tied, any of them is right."
    numbered = "\n".join(f"{number}. {task}" for number, task in enumerate(tasks, start=1))
    return "\n\n".join([*_opening(pool, first), numbered])


def working(pool: NamedPool) -> str:
    traces = pool.traces()
    first = traces[0]
    parts = [*_opening(pool, first), *_fronts(first)]
    if first.goes_by_crowding:
        parts += _distances(first)
    for trace in traces:
        parts += _removals(trace)
    if len(traces) > 1:
        parts += ["## The result", _escaped(result_text(traces))]
    return "\n\n".join(parts)


def _fronts(trace: Trace) -> Iterator[str]:
    yield "## The fronts"
    yield (
        "One point dominates another if it is better in one objective and no worse in any. Front 1 "
        "is those that nobody dominates. Without them, the same gives front 2, and so on."
    )
    rows = []
    for rank, front in enumerate(trace.pool.fronts, start=1):
        for row in front.tolist():
            beating = _all_names(trace, dominators_of(trace.pool, row))
            rows.append([_all_names(trace, [row]), str(rank), beating or "nobody"])
    yield _table(["point", "rank", "dominated by"], rows)
    yield _escaped(cut_text(trace, trace.dropped))


def _distance_table(trace: Trace, removals: int, rows: Iterable[int]) -> str:
    """Return the sums of these rows, after so many removals."""
    present = trace.present_after(removals)
    objectives = range(trace.points.shape[1])
    lines = []
    for row in rows:
        terms = crowding_terms(trace.pool, present, row)
        cells = dict.fromkeys(objectives, "no range")
        for term in terms:
            cells[term.objective] = "an end"
            if not sums.is_end([term]):
                between = _all_names(trace, neighbours_in([term]))
                cells[term.objective] = f"{between}: {sums.division_text(trace, term)}"
        is_small_front = np.count_nonzero(present & (trace.ranks == trace.ranks[row])) <= 2
        total = math.inf if is_small_front else distance_of(terms)
        lines.append([_all_names(trace, [row]), *cells.values(), decimal(total)])
    return _table(["point", *trace.objective_names, "distance"], lines)


def _distances(trace: Trace) -> Iterator[str]:
    yield "## The crowding distances"
    yield (
        "Sort a front by one objective. Its two ends get infinity. Every other point adds the "
        "difference between its two neighbours, divided by the front's range. Do so for each "
        f"objective. {_ORDER}"
    )
    for rank, front in enumerate(trace.pool.fronts[: trace.critical_rank + 1], start=1):
        yield f"### Front {rank}"
        by_first = front[np.argsort(trace.points[front, 0], kind="stable")]
        yield _distance_table(trace, 0, by_first.tolist())


def _removals(trace: Trace) -> Iterator[str]:
    yield f"## The {trace.explainer.title}"
    for number in range(trace.dropped + 1, len(trace.removals) + 1):
        step = trace.step(number)
        assert step.latest
        text = f"{removal_text(trace, step.latest)}.{_tie_text(trace, number)}"
        grown = np.flatnonzero(step.changed).tolist()
        if trace.rule == "current" and grown and number < len(trace.removals):
            yield _escaped(f"{text} Its neighbours are measured again:")
            yield _distance_table(trace, number, grown)
        else:
            yield _escaped(text)
    yield _escaped(f"It keeps {_all_names(trace, _kept(trace))}.")


def _tie_text(trace: Trace, number: int) -> str:
    """Only those who look tied in the table are put to the rule."""
    present = trace.present_after(number - 1)
    taken = trace.removals[number - 1]
    columns = trace.explainer.trace_columns(trace.pool, present)
    first, *_ = columns.values()
    shown = columns["current"] if trace.rule == "current" else first
    rows = np.flatnonzero(present).tolist()
    alike = [row for row in rows if score(shown[row]) == score(shown[taken])]
    tied = [row for row in alike if row != taken and may_go(trace, number, row)]
    return f" It was tied with {_all_names(trace, tied)}, and chance decided." if tied else ""
