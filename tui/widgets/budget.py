"""The argument for the bound, with a pool's own numbers: a bar for each crowding distance."""

import numpy as np

from sim.arrays import Floats
from sim.selection.budget import TOTAL, DistanceBudget
from tui.text.wording import bound_text, decimal, short
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid
from tui.widgets.histogram import draw_bars

GUTTER = 6
WIDEST_PITCH = 4
ROOMY_WIDTH = 52


class BudgetView(Canvas):
    ink = "text"
    _shown: tuple[DistanceBudget, int] | None = None

    def show(self, budget: DistanceBudget, number: int) -> None:
        """The pool at the moment of this removal."""
        self._shown = budget, number
        self.redraw()

    def draw(self, grid: Grid) -> None:
        if self._shown is None:
            return
        budget, number = self._shown
        (distances, place) = budget.before(number)
        is_past = number in budget.past_limit
        finite = distances[np.isfinite(distances)]
        left = budget.trace.removal(number).widths
        is_roomy = grid.width >= ROOMY_WIDTH
        sharers = budget.sharers
        most, least = ("at most", "at least") if is_roomy else ("max", "min")
        limit = f"4/{sharers} = {decimal(budget.limit)}"
        gap_limit = bound_text(budget.gap_limit)
        is_too_wide = bool(left and left[1] > budget.gap_limit)
        rows = [
            ("sum of finite bars", "bars' sum", f"{finite.sum():.2f}", f"{most} {TOTAL}"),
            ("shared by", "shared by", f"{len(finite):,}", f"{least} N−3 = {sharers}"),
            ("so the smallest", "smallest", decimal(distances.min()), f"{most} {limit}"),
            (
                "the one that goes ▲",
                "▲ goes at",
                decimal(distances[place]),
                "past the limit !" * is_past,
            ),
            (
                "the gap it leaves",
                "gap left",
                short(left[1]) if left else "none",
                f"{'! past' if is_too_wide else most} 2n/{sharers} = {gap_limit}",
            ),
        ]
        top = grid.height - len(rows)
        column = 27 if is_roomy else 17
        for y, (long, brief, value, proven) in enumerate(rows, start=top):
            grid.put(1, y, long if is_roomy else brief)
            grid.put_right(column, y, value, "alert" if "!" in proven else "strong")
            grid.put(column + 2, y, proven, "alert" if "!" in proven else "muted")
        self._draw_bars(grid.window(0, 0, height=top), distances, place, budget.limit, is_past)

    def _draw_bars(
        self, grid: Grid, distances: Floats, place: int, limit: float, is_past: bool
    ) -> None:
        """The limit lies halfway up. Bars that share a half cell show their smallest."""
        plot = grid.window(GUTTER, 0, height=grid.height - 1)
        rows = max(grid.height - 1, 2)
        per_bar = -(-len(distances) // max(2 * plot.width, 1))
        heights = np.minimum.reduceat(distances, np.arange(0, len(distances), per_bar))
        heights[place // per_bar] = distances[place]
        heights = heights / limit * (rows // 2)
        # From the whole pool, so that the bars keep their width while it shrinks.
        assert self._shown
        pitch = min(max(2 * plot.width // len(self._shown[0].trace.points), 1), WIDEST_PITCH)
        halves = np.append(np.repeat(heights, pitch), [0] * (len(heights) * pitch % 2)).reshape(
            -1, 2
        )
        marked = place // per_bar * pitch // 2
        ink = "alert" if is_past else "strong"
        inks = [ink if x == marked else self.ink for x in range(len(halves))]
        line = rows - 1 - rows // 2
        grid.put_right(GUTTER - 1, line, "limit", "muted")
        plot.put(0, line, "_" * plot.width, "muted")
        draw_bars(plot, np.minimum(halves, rows), inks, shares_cells=pitch % 2 == 1)
        for x in np.flatnonzero(halves.max(axis=1) > rows).tolist():
            plot.put(x, 0, "↑", inks[x])
        grid.put(GUTTER, rows, "─" * plot.width, "faint")
        grid.put(GUTTER + marked, rows, "▲", ink)
