"""A lane's population over f1."""

import numpy as np

from sim.measures import theory
from tui.playback.frames import LaneFrame
from tui.widgets.axis import Axis
from tui.widgets.canvas import Canvas, Grid


class Histogram(Canvas):
    HELP = (
        "Each bar counts the individuals with those f1 values. ╰11╯ brackets the largest gap, and "
        "░ fills every gap wider than the bound. ▒ stands for individuals off the front, and ▲ "
        "marks the row selected in the table."
    )

    labelled = True
    _shown: tuple[LaneFrame, Axis, int, int | None] | None = None

    def show(self, lane: LaneFrame, axis: Axis, top: int, selected_f1: int | None) -> None:
        self._shown = lane, axis, top, selected_f1
        self.redraw()

    def draw(self, grid: Grid) -> None:
        if self._shown is None:
            return
        lane, axis, top, selected_f1 = self._shown
        measures, f1 = lane.measures, lane.population.f1
        rows = grid.height - 1 - self.labelled
        axis.draw_frame(grid, rows, top)
        if self.labelled:
            axis.draw_labels(grid, rows + 1)

        optimal = f1[f1 + lane.population.f2 == axis.bits]
        bound = theory.bound(axis.bits, measures.settings.population) or axis.bits
        if measures.mei > bound:
            values = np.unique(optimal)
            for left in np.flatnonzero(np.diff(values) > bound):
                self._shade(grid, axis, rows, int(values[left]), int(values[left + 1]))

        counts = zip(axis.counts(optimal).tolist(), axis.counts(f1).tolist(), strict=True)
        for bar, (on_front, total) in enumerate(counts):
            for x in axis.cells_of(bar) if total else ():
                drawn = grid.put_bar(x, rows - 1, rows * on_front / top, "lane") if on_front else 0
                if total > on_front:
                    for level in range(drawn, max(round(rows * total / top), drawn + 1)):
                        grid.put(x, rows - 1 - level, "▒", "muted")

        if measures.gap:
            axis.draw_gap(grid, rows, measures.gap, "alert" if measures.mei > bound else "strong")
        if selected_f1 is not None and axis.shows(selected_f1):
            self._mark(grid, axis.cells_of(axis.bar_of(selected_f1))[0], rows)

    @staticmethod
    def _mark(grid: Grid, x: int, rows: int) -> None:
        """Light up the bar and point at it: from below, or from above if a label is in the way."""
        if x >= grid.width:
            return
        for y in range(rows):
            grid.put(x, y, grid.rows[y][x][0], "strong")
        if grid.rows[rows][x][0].isdigit():
            grid.put(x, 0, "▼", "strong")
        else:
            grid.put(x, rows, "▲", "strong")

    @staticmethod
    def _shade(grid: Grid, axis: Axis, rows: int, left: int, right: int) -> None:
        for bar in range(max(axis.bar_of(left) + 1, 0), min(axis.bar_of(right), axis.bars)):
            for y in range(rows):
                grid.put(axis.cells_of(bar)[0], y, "░" * axis.cells_per_bar, "alert")
