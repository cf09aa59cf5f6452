"""A lane's MEI over time."""

from dataclasses import dataclass

from textual import events
from textual.message import Message

from sim.settings import Settings
from tui.playback.frames import NO_DATA, LaneFrame, Series
from tui.text.wording import bound_text
from tui.widgets.canvas import Canvas, Grid
from tui.widgets.mei_axis import MeiAxis, gutter_for

LEGEND_WIDTH = len(" bound")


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
        return self.size.width - gutter_for(settings) - LEGEND_WIDTH

    def show(self, lane: LaneFrame, peak: int) -> None:
        self._lane, self._peak = lane, peak
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        if self._lane:
            series, column = self._lane.series, event.x - gutter_for(self._lane.measures.settings)
            if 0 <= column < len(series.highs) and series.highs[column] != NO_DATA:
                self.post_message(self.Picked(int(series.worst_generations[column])))

    def draw(self, grid: Grid) -> None:
        rows = grid.height - 1
        if self._lane is None or rows < 1:
            return
        settings, series = self._lane.measures.settings, self._lane.series
        axis = MeiAxis(settings, self._peak, rows)
        columns = min(self.columns_for(settings), len(series.highs))
        axis.draw_frame(grid)
        grid.put_right(grid.width, 0, "MEI", "muted")

        def draw_level(y: int, label: str, line: str, name: str) -> None:
            axis.draw_level(grid, y, label, f"{line * columns}{name:>{LEGEND_WIDTH}}")

        if axis.bound is None:
            draw_level(axis.row_of(axis.best), str(axis.best), "┈", "best")
        else:
            # Where both fall into one row, the best value moves down if it can.
            bound_row = axis.row_of(axis.bound)
            best_row = min(max(axis.row_of(axis.best), bound_row + 1), rows - 1)
            draw_level(best_row, str(axis.best), "┈", "best")
            draw_level(bound_row, bound_text(axis.bound), "╌", "bound")

        for column in range(columns):
            self._draw_column(grid, self._lane, column, axis)
        self._draw_time_axis(grid, series, axis.gutter, columns)

    @staticmethod
    def _draw_column(grid: Grid, lane: LaneFrame, column: int, axis: MeiAxis) -> None:
        x, scale, bound = axis.gutter + column, axis.scale, axis.bound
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
