"""The vertical scale of every chart of the widest gap."""

import math
from collections.abc import Sequence

from sim.comparison.lineup import shared_bound
from sim.spec import RunSpec
from tui.text.judging import label_width
from tui.text.wording import bound_text, fitted, short
from tui.widgets.axis import round_step, round_up
from tui.widgets.grid import Grid

BOUND_LINE = "_"


def gutter_for(lanes: Sequence[RunSpec]) -> int:
    """Return the cells that the labels and the vertical line take."""
    labels = [_ideal_label(lane.problem.front.best_gap(lane.population)) for lane in lanes]
    labels += [_bound_label(lanes, lane) for lane in lanes]
    return max(label_width(lanes[0]), *map(len, labels)) + 1


def _bound_label(lanes: Sequence[RunSpec], lane: RunSpec | None) -> str:
    """Name the bound that all lanes are marked against, beside one lane or beside all."""
    bound = shared_bound(lanes)
    if bound is None:
        return ""
    if lane is None or lane.bound == bound:
        return f"bound {bound_text(bound)}"
    size = min(each.population for each in lanes if each.bound == bound)
    return f"N={size}: {bound_text(bound)}"


def _ideal_label(ideal: float | None) -> str:
    return "" if ideal is None else f"ideal {short(ideal)}"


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
        self.gutter = gutter_for(lanes)
        self._label_width = label_width(lanes[0])
        self._lanes = lanes
        self.rows = rows
        problem = lanes[0].problem
        smallest = min(lane.population for lane in lanes)
        self.floor = floor or 0.0
        self._is_whole = problem.front.is_integer_line
        if floor is None and problem.front.is_integer_line:
            peak = max(peak, problem.front.best_gap(smallest) or 0)
            self.scale = value_per_row(rows, peak, shared_bound(lanes))
        elif floor is None and lanes[0].assessment.deciding_indicator == "covered" and peak > 1:
            # At the top, all is covered.
            self.scale = max(problem.front.size or 0, peak) / rows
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

    def draw(
        self, grid: Grid, bound: float | None, columns: int, lane: RunSpec | None = None
    ) -> None:
        """With a `lane`, whose widest gap is drawn, the labels are that lane's."""
        ideal = lane.problem.front.best_gap(lane.population) if lane else None
        # By row. Of labels that fall into one row, the later stays.
        labels = {0: self._label(self.floor + self.rows * self.scale)}
        if self.floor and self.rows > 1:
            labels[self.rows - 1] = self._label(self.floor)
        if ideal is not None:
            labels[self.row_of(ideal)] = _ideal_label(ideal)
        if bound is not None:
            y = self._row_of_bound(bound)
            labels[y] = _bound_label(self._lanes, lane)
            if self._is_between_rows(bound):
                grid.put(self.gutter, y, BOUND_LINE * columns, "muted")
        axis_x = self.gutter - 1
        for y in range(self.rows):
            grid.put(axis_x, y, "┤" if y in labels else "│", "faint")
            grid.put_right(axis_x, y, labels.get(y, ""), "muted")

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
        return fitted(rounded, self._label_width, digits)
