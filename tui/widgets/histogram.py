"""A lane's population over f1. A gap stays empty, and is bracketed from the exact data."""

import numpy as np

from sim.arrays import Numbers
from sim.comparison.lineup import shared_bound
from sim.fronts.coverage import Gap
from tui.playback.frames import LaneFrame
from tui.text.judging import wording_of
from tui.text.wording import bound_text
from tui.widgets.axis import Axis
from tui.widgets.grid import EIGHTHS, QUADRANTS, Grid, Line
from tui.widgets.pane import Highlight, ink_of, legend_entry


def too_wide_text(lanes: tuple[LaneFrame, ...]) -> str | None:
    settings = [lane.spec for lane in lanes]
    if (bound := shared_bound(settings)) is None:
        return None
    sizes = {lane.population for lane in settings}
    owner = min(size for size in sizes if settings[0].problem.bound(size))
    return f"above the bound {bound_text(bound)}" + f" of N={owner:,}" * (len(sizes) > 1)


def highlight_legend(highlight: Highlight | None) -> list[Line]:
    marks = {"▲": "selected"} if highlight else {}
    marks |= {"△": "neighbour"} if highlight and highlight.neighbours else {}
    return [legend_entry(mark, "strong", meaning) for mark, meaning in marks.items()]


def turnover_marks(lane: LaneFrame) -> list[tuple[Numbers, str, str]]:
    if lane.turnover is None:
        return []
    born, removed, went_at_once = lane.turnover
    return [(removed, "×", "alert"), *[(born, "+", "cursor")] * (not went_at_once)]


def histogram_legend(
    lanes: tuple[LaneFrame, ...], highlight: Highlight | None, full_bar: str
) -> list[Line]:
    entries = [legend_entry("█", "text", full_bar)]
    if lanes[0].problem.climbs:
        entries.append(legend_entry("▒", "muted", wording_of(lanes[0].spec).off_front))
    if lanes[0].problem.has_many_objectives:
        return entries + highlight_legend(highlight)
    if any(lane.measures.is_spreading for lane in lanes):
        entries.append(legend_entry("·", "muted", "not reached yet"))
    if not all(lane.measures.is_spreading for lane in lanes):
        entries.append(legend_entry("╰─╯", "text", "widest gap"))
        if lanes[0].problem.front.holes:
            entries.append(legend_entry("~", "muted", "the true front has a hole"))
        if too_wide := too_wide_text(lanes):
            entries.append(legend_entry("╰!╯", "alert", too_wide))
    return entries + highlight_legend(highlight)


def draw_histogram(
    grid: Grid, lane: LaneFrame, axis: Axis, top: int, highlight: Highlight | None, across: int = 0
) -> None:
    """Bars of up to `top` individuals, standing on the grid's last row."""
    population = lane.population
    rows = grid.height - 1
    bars = grid.window(0, 0, height=rows)
    on_front = axis.counts(population.objectives[population.on_front, across])
    if not population.on_front.all():
        everyone = axis.counts(population.points[:, across])
        heights = axis.halves(np.where(everyone > on_front, -(-everyone * rows // top), 0)).max(1)
        for x in np.flatnonzero(heights).tolist():
            for level in range(heights[x]):
                bars.put(x, rows - 1 - level, "▒", "muted")
    is_highlighted = highlight is not None and population.violations[highlight.row] == 0
    highlight_f1 = population.objectives[:, across][
        [highlight.row, *highlight.neighbours] if highlight and is_highlighted else []
    ]
    highlight_cells = axis.halves(axis.counts(highlight_f1)).max(axis=1).tolist()
    inks = ["strong" if count else ink_of(lane) for count in highlight_cells]
    draw_bars(bars, axis.halves(on_front * rows / top), inks, shares_cells=axis.pitch % 2 == 1)
    _draw_floor(grid, rows, lane, axis)
    for f1, mark in reversed(list(zip(highlight_f1.tolist(), "▲△△", strict=False))):
        if axis.shows(f1):
            grid.put(axis.cell_of(f1), rows, mark, "strong")
    marks = [(p[across], mark, ink) for p, mark, ink in turnover_marks(lane) if ~np.isnan(p[0])]
    for place, (f1, mark, ink) in enumerate(marks):
        # If both fall into one cell, the second stands above the first.
        is_taken = place and axis.cell_of(f1) == axis.cell_of(marks[0][0])
        if axis.shows(f1):
            grid.put(axis.cell_of(f1), rows - is_taken, mark, ink)


def draw_bars(grid: Grid, heights: Numbers, inks: list[str], shares_cells: bool) -> None:
    """From the heights in rows of each cell's two halves."""
    # A cell that two bars share can be filled in halves only, and any other in eighths.
    step = 4 if shares_cells else 1
    eighths = np.maximum(np.round(heights * 8 / step), heights > 0).astype(int) * step
    for x, (left, right) in enumerate(eighths.tolist()):
        for level in range(0, max(left, right), 8):
            a = min(left - level, 8)
            b = min(right - level, 8)
            quadrant = QUADRANTS[(a == 8) + 2 * (b == 8) + 4 * (a > 0) + 8 * (b > 0)]
            grid.put(x, grid.height - 1 - level // 8, EIGHTHS[a] if a == b else quadrant, inks[x])


def _draw_floor(grid: Grid, y: int, lane: LaneFrame, axis: Axis) -> None:
    measures = lane.measures
    held = lane.coverage.held
    if lane.problem.has_many_objectives:
        grid.put(0, y, "─" * axis.cells, "faint")
        return
    if measures.is_spreading:
        grid.put(0, y, "·" * axis.cells, "faint")
        if len(held):
            first = max(axis.cell_of(held[0]), 0)
            last = min(axis.cell_of(held[-1]), axis.cells - 1)
            grid.put(first, y, "─" * (last + 1 - first), "faint")
        return
    grid.put(0, y, "─" * axis.cells, "faint")
    for start, end in lane.problem.front.holes:
        left, right = axis.ends_of(Gap(start, end, 0))
        grid.window(0, y, axis.cells).put(left + 1, 0, "~" * (right - left - 1), "faint")
    too_wide = lane.coverage.wider_than(lane.bound)
    for gap in too_wide:
        axis.draw_gap(grid, y, gap, "alert", insist=False, mark="!")
    if measures.gap and measures.gap.width > axis.span.whole:
        axis.draw_gap(grid, y, measures.gap, *(("alert", True, "!") if too_wide else ("text",)))
