"""A selection's pool over f1: who is a parent, who an offspring, who is gone and who is next."""

import numpy as np

from sim.fronts.coverage import Gap
from sim.selection.trace import Step, Trace
from tui.widgets.axis import Axis
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid

MOST_ROWS_EACH = 4


class PoolPlot(Canvas):
    """A picture of one step of a trace."""

    ink = "text"
    shown: tuple[Trace, Step] | None = None

    def show(self, trace: Trace, step: Step) -> None:
        self.shown = trace, step
        self.redraw()


def gutter_for(trace: Trace) -> int:
    return max(len(str(len(trace.points))) + 1, 3)


class PoolHistogram(PoolPlot):
    # Both are the screen's to set, so that its sides agree.
    axis: Axis | None = None
    gap: Gap | None = None

    def draw(self, grid: Grid) -> None:
        if self.shown is None or self.axis is None:
            return
        (trace, step) = self.shown
        axis = self.axis
        f1 = trace.points[:, 0]
        rows = max(grid.height - 2, 1)
        gutter = gutter_for(trace)
        plot = grid.window(gutter, 0)
        rows_of = np.arange(len(f1))
        is_next = rows_of == step.next_row
        is_latest = rows_of == (step.latest and step.latest.row)
        waiting = step.present & ~is_next
        tallest = int(axis.counts(f1).max())
        # One individual is a whole number of rows, or one row a whole number of individuals.
        per_row = max(-(-tallest // rows), 1)
        stretch = max(min(rows // max(tallest, 1), MOST_ROWS_EACH), 1)
        # The removed take one cell each, so that the gap which they leave looks empty.
        layers = [
            ("█", self.ink, stretch, axis.counts(f1[waiting & ~trace.is_offspring])),
            ("▒", self.ink, stretch, axis.counts(f1[waiting & trace.is_offspring])),
            ("▼", "strong", 1, axis.counts(f1[is_next])),
            ("×", "muted", 1, axis.counts(f1[~step.present & ~is_latest])),
            ("×", "alert", 1, axis.counts(f1[is_latest])),
        ]
        grid.put_right(gutter - 1, rows - stretch, str(per_row), "muted")
        for bar in range(axis.bars):
            stack = [
                (glyph, ink)
                for glyph, ink, height, counts in layers
                for _ in range(-(-counts[bar] // per_row) * height)
            ]
            while len(stack) > rows:
                # Rounding every kind up can overflow; the commonest kind gives way.
                stack.remove(max(stack, key=stack.count))
            for level, (glyph, ink) in enumerate(stack):
                cells = glyph if glyph in "×▼" else glyph * (axis.pitch // 2)
                plot.put(bar * axis.pitch // 2, rows - 1 - level, cells, ink)
        plot.put(0, rows, "─" * axis.cells, "faint")
        axis.draw_labels(plot, rows + 1)
        coverage = trace.coverage_after(step.number)
        if gap := coverage.widest(*self.gap[:2]) if self.gap else coverage.widest():
            axis.draw_gap(plot, rows, gap, "strong")
        if step.rival is not None:
            plot.put(axis.cell_of(f1[step.rival]), rows, "△", "strong")
