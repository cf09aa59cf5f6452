"""A bar for each of a lane's gaps, from one end of the front to the other."""

from collections.abc import Sequence

import numpy as np

from tui.playback.commands import AskWhy
from tui.playback.frames import LaneFrame
from tui.widgets.grid import Grid
from tui.widgets.histogram import draw_bars
from tui.widgets.pane import BREAK_MARK, ink_of

# The share of the height that even bars reach. It is lowered to make room for the widest.
HIGHEST_EVEN = 0.45
LOWEST_EVEN = 0.3


def gap_per_row(lanes: Sequence[LaneFrame], rows: int, fills_height: bool = False) -> float:
    """One scale for all lanes. Even gaps end on a half row, so that rounding does not fray them."""
    even = max(lane.coverage.even_width for lane in lanes) or 1.0
    widest = max(lane.coverage.widths[~lane.coverage.is_break].max(initial=even) for lane in lanes)
    if fills_height:
        return float(widest / rows)
    halves = min(round(2 * rows * HIGHEST_EVEN), int((2 * rows + 0.5) * even / widest))
    return float(2 * even / max(halves, round(2 * rows * LOWEST_EVEN), 1))


def draw_gap_bars(grid: Grid, index: int, lane: LaneFrame, per_row: float, label: str) -> None:
    """`label` stands to the left, at the height that even gaps would have."""
    coverage = lane.coverage
    plot = grid.window(len(label), 0)
    count = len(coverage.widths)
    if not (count and plot.width and plot.height):
        return
    level = min(max(int(coverage.even_width / per_row - 0.01), 0), plot.height - 1)
    grid.put(0, plot.height - 1 - level, label, "muted")

    # Few bars keep to whole cells. Where gaps have to share half a cell, the widest shows.
    shares_cells = count > plot.width
    halves = min(count, 2 * plot.width) if count > 1.5 * plot.width else 2 * plot.width
    places = (
        np.arange(halves) * count // halves
        if shares_cells
        else np.repeat(np.arange(plot.width) * count // plot.width, 2)
    )
    widths = np.maximum.reduceat(np.where(coverage.is_break, 0, coverage.widths), places)
    is_break = np.logical_or.reduceat(coverage.is_break, places)
    widths, is_break = (np.pad(each, (0, halves % 2)).reshape(-1, 2) for each in (widths, is_break))
    is_too_wide = widths.max(axis=1) > (lane.bound or np.inf)
    inks = ["alert" if flag else ink_of(lane) for flag in is_too_wide.tolist()]
    draw_bars(plot, np.minimum(widths / per_row, plot.height), inks, shares_cells)
    for x in np.flatnonzero(widths.max(axis=1) / per_row > plot.height + 0.25).tolist():
        plot.put(x, 0, "↑", inks[x])
    for place in np.unique(places[: 2 * len(widths) : 2][is_too_wide]).tolist():
        x = int(np.flatnonzero(places == place).mean()) // 2
        plot.put(x, max(plot.height - 1 - int(np.ceil(widths[x].max() / per_row)), 0), "!", "alert")
    for x in np.flatnonzero(is_break.any(axis=1)).tolist():
        # A gap that shares the cell keeps its bar.
        for y in range(plot.height - int(np.ceil(widths[x].max() / per_row - 0.25))):
            plot.put(x, y, BREAK_MARK, "muted")

    def explain(x: int, _: int) -> AskWhy:
        first = places[2 * x]
        last = places[min(2 * x + 2, halves - 1)]
        there = coverage.widths[first : max(last, places[min(2 * x + 1, halves - 1)] + 1)]
        gap = coverage.gap(int(first + there.argmax()))
        return AskWhy(index, lane.measures.generation, gap)

    plot.window(0, 0, len(widths)).on_click(explain)
