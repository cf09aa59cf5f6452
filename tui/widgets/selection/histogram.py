"""A selection's pool over f1: who is a parent, who an offspring, who is gone and who is next."""

import math
from typing import NamedTuple

import numpy as np

from sim.arrays import Integers, Numbers
from sim.fronts.coverage import Gap
from sim.selection.trace import Trace
from sim.selection.walk import Stage
from tui.text.selection.names import objective_name
from tui.widgets.axis import Axis
from tui.widgets.box import legend_entry
from tui.widgets.grid import Cell, Grid, Line
from tui.widgets.selection.showing import Side

MAX_ROWS_EACH = 4
# A gap that is explained takes at most this share of the axis.
GAP_SHARE = 0.75


def _gutter_for(trace: Trace) -> int:
    return max(len(str(len(trace.points))) + 1, 3)


def axis_for(trace: Trace, width: int, zoom: int, centre: float) -> Axis:
    assert trace.problem
    span = trace.problem.front.spans(trace.points)[0]
    return Axis.fit(span, width - _gutter_for(trace), zoom=zoom, centre=centre, whole_cells=True)


def zoom_for(trace: Trace, width: int, gap: Gap) -> int:
    """Return the closest zoom that shows all of the gap."""
    min_extent = (gap.right - gap.left) / GAP_SHARE
    zoom = 0
    while (
        axis_for(trace, width, zoom, gap.middle).is_binned
        and axis_for(trace, width, zoom + 1, gap.middle).extent >= min_extent
    ):
        zoom += 1
    return zoom


class _Layer(NamedTuple):
    """One kind of individual in the stacked bars."""

    glyph: str
    ink: str
    counts: Integers
    rows_each: int = 1


def _stack(layers: list[_Layer], bar: int, per_row: int, rows: int) -> list[Cell]:
    """Return the cells of one bar, from the bottom up."""
    stack = []
    for layer in layers:
        height = math.ceil(layer.counts[bar] / per_row) * layer.rows_each
        stack += [(layer.glyph, layer.ink)] * height
    while len(stack) > rows:
        # Rounding every kind up can overflow; the commonest kind gives way.
        stack.remove(max(stack, key=stack.count))
    return stack


def _drawn_f1(side: Side) -> Numbers:
    """Return NaN for the fronts that have gone whole, once the rule has begun to remove."""
    trace = side.trace
    f1 = trace.points[:, 0]
    if trace.dropped == 0 or side.sight.moment.stage not in (Stage.REMOVAL, Stage.RESULT):
        return f1
    return np.where((trace.ranks > trace.critical_rank) & ~side.sight.step.present, np.nan, f1)


def _layers(side: Side, axis: Axis, rows_each: int) -> list[_Layer]:
    trace = side.trace
    step = side.sight.step
    f1 = _drawn_f1(side)
    is_latest = np.zeros(len(f1), bool)
    if step.latest:
        is_latest[step.latest.row] = True
    # The removed take one cell each, so that the gap which they leave looks empty.
    return [
        _Layer("█", side.ink, axis.counts(f1[step.present & ~trace.is_offspring]), rows_each),
        _Layer("▒", side.ink, axis.counts(f1[step.present & trace.is_offspring]), rows_each),
        _Layer("×", "muted", axis.counts(f1[~step.present & ~is_latest])),
        _Layer("×", "alert", axis.counts(f1[is_latest])),
    ]


def draw_histogram(grid: Grid, side: Side, axis: Axis, gap: Gap | None, is_marked: bool) -> None:
    """With `is_marked`, the floor points at the row in the spotlight and at those related to it."""
    trace = side.trace
    step = side.sight.step
    f1 = trace.points[:, 0]
    floor = max(grid.height - 2, 1)
    # The top row is left for the mark above the next to go.
    rows = max(floor - 1, 1)
    gutter = _gutter_for(trace)
    plot = grid.window(gutter, 0)

    # One individual is a whole number of rows, or one row a whole number of individuals.
    counts = axis.counts(_drawn_f1(side))
    tallest = max(int(counts.max()), 1)
    per_row = math.ceil(tallest / rows)
    rows_each = min(max(rows // tallest, 1), MAX_ROWS_EACH)
    grid.put_right(gutter - 1, floor - rows_each, str(per_row), "muted")

    layers = _layers(side, axis, rows_each)
    next_f1 = math.nan if step.next_row is None else float(f1[step.next_row])
    next_bar = None if math.isnan(next_f1) else axis.bar_of(next_f1)
    for bar in np.flatnonzero(counts).tolist():
        x = bar * axis.pitch // 2
        stack = _stack(layers, bar, per_row, rows)
        if bar == next_bar:
            stack.append(("▼", "strong"))
        for level, (glyph, ink) in enumerate(stack):
            cells = glyph if glyph in "×▼" else glyph * (axis.pitch // 2)
            plot.put(x, floor - 1 - level, cells, ink)

    plot.put(0, floor, "─" * axis.cells, "faint")
    if len(name := objective_name(trace, 0)) < gutter:
        grid.put_right(gutter - 1, floor + 1, name, "text")
    axis.draw_labels(plot, floor + 1)
    if side.sight.moment.stage in (Stage.REMOVAL, Stage.RESULT):
        coverage = trace.coverage_after(step.number)
        if widest := coverage.widest(gap.left, gap.right) if gap else coverage.widest():
            axis.draw_gap(plot, floor, widest, "strong")
    if is_marked or step.rival is not None:
        _draw_marks(plot.window(0, floor, axis.cells, 1), side, axis)

    def choose(x: int, _: int) -> str | None:
        distances = np.abs(f1[side.order] - axis.value_at(x))
        if np.isnan(distances).all():
            return None
        return f"choose({side.order[int(np.nanargmin(distances))]})"

    plot.on_click(choose)


def _draw_marks(floor: Grid, side: Side, axis: Axis) -> None:
    f1 = side.trace.points[:, 0]
    spotlight = side.spotlight
    marks = [] if spotlight.shows_dominance else [(row, "△") for row in spotlight.related]
    if spotlight.row is not None:
        marks.append((spotlight.row, "▲"))
    for row, mark in marks:
        if not math.isnan(f1[row]):
            floor.put(axis.cell_of(f1[row]), 0, mark, "strong")


def histogram_legend(side: Side, is_marked: bool) -> list[Line]:
    step = side.sight.step
    legend = []
    if side.trace.parents is not None:
        legend += [legend_entry("█", side.ink, "parent"), legend_entry("▒", side.ink, "offspring")]
    if step.next_row is not None:
        legend.append(legend_entry("▼", "strong", "next"))
    if not step.present.all():
        legend.append(legend_entry("×", "muted", "removed"))
    spotlight = side.spotlight
    if is_marked and spotlight.row is not None:
        legend.append(legend_entry("▲", "strong", "chosen"))
        if spotlight.related and not spotlight.shows_dominance:
            legend.append(legend_entry("△", "strong", spotlight.relation))
    return legend
