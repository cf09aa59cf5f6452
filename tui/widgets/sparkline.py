"""A lane's MEI over time."""

import math
from dataclasses import dataclass

from textual import events
from textual.message import Message

from sim import theory
from sim.settings import Settings
from tui.frames import NO_DATA, LaneFrame, Series
from tui.widgets.axis import round_up
from tui.widgets.canvas import Canvas, Grid
from tui.wording import bound_text

LEGEND_WIDTH = len(" bound")


def _gutter(settings: Settings) -> int:
    return max(len(str(settings.bits)), 4) + 1


def value_per_row(rows: int, peak: int, bound: float | None) -> float:
    """A scale that moves in steps, and so rarely. It puts the bound in the middle of a row,
    unless that would be the bottom one and squash the picture."""
    if bound is not None:
        for bound_row in range(max(int(rows * 0.7) - 1, 1), 0, -1):
            if bound_row < rows and rows * bound / (bound_row + 0.5) >= peak:
                return bound / (bound_row + 0.5)
    return round_up(max(peak, bound or 0)) / rows


class Sparkline(Canvas):
    HELP = (
        "The MEI over the generations, with the bound and the best possible value. A column is "
        "solid up to its lowest MEI and ▒ up to its highest: for steady-state that covers every "
        "iteration. ░ is the time before both extremes were found. Click a column to go to its "
        "worst generation."
    )

    @dataclass
    class Picked(Message):
        generation: int

    _lane: LaneFrame | None = None
    _peak = 0

    def columns_for(self, settings: Settings) -> int:
        return self.size.width - _gutter(settings) - LEGEND_WIDTH

    def show(self, lane: LaneFrame, peak: int) -> None:
        self._lane, self._peak = lane, peak
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        if self._lane:
            series, column = self._lane.series, event.x - _gutter(self._lane.measures.settings)
            if 0 <= column < len(series.highs) and series.highs[column] != NO_DATA:
                self.post_message(self.Picked(int(series.worst_generations[column])))

    def draw(self, grid: Grid) -> None:
        rows = grid.height - 1
        if self._lane is None or rows < 1:
            return
        settings, series = self._lane.measures.settings, self._lane.series
        gutter, columns = _gutter(settings), min(self.columns_for(settings), len(series.highs))
        bound = theory.bound(settings.bits, settings.population)
        best = theory.best_mei(settings.bits, settings.population)
        scale = value_per_row(rows, max(self._peak, best), bound)

        def row_of(value: float) -> int:
            return rows - min(max(math.ceil(value / scale), 1), rows)

        for y in range(rows):
            grid.put(gutter - 1, y, "│", "muted")
        grid.put_right(gutter, 0, f"{int(rows * scale)}┤", "muted")
        grid.put_right(grid.width, 0, "MEI", "muted")
        levels = [(row_of(best), str(best), "┈", "best")]
        if bound is not None:
            # Where both fall into one row, the best value moves down if it can.
            best_row = min(max(row_of(best), row_of(bound) + 1), rows - 1)
            levels = [(best_row, *levels[0][1:]), (row_of(bound), bound_text(bound), "╌", "bound")]
        for y, value, line, name in levels:
            grid.put(0, y, f"{value:>{gutter - 1}}┤{line * columns}{name:>{LEGEND_WIDTH}}", "muted")

        for column in range(columns):
            self._draw_column(grid, self._lane, column, gutter + column, scale, bound)
        self._draw_time_axis(grid, series, gutter, columns)

    @staticmethod
    def _draw_column(
        grid: Grid, lane: LaneFrame, column: int, x: int, scale: float, bound: float | None
    ) -> None:
        series, floor = lane.series, grid.height - 2
        low, high = int(series.lows[column]), int(series.highs[column])
        if high <= 0:
            return
        start = series.first_generation + column * series.stride
        found_at = lane.extremes_found_at
        if found_at is None or start + series.stride <= found_at:
            for level in range(max(round(high / scale), 1)):
                grid.put(x, floor - level, "░", "muted")
            return
        ink = "muted" if column > series.cursor else "lane"
        solid, height = round(low / scale), round(high / scale)
        if solid >= height:
            height = grid.put_bar(x, floor, high / scale, ink)
        else:
            for level in range(height):
                grid.put(x, floor - level, "█" if level < solid else "▒", ink)
        if bound is not None and high > bound and ink == "lane":
            for level in range(int(bound / scale), min(height, floor + 1)):
                grid.put(x, floor - level, grid.rows[floor - level][x][0], "alert")

    @staticmethod
    def _draw_time_axis(grid: Grid, series: Series, gutter: int, columns: int) -> None:
        y = grid.height - 1
        first = series.first_generation
        span = f"gen {first:,}–{first + columns * series.stride - 1:,}"
        options = [f"{span}, {series.stride} a column", span, f"gen {first:,}+"]
        label = next((text for text in options if len(text) <= grid.width - 1), options[-1])
        is_rewound = (series.highs[series.cursor + 1 :] != NO_DATA).any()
        if not is_rewound:
            grid.put(min(gutter, grid.width - len(label)), y, label, "muted")
            return
        x = gutter + series.cursor
        grid.put(x, y, "▲", "strong")
        label = f"gen {first + series.cursor * series.stride:,}"
        grid.put(
            x + 2 if x + 2 + len(label) <= grid.width else x - 1 - len(label), y, label, "muted"
        )
