"""The vertical axis of every chart of the MEI."""

import math

from sim.measures import theory
from sim.settings import Settings
from tui.widgets.axis import round_up
from tui.widgets.canvas import Grid


def gutter_for(settings: Settings) -> int:
    """Cells for the labels and the vertical line."""
    return max(len(str(settings.bits)), 4) + 1


def value_per_row(rows: int, peak: int, bound: float | None) -> float:
    """A scale that moves in steps, and so rarely. It puts the bound in the middle of a row,
    unless that would be the bottom one and squash the picture."""
    if bound is not None:
        for bound_row in range(max(int(rows * 0.7) - 1, 1), 0, -1):
            if bound_row < rows and rows * bound / (bound_row + 0.5) >= peak:
                return bound / (bound_row + 0.5)
    return round_up(max(peak, bound or 0)) / rows


class MeiAxis:
    """`rows` rows from row `top` down, scaled to hold the peak and the best value."""

    def __init__(self, settings: Settings, peak: int, rows: int, top: int = 0) -> None:
        self.gutter = gutter_for(settings)
        self.bound = theory.bound(settings.bits, settings.population)
        self.best = theory.best_mei(settings.bits, settings.population)
        self.scale = value_per_row(rows, max(peak, self.best), self.bound)
        self._rows, self._top = rows, top

    def row_of(self, value: float) -> int:
        return self._top + self._rows - min(max(math.ceil(value / self.scale), 1), self._rows)

    def draw_frame(self, grid: Grid) -> None:
        for y in range(self._top, self._top + self._rows):
            grid.put(self.gutter - 1, y, "│", "muted")
        grid.put_right(self.gutter, self._top, f"{int(self._rows * self.scale)}┤", "muted")

    def draw_level(self, grid: Grid, y: int, label: str, line: str) -> None:
        grid.put(0, y, f"{label:>{self.gutter - 1}}┤{line}", "muted")
