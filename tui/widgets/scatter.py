"""A selection's points over two of their objectives."""

import numpy as np

from sim.arrays import Numbers
from tui.widgets.grid import Grid
from tui.widgets.pool_histogram import PoolPlot

GUTTER = 10


def _short(value: float) -> str:
    text = f"{value:.4g}"
    if len(text) < GUTTER:
        return text
    return f"{value:.2g}"


class Scatter(PoolPlot):
    def __init__(self, names: list[str], objectives: tuple[int, int] = (0, 1)) -> None:
        super().__init__()
        self.names = names
        self.objectives = objectives

    def draw(self, grid: Grid) -> None:
        width = grid.width - GUTTER
        rows = grid.height - 3
        if self.shown is None or width < 2 or rows < 1:
            return
        trace, step = self.shown
        is_shown = ~np.isnan(trace.points[:, 0])
        if not is_shown.any():
            return
        points = trace.points[is_shown][:, self.objectives]
        low = points.min(axis=0)
        high = points.max(axis=0)
        self._draw_axes(grid, width, rows, low, high)

        share = (points - low) / np.where(high > low, high - low, 1)
        positions = np.round(share * (width - 1, rows - 1)).astype(int)
        # With one number for each cell, points that share a cell are quick to find.
        cells = positions[:, 1] * width + positions[:, 0]
        is_next = np.arange(len(is_shown)) == step.next_row
        for glyph, ink, chosen in (
            ("·", "alert", ~step.present),
            ("●", self.ink, step.present),
            ("▼", "strong", is_next),
        ):
            for cell in np.unique(cells[chosen[is_shown]]).tolist():
                y, x = divmod(cell, width)
                grid.put(GUTTER + x, rows - y, glyph, ink)

    def _draw_axes(self, grid: Grid, width: int, rows: int, low: Numbers, high: Numbers) -> None:
        x_objective, y_objective = self.objectives
        x_low, y_low = low
        x_high, y_high = high

        grid.put_line(0, [(f"↑ {self.names[y_objective]}", "muted")])
        for y in range(1, rows + 1):
            grid.put(GUTTER - 1, y, "│", "muted")
        grid.put_right(GUTTER, 1, f"{_short(y_high)}┤", "muted")
        grid.put_right(GUTTER, rows, f"{_short(y_low)}┤", "muted")

        x_name = self.names[x_objective][: width - 4]
        grid.put(GUTTER - 1, rows + 1, "└" + "─" * width, "muted")
        grid.put_right(grid.width, rows + 1, f" {x_name} →", "muted")
        grid.put(GUTTER, rows + 2, _short(x_low), "muted")
        grid.put_right(grid.width, rows + 2, _short(x_high), "muted")
