"""The experiments' figures, described once and drawn as text. `figures` draws them for print."""

import math
from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

from sim.experiments.summary import Summary
from sim.variants import VARIANTS
from tui.text.wording import plain

TEXT_ROWS = 9


def marks_of(variants: Iterable[str]) -> dict[str, str]:
    """Each is also one of Matplotlib's markers."""
    return dict(zip(dict.fromkeys([*VARIANTS, *variants]), cycle("xo+shdvp^")))


class Point(NamedTuple):
    x: int
    low: float
    middle: float
    high: float


class Chart(NamedTuple):
    title: str
    x_label: str
    curves: dict[str, list[Point]]
    bound: float | None = None
    log_x: bool = False


class Figure(NamedTuple):
    title: str
    # The charts of one row share their vertical scale.
    rows: list[list[Chart]]


def paper_figure(summary: Summary) -> Figure:
    rows = []
    for population in dict.fromkeys(settings.population for settings in summary.cells):
        cells = {s: cell for s, cell in summary.cells.items() if s.population == population}
        bound = next(iter(cells)).problem.bound(population)
        row = []
        for index, (first, _) in enumerate(summary.plan.windows):
            curves = {
                settings.variant.name: [Point(x, *spread) for x, spread in enumerate(series, first)]
                for settings, cell in cells.items()
                for series in cell.windows[index].series.values()
            }
            row.append(Chart(f"N = {population}", "generation", curves, bound))
        rows.append(row)
    return Figure("Figure 1: one run's MEI, in generations after both extremes are found", rows)


def scaling_figure(summary: Summary) -> Figure:
    curves: dict[str, list[Point]] = {}
    for row in summary.rows():
        if row["mean"] is not None:
            low, high = row["mean_ci"] or (row["mean"], row["mean"])
            curves.setdefault(row["variant"], []).append(Point(row["bits"], low, row["mean"], high))
    chart = Chart("N = (n + 1)/2", "n, on a log scale", curves, log_x=True)
    return Figure("A run's mean MEI: median over the runs, and its 95% interval", [[chart]])


def _chart_lines(chart: Chart, per_row: int, rows: int, width: int) -> list[str]:
    place = math.log if chart.log_x else float
    xs = [point.x for points in chart.curves.values() for point in points]
    first = min(xs, default=1)
    last = max(xs, default=1)

    def row_of(value: float) -> int:
        return min(max(math.ceil(round(value) / per_row), 1), rows) - 1

    marks = marks_of(chart.curves)
    canvas = [[" "] * width for _ in range(rows)]
    if chart.bound:
        canvas[row_of(int(chart.bound))] = ["-"] * width
    for variant, points in chart.curves.items():
        for point in points:
            share = (place(point.x) - place(first)) / (place(last) - place(first) or 1)
            column = round(share * (width - 1))
            for row in range(row_of(point.low), row_of(point.high) + 1):
                is_free = canvas[row][column] in (" ", "-", marks[variant])
                canvas[row][column] = marks[variant] if is_free else "*"
    lines = [f"{(row + 1) * per_row:>3}|{''.join(canvas[row])}" for row in reversed(range(rows))]
    labels = f"{first}{chart.x_label:^{width - len(f'{first}{last}')}}{last}"
    return [f"MEI {chart.title:<{width}}", *lines, f"   +{'-' * width}", f"    {labels}"]


def as_text(figure: Figure, width: int) -> str:
    drawn_variants = [v for row in figure.rows for chart in row for v in chart.curves]
    key = [
        f"{mark} {plain(v)}" for v, mark in marks_of(drawn_variants).items() if v in drawn_variants
    ] + ["* several"]
    lines = [figure.title, "   ".join(key + ["- bound"] * bool(figure.rows[0][0].bound))]
    lines.append("A row holds the values up to its label.")
    for charts in figure.rows:
        highs = [p.high for chart in charts for points in chart.curves.values() for p in points]
        peak = math.ceil(max(highs, default=1))
        per_row = -(-peak // (TEXT_ROWS if len(figure.rows) > 1 else 2 * TEXT_ROWS))
        chart_width = min(max(width // len(charts) - 6, 24), 100)
        drawn = [_chart_lines(chart, per_row, -(-peak // per_row), chart_width) for chart in charts]
        lines += ["", *("  ".join(parts).rstrip() for parts in zip(*drawn, strict=True))]
    return "\n".join(lines)
