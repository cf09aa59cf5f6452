"""A selection's points over two of their objectives."""

import numpy as np

from tui.widgets.grid import Grid
from tui.widgets.pool_histogram import PoolPlot

GUTTER = 10


def _short(value: float) -> str:
    return f"{value:.4g}" if len(f"{value:.4g}") < GUTTER else f"{value:.2g}"


class Scatter(PoolPlot):
    def __init__(self, names: list[str]) -> None:
        super().__init__()
        self.names = names
        self.objectives = (0, 1)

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
        share = (points - low) / np.where(high > low, high - low, 1)
        cells = np.round(share * (width - 1, rows - 1)).astype(int)

        grid.put_line(0, [(f"↑ {self.names[self.objectives[1]]}", "muted")])
        for y in range(1, rows + 1):
            grid.put(GUTTER - 1, y, "│", "muted")
        grid.put_right(GUTTER, 1, f"{_short(high[1])}┤", "muted")
        grid.put_right(GUTTER, rows, f"{_short(low[1])}┤", "muted")
        grid.put(GUTTER - 1, rows + 1, "└" + "─" * width, "muted")
        grid.put_right(
            grid.width, rows + 1, f" {self.names[self.objectives[0]][: width - 4]} →", "muted"
        )
        grid.put(GUTTER, rows + 2, _short(low[0]), "muted")
        grid.put_right(grid.width, rows + 2, _short(high[0]), "muted")

        is_next = np.arange(len(is_shown)) == step.next_row
        for glyph, ink, chosen in (
            ("·", "alert", ~step.present),
            ("●", self.ink, step.present),
            ("▼", "strong", is_next),
        ):
            for cell in np.unique(cells[chosen[is_shown]] @ (1, width)).tolist():
                grid.put(GUTTER + cell % width, rows - cell // width, glyph, ink)
