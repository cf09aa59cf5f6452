"""A selection's pool over f1: who is a parent, who an offspring, who is gone and who is next."""

import math
from typing import NamedTuple

import numpy as np

from sim.arrays import Integers
from sim.fronts.coverage import Gap
from sim.selection.trace import Step, Trace
from tui.widgets.axis import Axis
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Cell, Grid

MAX_ROWS_EACH = 4


class PoolPlot(Canvas):
    """A picture of one step of a trace."""

    ink = "text"
    shown: tuple[Trace, Step] | None = None

    def show(self, trace: Trace, step: Step) -> None:
        self.shown = trace, step
        self.redraw()


def gutter_for(trace: Trace) -> int:
    return max(len(str(len(trace.points))) + 1, 3)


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


class PoolHistogram(PoolPlot):
    # Both are the screen's to set, so that its sides agree.
    axis: Axis | None = None
    gap: Gap | None = None

    def draw(self, grid: Grid) -> None:
        if self.shown is None or self.axis is None:
            return
        trace, step = self.shown
        axis = self.axis
        f1 = trace.points[:, 0]
        rows = max(grid.height - 2, 1)
        gutter = gutter_for(trace)
        plot = grid.window(gutter, 0)

        # One individual is a whole number of rows, or one row a whole number of individuals.
        tallest = max(int(axis.counts(f1).max()), 1)
        per_row = math.ceil(tallest / rows)
        rows_each = min(max(rows // tallest, 1), MAX_ROWS_EACH)
        grid.put_right(gutter - 1, rows - rows_each, str(per_row), "muted")

        layers = self._layers(trace, step, axis, rows_each)
        for bar in range(axis.bars):
            x = bar * axis.pitch // 2
            for level, (glyph, ink) in enumerate(_stack(layers, bar, per_row, rows)):
                cells = glyph if glyph in "×▼" else glyph * (axis.pitch // 2)
                plot.put(x, rows - 1 - level, cells, ink)

        plot.put(0, rows, "─" * axis.cells, "faint")
        axis.draw_labels(plot, rows + 1)
        if gap := self._widest_gap(trace, step):
            axis.draw_gap(plot, rows, gap, "strong")
        if step.rival is not None:
            plot.put(axis.cell_of(f1[step.rival]), rows, "△", "strong")

    def _layers(self, trace: Trace, step: Step, axis: Axis, rows_each: int) -> list[_Layer]:
        f1 = trace.points[:, 0]
        is_next = np.zeros(len(f1), bool)
        if step.next_row is not None:
            is_next[step.next_row] = True
        is_latest = np.zeros(len(f1), bool)
        if step.latest:
            is_latest[step.latest.row] = True
        is_waiting = step.present & ~is_next
        # The removed take one cell each, so that the gap which they leave looks empty.
        return [
            _Layer("█", self.ink, axis.counts(f1[is_waiting & ~trace.is_offspring]), rows_each),
            _Layer("▒", self.ink, axis.counts(f1[is_waiting & trace.is_offspring]), rows_each),
            _Layer("▼", "strong", axis.counts(f1[is_next])),
            _Layer("×", "muted", axis.counts(f1[~step.present & ~is_latest])),
            _Layer("×", "alert", axis.counts(f1[is_latest])),
        ]

    def _widest_gap(self, trace: Trace, step: Step) -> Gap | None:
        coverage = trace.coverage_after(step.number)
        if self.gap:
            return coverage.widest(self.gap.left, self.gap.right)
        return coverage.widest()
