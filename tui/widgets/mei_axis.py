"""The vertical scale of every chart of the widest gap."""

import math
from collections.abc import Sequence

from sim.comparison.lineup import shared_bound
from sim.spec import RunSpec
from tui.text.judging import label_width
from tui.text.wording import bound_text, fitted
from tui.widgets.axis import round_step, round_up
from tui.widgets.grid import Grid

BOUND_LINE = "_"


def gutter_for(spec: RunSpec) -> int:
    """Return the cells that the labels and the vertical line take."""
    return label_width(spec) + 1


def value_per_row(rows: int, peak: float, bound: float | None) -> float:
    """Return a scale that rarely moves. If it can, it puts the bound between two rows."""
    if bound is not None:
        max_rows_below = min(math.ceil(rows * 0.6), rows - 1)
        for rows_below in range(max_rows_below, 0, -1):
            if rows * bound / rows_below >= peak:
                return bound / rows_below
    return round_up(max(peak, bound or 0)) / rows


class MeiAxis:
    """One scale for all lanes, which holds the peak and every best value.

    With a `floor` it serves another measure, whose differences would be lost above 0.
    """

    def __init__(
        self, lanes: Sequence[RunSpec], peak: float, rows: int, floor: float | None = None
    ) -> None:
        self.gutter = gutter_for(lanes[0])
        self.rows = rows
        problem = lanes[0].problem
        smallest = min(lane.population for lane in lanes)
        self.floor = floor or 0.0
        self._is_whole = problem.front.is_integer_line
        if floor is None and problem.front.is_integer_line:
            peak = max(peak, problem.front.best_gap(smallest) or 0)
            self.scale = value_per_row(rows, peak, shared_bound(lanes))
        else:
            extent = max(peak - self.floor, 1e-6 * abs(peak)) or 1
            step = round_step(extent / 8)
            self.floor = math.floor(self.floor / step) * step
            steps = max(math.ceil((peak - self.floor) / step), 1)
            self.scale = steps * step / rows

    def row_of(self, value: float) -> int:
        """Return the row, from the top, in which a bar of this height ends."""
        height = max(math.ceil(value / self.scale - 1e-9), 1)
        return max(self.rows - height, 0)

    def row_above(self, bound: float) -> int:
        """Return the row that stands on the bound; −1 if the bound is at the top."""
        rows_below = max(round(bound / self.scale), 1)
        return max(self.rows - 1 - rows_below, -1)

    def draw(self, grid: Grid, bound: float | None, columns: int) -> None:
        axis_x = self.gutter - 1
        for y in range(self.rows):
            grid.put(axis_x, y, "│", "faint")
        if bound is None or self._row_of_bound(bound) != 0:
            top = self.floor + self.rows * self.scale
            grid.put_right(axis_x, 0, self._label(top), "muted")
        if self.floor and self.rows > 1:
            grid.put_right(axis_x, self.rows - 1, self._label(self.floor), "muted")
        if bound is not None:
            y = self._row_of_bound(bound)
            grid.put_right(axis_x, y, bound_text(bound), "muted")
            if self._is_between_rows(bound):
                grid.put(self.gutter, y, BOUND_LINE * columns, "muted")

    def _is_between_rows(self, bound: float) -> bool:
        """Return whether a line can show the bound. Beside a high peak it may not."""
        level = bound / self.scale
        return round(level) > 0 and abs(level - round(level)) < 0.25

    def _row_of_bound(self, bound: float) -> int:
        return self.row_above(bound) if self._is_between_rows(bound) else self.row_of(bound)

    def _label(self, value: float) -> str:
        is_count = self._is_whole and value >= 10
        rounded = int(value) if is_count else float(f"{value:.12g}")
        digits = 6 if self.floor else 4
        return fitted(rounded, self.gutter - 1, digits)
