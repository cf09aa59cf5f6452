"""A lane's population generation by generation, two to a row, the newest on top."""

import math
from collections.abc import Sequence

import numpy as np

from sim.fronts.coverage import Coverage
from tui.playback.commands import AskWhy
from tui.playback.frames import LaneFrame
from tui.widgets.axis import Axis
from tui.widgets.grid import QUADRANTS, Grid, dim
from tui.widgets.histogram import LOWER_LEFT, LOWER_RIGHT, UPPER_LEFT, UPPER_RIGHT, shade_gaps
from tui.widgets.layout import GENERATIONS_A_ROW
from tui.widgets.pane import ink_of

_QUADRANT_BITS = np.array([[UPPER_LEFT, UPPER_RIGHT], [LOWER_LEFT, LOWER_RIGHT]])


def draw_trail(
    grid: Grid, index: int, lane: LaneFrame, axis: Axis, across: int, is_dim: bool
) -> None:
    """Below a histogram it is dim, so that the present stands out."""
    ink = dim(ink_of(lane)) if is_dim else ink_of(lane)
    trail = lane.trail[: GENERATIONS_A_ROW * grid.height]

    def ages_in(y: int) -> range:
        newest = GENERATIONS_A_ROW * y
        return range(newest, min(newest + GENERATIONS_A_ROW, len(trail)))

    for y in range(math.ceil(len(trail) / GENERATIONS_A_ROW)):
        generations = [trail[age] for age in ages_in(y)]
        _draw_row(grid, y, generations, lane=lane, axis=axis, across=across, ink=ink)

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
    grid: Grid,
    y: int,
    generations: Sequence[Coverage],
    lane: LaneFrame,
    axis: Axis,
    across: int,
    ink: str,
) -> None:
    """Draw one generation in the upper half of a row, and the one before it in the lower."""
    quadrants = np.zeros(axis.cells, int)
    for half, coverage in enumerate(generations):
        on_front, off_front = coverage.along(across)
        is_filled = axis.halves(axis.counts(on_front) > 0)
        quadrants += is_filled @ _QUADRANT_BITS[half]
        shade_gaps(grid.window(0, y, height=1), coverage.wider_than(lane.bound), axis)
        if len(off_front):
            is_shaded = axis.halves(axis.counts(off_front)).any(axis=1)
            for x in np.flatnonzero(is_shaded).tolist():
                grid.put(x, y, "▒", "muted")
    for x in np.flatnonzero(quadrants).tolist():
        grid.put_cell(x, y, QUADRANTS[quadrants[x]], ink)
