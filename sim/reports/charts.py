"""The experiments' figures, described once and drawn as text. `figures` draws them for print."""

import math
from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

from sim.experiments.summary import Summary
from sim.reports.wording import plain
from sim.variants import VARIANTS

TEXT_ROWS = 9
MARKS = "xo+shdvp^"
BOUND_MARK = "-"
SEVERAL_MARK = "*"


def marks_of(variants: Iterable[str]) -> dict[str, str]:
    """Return a mark for each variant, the built-in ones first."""
    names = dict.fromkeys([*VARIANTS, *variants])
    return dict(zip(names, cycle(MARKS)))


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

    @property
    def points(self) -> list[Point]:
        return [point for curve in self.curves.values() for point in curve]


class Figure(NamedTuple):
    title: str
    # The charts of one row share their vertical scale.
    rows: list[list[Chart]]
    # For print.
    y_label: str
    note: str


def paper_figure(summary: Summary) -> Figure:
    populations = dict.fromkeys(spec.population for spec in summary.cells)
    windows = range(len(summary.plan.windows))
    rows = []
    for population in populations:
        rows.append([_paper_chart(summary, population, window) for window in windows])
    title = "Figure 1: one run's MEI, in generations after both extremes are found"
    return Figure(title, rows, "MEI", "A band spans the values within a generation.")


def _paper_chart(summary: Summary, population: int, window: int) -> Chart:
    specs = [spec for spec in summary.cells if spec.population == population]
    first = summary.plan.windows[window].first
    curves = {}
    for spec in specs:
        for series in summary.cells[spec].windows[window].series.values():
            curves[spec.variant.name] = [
                Point(generation, *spread) for generation, spread in enumerate(series, first)
            ]
    bound = specs[0].problem.bound(population)
    return Chart(f"N = {population}", "generation", curves, bound)


def scaling_figure(summary: Summary) -> Figure:
    curves: dict[str, list[Point]] = {}
    for row in summary.rows():
        mean = row["mean"]
        if mean is not None:
            low, high = row["mean_ci"] or (mean, mean)
            curve = curves.setdefault(row["variant"], [])
            curve.append(Point(row["bits"], low, mean, high))
    chart = Chart("N = (n + 1)/2", "n, on a log scale", curves, log_x=True)
    title = "A run's mean MEI: median over the runs, and its 95% interval"
    return Figure(title, [[chart]], "mean MEI", "A band spans the interval, from six runs on.")


def as_text(figure: Figure, width: int) -> str:
    lines = [figure.title, _key(figure), "A row holds the values up to its label."]
    max_rows = TEXT_ROWS if len(figure.rows) > 1 else 2 * TEXT_ROWS
    for charts in figure.rows:
        lines.append("")
        lines += _side_by_side(charts, max_rows, width)
    return "\n".join(lines)


def _key(figure: Figure) -> str:
    variants = [name for row in figure.rows for chart in row for name in chart.curves]
    marks = marks_of(variants)
    entries = [f"{mark} {plain(name)}" for name, mark in marks.items() if name in variants]
    entries.append(f"{SEVERAL_MARK} several")
    if figure.rows[0][0].bound:
        entries.append(f"{BOUND_MARK} bound")
    return "   ".join(entries)


def _side_by_side(charts: list[Chart], max_rows: int, width: int) -> list[str]:
    highs = [point.high for chart in charts for point in chart.points]
    peak = math.ceil(max(highs, default=1))
    per_row = math.ceil(peak / max_rows)
    rows = math.ceil(peak / per_row)
    chart_width = min(max(width // len(charts) - 6, 24), 100)
    drawn = [_chart_lines(chart, per_row, rows, chart_width) for chart in charts]
    return ["  ".join(parts).rstrip() for parts in zip(*drawn, strict=True)]


def _chart_lines(chart: Chart, per_row: int, rows: int, width: int) -> list[str]:
    xs = [point.x for point in chart.points]
    first = min(xs, default=1)
    last = max(xs, default=1)
    scaled = math.log if chart.log_x else float
    extent = scaled(last) - scaled(first) or 1

    def column_of(x: int) -> int:
        share = (scaled(x) - scaled(first)) / extent
        return round(share * (width - 1))

    def row_of(value: float) -> int:
        height = max(math.ceil(round(value) / per_row), 1)
        return min(height, rows) - 1

    marks = marks_of(chart.curves)
    canvas = [[" "] * width for _ in range(rows)]
    if chart.bound:
        canvas[row_of(int(chart.bound))] = [BOUND_MARK] * width
    for variant, points in chart.curves.items():
        for point in points:
            column = column_of(point.x)
            for row in range(row_of(point.low), row_of(point.high) + 1):
                is_free = canvas[row][column] in (" ", BOUND_MARK, marks[variant])
                canvas[row][column] = marks[variant] if is_free else SEVERAL_MARK

    lines = [f"MEI {chart.title:<{width}}"]
    for row in reversed(range(rows)):
        lines.append(f"{(row + 1) * per_row:>3}|" + "".join(canvas[row]))
    lines.append("   +" + "-" * width)
    between = width - len(str(first)) - len(str(last))
    lines.append(f"    {first}{chart.x_label:^{between}}{last}")
    return lines
