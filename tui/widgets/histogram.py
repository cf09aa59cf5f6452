"""A lane's population over f1. A gap stays empty, and is bracketed from the exact data."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import Numbers
from sim.fronts.coverage import Gap
from sim.reports.wording import bound_text, short
from tui.playback.commands import AskWhy
from tui.playback.frames import LaneFrame
from tui.text.judging import wording_of
from tui.widgets.axis import Axis
from tui.widgets.box import legend_entry
from tui.widgets.grid import EIGHTHS, QUADRANTS, Grid, Line
from tui.widgets.pane import Highlight, ink_of

# The bits of an index into `QUADRANTS`.
UPPER_LEFT = 1
UPPER_RIGHT = 2
LOWER_LEFT = 4
LOWER_RIGHT = 8

SHADE = "░"
MISSING_MARK = "░"
MISSING_ENTRY = legend_entry(MISSING_MARK, "alert", "missing")


class Mark(NamedTuple):
    point: Numbers
    glyph: str
    ink: str


def too_wide_entry(lanes: tuple[LaneFrame, ...]) -> Line:
    """Return the legend of the shaded gaps, if any lane's gaps are held against a bound."""
    if not any(lane.bound for lane in lanes):
        return []
    bounds = {lane.spec.bound for lane in lanes if lane.spec.bound}
    if len(bounds) > 1:
        return legend_entry(SHADE, "alert", "above the lane's own bound")
    return legend_entry(SHADE, "alert", f"above the bound {bound_text(bounds.pop())}")


def shade_gaps(grid: Grid, gaps: Sequence[Gap], axis: Axis) -> None:
    """Shade the grid's cells between the bars at the ends of each gap."""
    for gap in gaps:
        left, right = axis.ends_of(gap)
        start = max(left + 1, 0)
        shade = SHADE * (min(right, axis.cells) - start)
        for y in range(grid.height):
            grid.put(start, y, shade, "alert")


def highlight_legend(highlight: Highlight | None) -> list[Line]:
    if highlight is None:
        return []
    entries = [legend_entry("▲", "strong", "selected")]
    if highlight.neighbours:
        entries.append(legend_entry("△", "strong", "neighbour"))
    return entries


def turnover_marks(lane: LaneFrame) -> list[Mark]:
    turnover = lane.turnover
    if turnover is None:
        return []
    marks = [Mark(turnover.removed, "×", "alert")]
    if not turnover.went_at_once:
        marks.append(Mark(turnover.born, "+", "cursor"))
    return marks


def histogram_legend(lanes: tuple[LaneFrame, ...]) -> list[Line]:
    """Return the entries of the marks that are in view."""
    wording = wording_of(lanes[0].spec)
    is_line = not lanes[0].problem.has_many_objectives
    entries = [too_wide_entry(lanes)]
    if any(lane.measures.off_front > lane.measures.infeasible for lane in lanes):
        entries.append(legend_entry("▒", "muted", wording.off_front))
    if is_line and wording.marks_missing:
        entries.append(MISSING_ENTRY)
    elif is_line and any(lane.measures.is_spreading for lane in lanes):
        entries.append(legend_entry("·", "muted", "not reached"))
    elif is_line and lanes[0].problem.front.holes:
        entries.append(legend_entry("~", "muted", "no front here"))
    return entries


def draw_histogram(
    grid: Grid,
    index: int,
    lane: LaneFrame,
    axis: Axis,
    top: int,
    highlight: Highlight | None,
    across: int = 0,
) -> None:
    """Draw bars of up to `top` individuals, standing on the grid's last row."""
    population = lane.population
    rows = grid.height - 1
    bars = grid.window(0, 0, height=rows)
    too_wide = lane.coverage.wider_than(lane.bound)
    shade_gaps(bars, too_wide, axis)
    on_front = axis.counts(population.objectives[population.on_front, across])
    if not population.on_front.all():
        everyone = axis.counts(population.points[:, across])
        heights = np.where(everyone > on_front, np.ceil(everyone * rows / top), 0)
        _draw_shaded_bars(bars, axis.halves(heights.astype(int)), rows)

    highlighted = population.objectives[:, across][_highlighted_rows(lane, highlight)]
    inks = [ink_of(lane)] * axis.cells
    if len(highlighted):
        for x in np.flatnonzero(axis.halves(axis.counts(highlighted)).any(axis=1)).tolist():
            inks[x] = "strong"
    draw_bars(bars, axis.halves(on_front * rows / top), inks, shares_cells=axis.pitch % 2 == 1)

    places = [*highlighted.tolist(), *(mark.point[across] for mark in turnover_marks(lane))]
    marked = [axis.cell_of(place) for place in places if not math.isnan(place)]
    _draw_floor(grid, rows, index, lane, axis, marked)
    _draw_highlight(grid, rows, highlighted.tolist(), axis)
    _draw_turnover(grid, rows, lane, axis, across)


def _draw_shaded_bars(grid: Grid, heights: Numbers, rows: int) -> None:
    cell_heights = heights.max(axis=1)
    for x in np.flatnonzero(cell_heights).tolist():
        for level in range(cell_heights[x]):
            grid.put(x, rows - 1 - level, "▒", "muted")


def _highlighted_rows(lane: LaneFrame, highlight: Highlight | None) -> list[int]:
    """Return the selected individual and then its neighbours, if it is feasible."""
    if highlight and lane.population.violations[highlight.row] == 0:
        return [highlight.row, *highlight.neighbours]
    return []


def _draw_highlight(grid: Grid, y: int, values: list[float], axis: Axis) -> None:
    marks = list(zip(values, "▲△△", strict=False))
    # The selected one comes last, to cover a neighbour in the same cell.
    for value, glyph in reversed(marks):
        if axis.shows(value):
            grid.put(axis.cell_of(value), y, glyph, "strong")


