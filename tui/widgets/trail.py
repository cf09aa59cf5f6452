"""A lane's population generation by generation, two to a row, the newest on top."""

import numpy as np

from tui.playback.commands import AskWhy
from tui.playback.frames import LaneFrame
from tui.text.judging import wording_of
from tui.widgets.axis import Axis
from tui.widgets.grid import QUADRANTS, Grid, Line
from tui.widgets.histogram import too_wide_text
from tui.widgets.pane import ink_of, legend_entry

GENERATIONS_A_ROW = 2
_BITS = np.array([[1, 2], [4, 8]])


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
    ink = ink_of(lane)
    measures = lane.measures
    for y in range(-(-len(trail) // GENERATIONS_A_ROW)):
        glyphs = np.zeros(axis.cells, int)
        for half, coverage in enumerate(trail[2 * y : 2 * y + 2]):
            held, others = coverage.along(across)
            glyphs += axis.halves(axis.counts(held) > 0) @ _BITS[half]
            for gap in coverage.wider_than(lane.bound):
                left, right = axis.ends_of(gap)
                left = max(left + 1, 0)
                right = min(right, axis.cells)
                grid.put(left, y, "░" * (right - left), "alert")
            if len(others):
                for x in np.flatnonzero(axis.halves(axis.counts(others)).any(1)).tolist():
                    grid.put(x, y, "▒", "muted")
        for x in np.flatnonzero(glyphs).tolist():
            grid.put(x, y, QUADRANTS[glyphs[x]], ink)

    def explain(x: int, y: int) -> AskWhy | None:
        """Of the row's two generations, the one with the wider gap there."""
        f1 = axis.value_at(x)
        ages = range(2 * y, min(2 * y + 2, len(trail)))
        found = [(age, gap) for age in ages if (gap := trail[age].around(f1))]
        if not found:
            return None
        age, gap = max(found, key=lambda pair: pair[1].width)
        return AskWhy(index, measures.generation - age, gap)

    if not lane.problem.has_many_objectives:
        grid.window(0, 0, axis.cells).on_click(explain)
