"""A bar for each of a lane's gaps, from one end of the front to the other."""

import math
from collections.abc import Sequence

import numpy as np

from sim.arrays import Flags, Integers, Numbers
from tui.playback.commands import AskWhy
from tui.playback.frames import LaneFrame
from tui.widgets.grid import Grid
from tui.widgets.histogram import draw_bars, in_cells
from tui.widgets.pane import BREAK_MARK, ink_of

# The share of the height that even bars reach. It is lowered to make room for the widest.
MAX_EVEN_SHARE = 0.45
MIN_EVEN_SHARE = 0.3
MIN_SHARED_ROWS = 0.9


def gap_per_row(lanes: Sequence[LaneFrame], rows: int, fills_height: bool = False) -> float:
    """Return the width of gap that one row stands for, in all lanes."""
    even = max(lane.coverage.even_width for lane in lanes) or 1.0
    widest = max(lane.coverage.widths[~lane.coverage.is_break].max(initial=even) for lane in lanes)
    if fills_height:
        return float(widest / rows)
    # Even gaps end on a half row, so that rounding does not fray them.
    half_rows = 2 * rows
    even_height = int((half_rows + 0.5) * even / widest)
    even_height = min(even_height, round(half_rows * MAX_EVEN_SHARE))
    even_height = max(even_height, round(half_rows * MIN_EVEN_SHARE), 1)
    return float(2 * even / even_height)


def draw_gap_bars(grid: Grid, index: int, lane: LaneFrame, per_row: float, label: str) -> None:
    """Draw the bars, with `label` to their left at the height that even gaps would have."""
    coverage = lane.coverage
    plot = grid.window(len(label), 0)
    count = len(coverage.widths)
    if not (count and plot.width and plot.height):
        return
    even_level = max(int(coverage.even_width / per_row - 0.01), 0)
    grid.put(0, max(plot.height - 1 - even_level, 0), label, "muted")

    # Where gaps have to share half a cell, the widest shows.
    first_gaps = _first_gaps(count, plot.width)
    without_breaks = np.where(coverage.is_break, 0, coverage.widths)
    widths = in_cells(np.maximum.reduceat(without_breaks, first_gaps))
    is_break = in_cells(np.logical_or.reduceat(coverage.is_break, first_gaps))
    # Half cells have only two heights to a row, in which low bars would all look alike.
    shares_cells = count > plot.width and coverage.even_width >= MIN_SHARED_ROWS * per_row
    if not shares_cells:
        widths = widths.max(axis=1, keepdims=True).repeat(2, axis=1)
    heights = widths / per_row
    cell_heights = heights.max(axis=1)
    is_too_wide = widths.max(axis=1) > (lane.bound or np.inf)

    inks = ["alert" if too_wide else ink_of(lane) for too_wide in is_too_wide.tolist()]
    draw_bars(plot, np.minimum(heights, plot.height), inks, shares_cells)
    is_cut_off = cell_heights > plot.height + 0.25
    for x in np.flatnonzero(is_cut_off).tolist():
        plot.put(x, 0, "↑", inks[x])
    _mark_too_wide(plot, first_gaps, is_too_wide, cell_heights)
    _mark_breaks(plot, is_break, cell_heights)

    def explain(x: int, _: int) -> AskWhy:
        gaps = _gaps_in_cell(first_gaps, x)
        widest = gaps.start + coverage.widths[gaps].argmax()
        return AskWhy(index, lane.measures.generation, coverage.gap(int(widest)))

    plot.window(0, 0, width=len(widths)).on_click(explain)


def _first_gaps(count: int, cells: int) -> Integers:
    """Return the index of the first gap in each half cell. Few gaps keep to whole cells."""
    if count <= cells:
        return np.repeat(np.arange(cells) * count // cells, 2)
    halves = 2 * cells
    if count > 1.5 * cells:
        halves = min(count, halves)
    return np.arange(halves) * count // halves


def _gaps_in_cell(first_gaps: Integers, x: int) -> slice:
    last_half = len(first_gaps) - 1
    in_right_half = first_gaps[min(2 * x + 1, last_half)]
    in_next_cell = first_gaps[min(2 * x + 2, last_half)]
    return slice(first_gaps[2 * x], max(in_next_cell, in_right_half + 1))


def _mark_too_wide(plot: Grid, first_gaps: Integers, is_too_wide: Flags, heights: Numbers) -> None:
    """Put one mark above the middle of each bar that is too wide."""
    gap_of_cell = first_gaps[::2]
    for gap in np.unique(gap_of_cell[is_too_wide]).tolist():
        x = int(np.flatnonzero(first_gaps == gap).mean()) // 2
        y = max(plot.height - 1 - math.ceil(heights[x]), 0)
        plot.put(x, y, "!", "alert")


def _mark_breaks(plot: Grid, is_break: Flags, heights: Numbers) -> None:
    for x in np.flatnonzero(is_break.any(axis=1)).tolist():
        # A gap that shares the cell keeps its bar.
        bar_rows = math.ceil(heights[x] - 0.25)
        for y in range(plot.height - bar_rows):
            plot.put(x, y, BREAK_MARK, "muted")
