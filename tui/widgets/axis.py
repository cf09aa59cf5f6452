"""The f1 axis that histograms share."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import Integers
from tui.widgets.canvas import Canvas, Grid


def round_up(value: float) -> int:
    """To 2, 3, 4, 6, 8, 12 …, so that a scale does not twitch with every frame."""
    top = 2
    while top < value:
        top = top * 3 // 2 if top & (top - 1) == 0 else top * 4 // 3
    return top


@dataclass(frozen=True)
class Axis:
    """Bars of the same whole number of f1 values; unequal ones would show false gaps."""

    bits: int
    first_value: int
    values_per_bar: int
    bars: int
    cells_per_bar: int
    # Cells left of the first bar, for the counts and the vertical line.
    gutter: int

    @classmethod
    def fit(cls, bits: int, width: int, gutter: int, zoom: int = 0, centre: int = 0) -> "Axis":
        cells = max(width - gutter, 1)
        per_bar = max(-(-(bits + 1) // (cells << zoom)), 1)
        all_bars = -(-(bits + 1) // per_bar)
        bars = min(all_bars, cells)
        first_bar = min(max(centre // per_bar - bars // 2, 0), all_bars - bars)
        return cls(bits, first_bar * per_bar, per_bar, bars, cells // bars, gutter)

    @property
    def last_value(self) -> int:
        return min(self.first_value + self.bars * self.values_per_bar - 1, self.bits)

    @property
    def end(self) -> int:
        return self.gutter + self.bars * self.cells_per_bar

    def bar_of(self, value: int) -> int:
        return (value - self.first_value) // self.values_per_bar

    def cells_of(self, bar: int) -> range:
        start = self.gutter + bar * self.cells_per_bar
        return range(start, start + self.cells_per_bar)

    def shows(self, value: int) -> bool:
        return self.first_value <= value <= self.last_value

    def counts(self, f1: Integers) -> Integers:
        visible = f1[(f1 >= self.first_value) & (f1 <= self.last_value)]
        return np.bincount((visible - self.first_value) // self.values_per_bar, minlength=self.bars)

    def draw_frame(self, grid: Grid, y: int, top: int, top_y: int = 0) -> None:
        """The horizontal line on row `y`, and the vertical one above it."""
        for row in range(y):
            grid.put(self.gutter - 1, row, "│", "muted")
        grid.put_right(self.gutter, top_y, f"{top}┤", "muted")
        grid.put(self.gutter - 1, y, "└" + "─" * (self.end - self.gutter), "muted")

    def draw_gap(self, grid: Grid, y: int, gap: tuple[int, int], ink: str) -> None:
        """Bracket a gap on the horizontal line, or point to it if it is out of view."""
        label = str(gap[1] - gap[0])
        if gap[1] < self.first_value:
            grid.put(self.gutter, y, f"◀{label}", ink)
        elif gap[0] > self.last_value:
            grid.put_right(self.end, y, f"{label}▶", ink)
        else:
            left = max(self.cells_of(self.bar_of(gap[0]))[-1], self.gutter - 1)
            right = min(self.cells_of(self.bar_of(gap[1]))[0], self.end)
            inside = right - left - 1
            if inside >= len(label):
                grid.put(left, y, f"╰{label:─^{inside}}╯", ink)
                return
            after = grid.put(left, y, f"╰{'─' * inside}╯" if inside >= 0 else "┴", ink)
            grid.put(
                after if after + len(label) <= grid.width else left - len(label), y, label, ink
            )

    def draw_labels(self, grid: Grid, y: int) -> None:
        first, last = str(self.first_value), str(self.last_value)
        per_bar = f"{self.values_per_bar} value{'s' * (self.values_per_bar > 1)}"
        room = self.end - self.gutter - len(first) - len(last)
        title = f"f1, {per_bar} a bar"
        if len(title) + 2 > room:
            title = f"f1, {self.values_per_bar}/bar"
        grid.put(self.gutter, y, f"{first}{title:^{max(room, len(title) + 2)}}{last}", "muted")


class SharedAxis(Canvas):
    """The labels under stacked lanes."""

    axis: Axis | None = None

    def show(self, axis: Axis) -> None:
        self.axis = axis
        self.redraw()

    def draw(self, grid: Grid) -> None:
        if self.axis:
            self.axis.draw_labels(grid, 0)
