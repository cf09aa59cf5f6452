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
    """Cells for the labels and the vertical line."""
    return label_width(spec) + 1


def value_per_row(rows: int, peak: float, bound: float | None) -> float:
    """A scale that moves in steps, and so rarely. If it can, it puts the bound between two rows."""
    if bound is not None:
        for rows_below in range(min(math.ceil(rows * 0.6), rows - 1), 0, -1):
            if rows * bound / rows_below >= peak:
                return bound / rows_below
    return round_up(max(peak, bound or 0)) / rows


class MeiAxis:
    """Scaled for all lanes alike, to hold the peak and every best value.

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
        self._is_whole = problem.front.has_integers
        if floor is None and problem.front.has_integers:
            peak = max(peak, problem.front.best_gap(smallest) or 0)
            self.scale = value_per_row(rows, peak, shared_bound(lanes))
        else:
            step = round_step((max(peak - self.floor, 1e-6 * abs(peak)) or 1) / 8)
            self.floor = math.floor(self.floor / step) * step
            self.scale = max(math.ceil((peak - self.floor) / step), 1) * step / rows

    def row_of(self, value: float) -> int:
        """The row, from the top, in which a bar of this height ends."""
        return self.rows - min(max(math.ceil(value / self.scale - 1e-9), 1), self.rows)

    def row_above(self, bound: float) -> int:
        """The row that stands on the bound; −1 if the bound is at the top."""
        return max(self.rows - 1 - max(round(bound / self.scale), 1), -1)

    def _label(self, value: float) -> str:
        is_count = self._is_whole and value >= 10
        return fitted(
            int(value) if is_count else float(f"{value:.12g}"),
            self.gutter - 1,
            6 if self.floor else 4,
        )

    def draw(self, grid: Grid, bound: float | None, columns: int) -> None:
        for y in range(self.rows):
            grid.put(self.gutter - 1, y, "│", "faint")
        # Beside a high peak the bound may not fall between two rows, where a line can go.
        levels = (bound or 0) / self.scale
        has_line = round(levels) > 0 and abs(levels - round(levels)) < 0.25
        y = -1 if bound is None else self.row_above(bound) if has_line else self.row_of(bound)
        if y != 0:
            grid.put_right(
                self.gutter - 1, 0, self._label(self.floor + self.rows * self.scale), "muted"
            )
        if self.floor and self.rows > 1:
            grid.put_right(self.gutter - 1, self.rows - 1, self._label(self.floor), "muted")
        if bound is not None:
            grid.put_right(self.gutter - 1, y, bound_text(bound), "muted")
            grid.put(self.gutter, y, BOUND_LINE * columns * has_line, "muted")
