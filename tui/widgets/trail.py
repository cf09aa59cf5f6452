"""A lane's population generation by generation, two to a row, the newest on top."""

import math
from collections.abc import Sequence

import numpy as np

from sim.fronts.coverage import Coverage
from tui.playback.commands import AskWhy
from tui.playback.frames import LaneFrame
from tui.text.judging import wording_of
from tui.widgets.axis import Axis
from tui.widgets.grid import QUADRANTS, Grid, Line
from tui.widgets.histogram import LOWER_LEFT, LOWER_RIGHT, UPPER_LEFT, UPPER_RIGHT, too_wide_text
from tui.widgets.pane import ink_of, legend_entry

GENERATIONS_A_ROW = 2
_QUADRANT_BITS = np.array([[UPPER_LEFT, UPPER_RIGHT], [LOWER_LEFT, LOWER_RIGHT]])


def trail_legend(lanes: tuple[LaneFrame, ...]) -> list[Line]:
    entries = [legend_entry("█", "text", "individuals")]
    if lanes[0].problem.climbs:
        entries.append(legend_entry("▒", "muted", wording_of(lanes[0].spec).off_front))
    if too_wide := too_wide_text(lanes):
        entries.append(legend_entry("░", "alert", f"gap {too_wide}"))
    if lanes[0].problem.has_many_objectives:
        return entries
    return [*entries, [("click a gap to see why", "muted")]]


def draw_trail(grid: Grid, index: int, lane: LaneFrame, axis: Axis, across: int = 0) -> None:
    trail = lane.trail[: GENERATIONS_A_ROW * grid.height]

    def ages_in(y: int) -> range:
        newest = GENERATIONS_A_ROW * y
        return range(newest, min(newest + GENERATIONS_A_ROW, len(trail)))

    for y in range(math.ceil(len(trail) / GENERATIONS_A_ROW)):
        generations = [trail[age] for age in ages_in(y)]
        _draw_row(grid, y, generations, lane=lane, axis=axis, across=across)

    def explain(x: int, y: int) -> AskWhy | None:
        """Ask about the one of the row's two generations that has the wider gap there."""
        f1 = axis.value_at(x)
        gaps = {age: gap for age in ages_in(y) if (gap := trail[age].around(f1))}
        if not gaps:
            return None
        age = max(gaps, key=lambda age: gaps[age].width)
        return AskWhy(index, lane.measures.generation - age, gaps[age])

    if not lane.problem.has_many_objectives:
        grid.window(0, 0, width=axis.cells).on_click(explain)


def _draw_row(
    grid: Grid, y: int, generations: Sequence[Coverage], lane: LaneFrame, axis: Axis, across: int
) -> None:
    """Draw one generation in the upper half of a row, and the one before it in the lower."""
    quadrants = np.zeros(axis.cells, int)
    for half, coverage in enumerate(generations):
        on_front, off_front = coverage.along(across)
        is_filled = axis.halves(axis.counts(on_front) > 0)
        quadrants += is_filled @ _QUADRANT_BITS[half]
        for gap in coverage.wider_than(lane.bound):
            left, right = axis.ends_of(gap)
            start = max(left + 1, 0)
            end = min(right, axis.cells)
            grid.put(start, y, "░" * (end - start), "alert")
        if len(off_front):
            is_shaded = axis.halves(axis.counts(off_front)).any(axis=1)
            for x in np.flatnonzero(is_shaded).tolist():
                grid.put(x, y, "▒", "muted")
    ink = ink_of(lane)
    for x in np.flatnonzero(quadrants).tolist():
        grid.put(x, y, QUADRANTS[quadrants[x]], ink)
