"""The f1 axis that lanes share. It counts in half cells, which block glyphs can fill."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import Integers, Numbers
from sim.fronts.base import Span
from sim.fronts.coverage import Gap
from sim.reports.wording import further_digits, short
from tui.widgets.grid import Grid

CELLS_A_TICK = 10
# Zooming ends when a whole value takes this many half cells, or a bar this share of the range.
WIDEST_PITCH = 4
FINEST_SHARE = 1e-6


def _divide_up(dividend: int, divisor: int) -> int:
    return (dividend + divisor - 1) // divisor


def round_up(value: float) -> int:
    """Round up to 2, 3, 4, 6, 8, 12 …, so that a scale does not twitch with every frame."""
    top = 2
    while top < value:
        is_power_of_two = top.bit_count() == 1
        top = top * 3 // 2 if is_power_of_two else top * 4 // 3
    return top


def round_step(least: float) -> float:
    """Return the smallest of 1, 2 and 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


@dataclass(frozen=True)
class Axis:
    """Bars of equal range. On whole numbers that range is whole too, or false gaps would show."""

    span: Span
    per_bar: float
    first_bar: int
    bars: int
    # Half cells to a bar.
    pitch: int

    @classmethod
    def fit(
        cls, span: Span, cells: int, zoom: int = 0, centre: float = 0, whole_cells: bool = False
    ) -> "Axis":
        """Lay the span out over so many cells. Each step of `zoom` doubles it about `centre`."""
        # A zoom may come from a command, or from a screen of another width.
        while zoom and not cls._zoomed(span, cells, zoom - 1, span.low, whole_cells).can_zoom_in:
            zoom -= 1
        return cls._zoomed(span, cells, zoom, min(max(centre, span.low), span.high), whole_cells)

    @classmethod
    def _zoomed(cls, span: Span, cells: int, zoom: int, centre: float, whole_cells: bool) -> "Axis":
        # A place is the room of the narrowest bar.
        halves_per_place = 2 if whole_cells else 1
        visible_places = max(2 * cells // halves_per_place, 1)
        all_places = visible_places << zoom
        if span.whole:
            values = int(span.high - span.low) + 1
            per_bar: float = _divide_up(values, all_places)
            all_bars = math.ceil(values / per_bar)
        else:
            all_bars = all_places
            per_bar = (span.high - span.low) / all_bars
        places_per_bar = min(all_places // all_bars, visible_places)
        bars = min(all_bars, visible_places // places_per_bar)
        centre_bar = int((centre - span.low) // per_bar)
        first_bar = max(centre_bar - bars // 2, 0)
        first_bar = min(first_bar, all_bars - bars)
        return cls(span, per_bar, first_bar, bars, pitch=places_per_bar * halves_per_place)

    @property
    def first_value(self) -> float:
        return self.span.low + self.first_bar * self.per_bar

    @property
    def last_value(self) -> float:
        last = self.first_value + self.extent
        if self.span.whole:
            last -= 1
        return min(last, self.span.high)

    @property
    def cells(self) -> int:
        return _divide_up(self.bars * self.pitch, 2)

    @property
    def extent(self) -> float:
        return self.bars * self.per_bar

    @property
    def is_binned(self) -> bool:
        if self.span.whole:
            return self.per_bar > 1
        return self.per_bar > FINEST_SHARE * (self.span.high - self.span.low)

    @property
    def can_zoom_in(self) -> bool:
        return self.is_binned or (self.span.whole and self.pitch < WIDEST_PITCH)

    def bars_of(self, values: Numbers) -> Integers:
        if not self.span.whole:
            # The end of a real range belongs to its last bar.
            values = np.minimum(values, self.span.high - self.per_bar / 2)
        bars: Integers = ((values - self.span.low) // self.per_bar).astype(np.int64)
        return bars - self.first_bar

    def bar_of(self, value: float) -> int:
        """Do as `bars_of`, without the cost of an array."""
        if not self.span.whole:
            value = min(value, self.span.high - self.per_bar / 2)
        return int((value - self.span.low) // self.per_bar) - self.first_bar

    def cell_of(self, value: float) -> int:
        """Return the middle cell of the value's bar."""
        first_half = self.bar_of(value) * self.pitch
        middle_half = first_half + (self.pitch - 1) // 2
        return middle_half // 2

    def value_at(self, cell: int) -> float:
        """Return the middle of the values in a cell."""
        bars_before = (2 * cell + 1) / self.pitch
        value = self.first_value + bars_before * self.per_bar
        if self.span.whole:
            # A whole number stands in the middle of its share of the axis.
            value -= 0.5
        return value

    def ends_of(self, gap: Gap) -> tuple[int, int]:
        """Return the cells, next to the gap, of the bars on either side of it."""
        last_half_before = (self.bar_of(gap.left) + 1) * self.pitch - 1
        first_half_after = self.bar_of(gap.right) * self.pitch
        return last_half_before // 2, first_half_after // 2

    def shows(self, value: float) -> bool:
        return 0 <= self.bar_of(value) < self.bars

    def counts(self, values: Numbers) -> Integers:
        """Count the values in each bar. NaN, which stands for the infeasible, counts nowhere."""
        if values.dtype.kind == "f":
            values = values[~np.isnan(values)]
        bars = self.bars_of(values)
        is_shown = (bars >= 0) & (bars < self.bars)
        return np.bincount(bars[is_shown], minlength=self.bars)

    def halves(self, by_bar: Numbers) -> Numbers:
        """Spread a value for each bar over its half cells, to shape (cells, 2)."""
        spread = np.zeros(2 * self.cells, by_bar.dtype)
        spread[: self.bars * self.pitch] = by_bar.repeat(self.pitch)
        return spread.reshape(-1, 2)

    def draw_gap(
        self, grid: Grid, y: int, gap: Gap, ink: str, mark: str = "", is_labelled: bool = True
    ) -> None:
        """Bracket a gap. Its width stands beside the bracket if there is no room within."""
        label = short(gap.width) + mark if is_labelled else ""
        left, right = self.ends_of(gap)
        if right < 0:
            grid.put(0, y, f"◀{label}", ink)
            return
        if left >= self.cells:
            grid.put_right(self.cells, y, f"{label}▶", ink)
            return
        left = max(left, -1)
        right = min(right, self.cells)
        inside = right - left - 1
        fits = inside >= len(label)
        if inside < 0:
            bracket = "┴"
        else:
            caption = label if fits else ""
            bracket = f"╰{caption:─^{inside}}╯"
        after = grid.window(0, y, self.cells).put(left, 0, bracket, ink)
        if not fits:
            has_room_after = after + len(label) <= self.cells
            x = after if has_room_after else left - len(label)
            grid.put(x, y, label, ink)

    def draw_labels(self, grid: Grid, y: int, x: int = 0) -> None:
        """Write the ticks' values for an axis that begins in column `x`.

        Each has a space on either side, so that they can stand in a border.
        """
        first = self.first_value
        last = self.last_value
        digits = 7 + further_digits(last, last - first)
        room = max(CELLS_A_TICK, digits + 1)
        min_step = (last - first) * room / max(self.cells, CELLS_A_TICK)
        if self.span.whole:
            min_step = max(min_step, 1)
        step = round_step(min_step)
        first_tick = math.ceil(first / step - 1e-9)
        last_tick = math.floor(last / step + 1e-9)
        free_from = 0
        for tick in range(first_tick, last_tick + 1):
            value = tick * step
            label = f"{value:.{digits}g}"
            centred = x + self.cell_of(value) - (len(label) - 1) // 2
            start = min(max(centred, 1), grid.width - len(label) - 1)
            if start >= free_from:
                free_from = grid.put(start - 1, y, f" {label} ", "muted")