def _draw_turnover(grid: Grid, y: int, lane: LaneFrame, axis: Axis, across: int) -> None:
    taken_x = None
    for mark in turnover_marks(lane):
        is_infeasible = np.isnan(mark.point[0])
        if is_infeasible:
            continue
        value = mark.point[across]
        x = axis.cell_of(value)
        if axis.shows(value):
            # If both fall into one cell, the second stands above the first.
            grid.put(x, y - 1 if x == taken_x else y, mark.glyph, mark.ink)
        taken_x = x


def in_cells(halves: NDArray[Any]) -> NDArray[Any]:
    """Pair the values of half cells, to shape (cells, 2). An odd last one is paired with 0."""
    return np.pad(halves, (0, len(halves) % 2)).reshape(-1, 2)


def draw_bars(grid: Grid, heights: Numbers, inks: list[str], shares_cells: bool) -> None:
    """Draw bars from the heights, in rows, of each cell's two halves."""
    # A cell that two bars share can be filled in halves only, and any other in eighths.
    eighths_a_step = 4 if shares_cells else 1
    steps_a_row = 8 / eighths_a_step

    def in_eighths(height: float) -> int:
        # However low a bar is, it must show.
        return max(round(height * steps_a_row), 1) * eighths_a_step if height > 0 else 0

    for x, (left_height, right_height) in enumerate(heights.tolist()):
        if not (left_height or right_height):
            continue
        left = in_eighths(left_height)
        right = in_eighths(right_height)
        for below in range(0, max(left, right), 8):
            glyph = _bar_glyph(min(left - below, 8), min(right - below, 8))
            grid.put_cell(x, grid.height - 1 - below // 8, glyph, inks[x])


def _bar_glyph(left: int, right: int) -> str:
    """Return the glyph of a cell whose halves are filled to so many eighths."""
    if left == right:
        return EIGHTHS[left]
    bits = 0
    if left == 8:
        bits |= UPPER_LEFT
    if right == 8:
        bits |= UPPER_RIGHT
    if left > 0:
        bits |= LOWER_LEFT
    if right > 0:
        bits |= LOWER_RIGHT
    return QUADRANTS[bits]


def _draw_floor(
    grid: Grid, y: int, index: int, lane: LaneFrame, axis: Axis, marked: list[int]
) -> None:
    if lane.problem.has_many_objectives:
        grid.put(0, y, "─" * axis.cells, "faint")
    elif wording_of(lane.spec).marks_missing:
        _draw_missing(grid, y, lane, axis)
    elif lane.measures.is_spreading:
        _draw_reach(grid, y, lane, axis)
    else:
        grid.put(0, y, "─" * axis.cells, "faint")
        _draw_holes(grid, y, lane, axis)
        _draw_brackets(grid, y, lane, axis, marked)
        grid.window(0, 0, axis.cells).on_click(lambda x, _: _question_at(x, index, lane, axis))


def _question_at(x: int, index: int, lane: LaneFrame, axis: Axis) -> AskWhy | None:
    """Ask about the widest of the marked gaps that reach this cell."""
    gaps = []
    for gap in [*lane.coverage.wider_than(lane.bound), lane.measures.gap]:
        if gap:
            left, right = axis.ends_of(gap)
            if left <= x <= right:
                gaps.append(gap)
    return AskWhy(index, gap=max(gaps, key=lambda gap: gap.width)) if gaps else None


def _draw_missing(grid: Grid, y: int, lane: LaneFrame, axis: Axis) -> None:
    missing = lane.problem.front.missing(lane.population.points)
    is_missing = axis.halves(axis.counts(missing[:, 0])).any(axis=1)
    grid.put(0, y, "─" * axis.cells, "faint")
    for x in np.flatnonzero(is_missing).tolist():
        grid.put(x, y, MISSING_MARK, "alert")


def _draw_reach(grid: Grid, y: int, lane: LaneFrame, axis: Axis) -> None:
    grid.put(0, y, "·" * axis.cells, "faint")
    held = lane.coverage.held
    if len(held):
        first = max(axis.cell_of(held[0]), 0)
        last = min(axis.cell_of(held[-1]), axis.cells - 1)
        grid.put(first, y, "─" * (last + 1 - first), "faint")


def _draw_holes(grid: Grid, y: int, lane: LaneFrame, axis: Axis) -> None:
    for start, end in lane.problem.front.holes:
        left, right = axis.ends_of(Gap(start, end, width=0))
        floor = grid.window(0, y, width=axis.cells)
        floor.put(left + 1, 0, "~" * (right - left - 1), "faint")


def _draw_brackets(grid: Grid, y: int, lane: LaneFrame, axis: Axis, marked: list[int]) -> None:
    """Bracket the widest gap, and each other that is too wide if its width fits in.

    A width is left out where a mark in one of the `marked` cells could cover a digit of it.
    """
    widest = lane.measures.gap
    # Between neighbouring whole numbers nothing is missing.
    no_gap = 1 if axis.span.whole else 0
    if widest is None or widest.width <= no_gap:
        return

    def fits_in(gap: Gap) -> bool:
        left, right = axis.ends_of(gap)
        return left >= 0 and right < axis.cells and right - left > len(short(gap.width)) + 1

    too_wide = lane.coverage.wider_than(lane.bound)
    others = [gap for gap in too_wide if gap != widest and fits_in(gap) and fits_in(widest)]
    for gap in [*others, widest]:
        left, right = axis.ends_of(gap)
        is_covered = any(left < x < right or not fits_in(gap) for x in marked)
        ink, mark = ("alert", "!") if too_wide else ("text", "")
        axis.draw_gap(grid, y, gap, ink, mark, is_labelled=not is_covered)
