"""A selection's pool over f1: who is a parent, who an offspring, who is gone and who is next."""

import numpy as np

from sim.measures.indicators import largest_gap
from sim.selection.trace import Step, Trace
from tui.widgets.axis import Axis
from tui.widgets.canvas import Canvas, Grid

GUTTER = 3


class PoolPlot(Canvas):
    """A picture of one step of a trace."""

    shown: tuple[Trace, Step] | None = None

    def show(self, trace: Trace, step: Step) -> None:
        self.shown = trace, step
        self.redraw()


class PoolHistogram(PoolPlot):
    zoom = 0
    axis: Axis | None = None

    def draw(self, grid: Grid) -> None:
        if self.shown is None:
            return
        trace, step = self.shown
        f1, rows = trace.points[:, 0], max(grid.height - 2, 1)
        gutter = max(GUTTER, len(str(len(f1))) + 1)
        self.axis = axis = Axis.fit(
            trace.bits or 0, grid.width, gutter, self.zoom, int(f1[step.focus])
        )

        is_next = np.arange(len(f1)) == step.next_row
        waiting = step.present & ~is_next
        layers = [
            ("█", "lane", axis.counts(f1[waiting & ~trace.is_offspring])),
            ("▒", "lane", axis.counts(f1[waiting & trace.is_offspring])),
            ("▼", "strong", axis.counts(f1[is_next])),
            ("×", "alert", axis.counts(f1[~step.present])),
        ]
        tallest = int(axis.counts(f1).max())
        # One individual is a whole number of rows, or one row a whole number of individuals.
        per_row, stretch = max(-(-tallest // rows), 1), max(min(rows // max(tallest, 1), 5), 1)
        units = max(-(-tallest // per_row), 1)
        axis.draw_frame(grid, rows, units * per_row, rows - units * stretch)
        axis.draw_labels(grid, rows + 1)
        for bar in range(axis.bars):
            stack = [
                (glyph, ink)
                for glyph, ink, counts in layers
                for _ in range(-(-counts[bar] // per_row) * stretch)
            ]
            while len(stack) > rows:
                # Rounding every kind up can overflow; the commonest kind gives way.
                stack.remove(max(stack, key=stack.count))
            for level, (glyph, ink) in enumerate(stack):
                grid.put(axis.cells_of(bar)[0], rows - 1 - level, glyph * axis.cells_per_bar, ink)
        gap = largest_gap(trace.optimal_f1(step.present))
        if gap:
            axis.draw_gap(grid, rows, gap, "strong")
