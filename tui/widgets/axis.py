"""The f1 axis that lanes share. It counts in half cells, which block glyphs can fill."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import Integers, Numbers
from sim.measures.coverage import Gap
from sim.problems.landscape import Span
from tui.text.wording import further_digits, short
from tui.widgets.grid import Grid

CELLS_A_TICK = 10
# Zooming ends when a whole value takes this many half cells, or a bar this share of the range.
WIDEST_PITCH = 4
FINEST_SHARE = 1e-6


def round_up(value: float) -> int:
    """To 2, 3, 4, 6, 8, 12 …, so that a scale does not twitch with every frame."""
    top = 2
    while top < value:
        top = top * 3 // 2 if top & (top - 1) == 0 else top * 4 // 3
    return top


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least this."""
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
        finest = 2 if whole_cells else 1
        places = max(2 * cells // finest, 1)
        if span.whole:
            values = int(span.high - span.low) + 1
            per_bar: float = -(-values // (places << zoom))
            all_bars = math.ceil(values / per_bar)
        else:
            all_bars = places << zoom
            per_bar = (span.high - span.low) / all_bars
        pitch = min((places << zoom) // all_bars, places)
        bars = min(all_bars, places // pitch)
        first_bar = min(max(int((centre - span.low) // per_bar) - bars // 2, 0), all_bars - bars)
        return cls(span, per_bar, first_bar, bars, pitch * finest)

    @property
    def first_value(self) -> float:
        return self.span.low + self.first_bar * self.per_bar

    @property
    def last_value(self) -> float:
        return min(self.first_value + self.extent - self.span.whole, self.span.high)

    @property
    def cells(self) -> int:
        return -(-self.bars * self.pitch // 2)

    @property
    def extent(self) -> float:
        return self.bars * self.per_bar

    @property
    def is_binned(self) -> bool:
        return self.per_bar > (
            1 if self.span.whole else FINEST_SHARE * (self.span.high - self.span.low)
        )

    @property
    def can_zoom_in(self) -> bool:
        return self.is_binned or (self.span.whole and self.pitch < WIDEST_PITCH)

    def bars_of(self, values: Numbers) -> Integers:
        # The end of a real range belongs to its last bar.
        inside = (
            values if self.span.whole else np.minimum(values, self.span.high - self.per_bar / 2)
        )
        bars: Integers = ((inside - self.span.low) // self.per_bar).astype(np.int64)
        return bars - self.first_bar

    def bar_of(self, value: float) -> int:
        return int(self.bars_of(np.array(value)))

    def cell_of(self, value: float) -> int:
        """The middle one of its bar's cells."""
        return (self.bar_of(value) * self.pitch + (self.pitch - 1) // 2) // 2

    def value_at(self, cell: int) -> float:
        """The middle of the values in a cell."""
        return self.first_value + (2 * cell + 1) / self.pitch * self.per_bar - self.span.whole / 2

    def ends_of(self, gap: Gap) -> tuple[int, int]:
        """The cells, next to the gap, of the bars on either side of it."""
        left = self.bar_of(gap.left)
        right = self.bar_of(gap.right)
        return ((left + 1) * self.pitch - 1) // 2, right * self.pitch // 2

    def shows(self, value: float) -> bool:
        return 0 <= self.bar_of(value) < self.bars

    def counts(self, values: Numbers) -> Integers:
        """NaN, which stands for the infeasible, counts nowhere."""
        bars = self.bars_of(values if self.span.whole else values[~np.isnan(values)])
        return np.bincount(bars[(bars >= 0) & (bars < self.bars)], minlength=self.bars)

    def halves(self, by_bar: Numbers) -> Numbers:
        """A value for each bar, spread out to shape (cells, 2)."""
        spread = np.zeros(2 * self.cells, by_bar.dtype)
        spread[: self.bars * self.pitch] = np.repeat(by_bar, self.pitch)
        return spread.reshape(-1, 2)

    def draw_gap(
        self, grid: Grid, y: int, gap: Gap, ink: str, insist: bool = True, mark: str = ""
    ) -> None:
        """Bracket a gap. With `insist` its width is written even if the bracket has no room."""
        label = short(gap.width) + mark
        (left, right) = self.ends_of(gap)
        if right < 0 or left >= self.cells:
            if insist and right < 0:
                grid.put(0, y, f"◀{label}", ink)
            elif insist:
                grid.put_right(self.cells, y, f"{label}▶", ink)
            return
        left = max(left, -1)
        right = min(right, self.cells)
        inside = right - left - 1
        fits = inside >= len(label)
        bracket = f"╰{label if fits else mark[:inside]:─^{inside}}╯" if inside >= 0 else "┴"
        after = grid.window(0, y, self.cells).put(left, 0, bracket, ink)
        if insist and not fits:
            grid.put(
                after if after + len(label) <= grid.width else left - len(label), y, label, ink
            )

    def draw_labels(self, grid: Grid, y: int) -> None:
        first = self.first_value
        last = self.last_value
        digits = 7 + further_digits(last, last - first)
        room = max(CELLS_A_TICK, digits + 1)
        least = (last - first) * room / max(self.cells, CELLS_A_TICK)
        step = round_step(max(least, 1) if self.span.whole else least)
        for tick in range(math.ceil(first / step - 1e-9), math.floor(last / step + 1e-9) + 1):
            label = f"{tick * step + 0.0:.{digits}g}"
            x = self.cell_of(tick * step) - (len(label) - 1) // 2
            grid.put(min(max(x, 0), grid.width - len(label)), y, label, "muted")
