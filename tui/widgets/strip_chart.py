"""A measure over time: a strip of columns for each lane, all on one scale.

The strips stand one above the other, or side by side.
A strip gets as many rows as its values need. A cell has one colour, so the scale is chosen
to put the bound between two rows.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from sim.arrays import Floats
from sim.comparison.lineup import Lineup
from sim.reports.wording import bound_text, fitted
from tui.widgets.axis import round_step
from tui.widgets.grid import BLANK, EIGHTHS, Cell, Grid, bold, lane_ink
from tui.widgets.names import names_within

USUAL_COLUMNS = 50
LABEL_WIDTH = 7
PANEL_SPACE = 2
BOUND_LINE = "_"
VARIED = "░"
# A tick's label is off by less than this share of a row.
TICK_TOLERANCE = 0.1
ROWS_A_TICK = 2
ROWS_FOR_ROUND_TICKS = 8
_ROUND_FACTORS = (1, 1.2, 1.6, 2, 3, 4, 6, 8)


@dataclass(frozen=True, eq=False)
class Strip:
    colour: int
    # The lowest and the highest value in each column; NaN where none is known.
    lows: Floats
    highs: Floats
    bound: float | None = None
    # So many columns at the start do not count yet.
    early: int = 0
    # The columns from this one on lie in the future.
    later: int | None = None

    @cached_property
    def peak(self) -> float:
        return float(self.highs[np.isfinite(self.highs)].max(initial=-math.inf))


class Scale(NamedTuple):
    floor: float
    per_row: float
    # Of each strip: those that it needs, and those that it gets.
    needs: list[int]
    rows: list[int]

    def height_of(self, value: float) -> float:
        """Return it in rows."""
        return (value - self.floor) / self.per_row

    def value_at(self, height: float) -> float:
        return self.floor + height * self.per_row

    def line_at(self, value: float) -> float:
        """Return the height of a line, which is a whole number of rows if it is nearly one."""
        height = self.height_of(value)
        return round(height) if abs(height - round(height)) < TICK_TOLERANCE else height


def _names(lanes: Lineup, width: int) -> tuple[str, ...]:
    """Names get more than a label's room only out of what is beyond the usual columns."""
    return names_within(lanes, max(min(width - 1 - USUAL_COLUMNS, width // 5), LABEL_WIDTH))


def _gutter(names: Sequence[str]) -> int:
    return max(LABEL_WIDTH, *map(cell_len, names)) + 1


def chart_columns(lanes: Lineup, width: int) -> int:
    return width - _gutter(_names(lanes, width))


def scale_of(strips: Sequence[Strip], rows: int, is_from_zero: bool) -> Scale:
    """Return the finest scale on which all strips fit. There must be a row for each."""
    peaks = [strip.peak for strip in strips]
    lowest = 0.0 if is_from_zero else _lowest_of(strips)
    bounds = [strip.bound for strip in strips if strip.bound]
    extent = max(*peaks, *bounds, lowest) - lowest
    extent = max(extent, 1e-6 * abs(lowest)) or 1
    for per_row in _scales_from(extent / rows, max(bounds, default=None), rows):
        # Above a floor, the lowest value still shows as a sliver.
        floor = 0 if is_from_zero else (math.ceil(4 * lowest / per_row) - 1) * per_row / 4
        needs = []
        for strip, peak in zip(strips, peaks, strict=True):
            top = max(peak, strip.bound or floor, floor)
            # The bound's line stands in the row above it, and no strip touches the next.
            needs.append(math.ceil((top - floor) / per_row + TICK_TOLERANCE))
        if sum(needs) <= rows:
            break
    # The spare rows part the strips, so the first is the last to get one.
    heights = needs.copy()
    for turn in range(1, rows - sum(needs) + 1):
        heights[turn % len(strips)] += 1
    return Scale(floor, per_row, needs, heights)


def _lowest_of(strips: Sequence[Strip]) -> float:
    lows = np.concatenate([strip.lows for strip in strips])
    known = lows[np.isfinite(lows)]
    return float(known.min()) if len(known) else 0.0


def _scales_from(finest: float, bound: float | None, rows: int) -> Iterator[float]:
    """Yield ever coarser values for a row: first those that suit the bound."""
    if bound:
        yield from (bound / rows_below for rows_below in range(rows, 0, -1))
        finest = max(finest, bound)
    for exponent in count(math.floor(math.log10(finest))):
        scales = [factor * 10.0**exponent for factor in _ROUND_FACTORS]
        yield from (scale for scale in scales if scale >= finest)


def draw_strips(
    grid: Grid, lanes: Lineup, shown: range, strips: Sequence[Strip], is_from_zero: bool
) -> list[Grid]:
    """Draw a strip for each of the lanes that are shown, and return the plot of each."""
    scale = scale_of(strips, grid.height, is_from_zero)
    names = _names(lanes, grid.width)
    gutter = _gutter(names)
    plots = []
    top = 0
    for index, strip, need, rows in zip(shown, strips, scale.needs, scale.rows, strict=True):
        band = grid.window(0, top + rows - need, height=need)
        top += rows
        _draw_ticks(band.window(0, 0, gutter), strip, scale)
        name = (names[index], bold(lane_ink(strip.colour)))
        band.put_phrases(0, need - 1, [name])
        plot = band.window(gutter, 0)
        _draw_columns(plot, strip, scale)
        _name_the_bound(plot, strip, scale)
        plots.append(plot)
    return plots


def draw_side_by_side(
    grid: Grid, lanes: Lineup, strips: Sequence[Strip], is_from_zero: bool, window: tuple[int, int]
) -> None:
    """Draw the strips beside one axis, with a row of names above and one of generations below."""
    highs = np.concatenate([strip.highs for strip in strips])
    lows = np.concatenate([strip.lows for strip in strips])
    bound = max((strip.bound for strip in strips if strip.bound), default=None)
    of_all = Strip(0, lows, highs, bound)
    rows = grid.height - 2
    scale = scale_of([of_all], rows, is_from_zero)
    _draw_ticks(grid.window(0, 1, LABEL_WIDTH + 1, rows), of_all, scale)
    width = side_by_side_columns(len(strips), grid.width)
    first, last = window
    for place, strip in enumerate(strips):
        x = LABEL_WIDTH + 1 + place * (width + PANEL_SPACE)
        panel = grid.window(x, 0, width)
        panel.put(0, 0, names_within(lanes, width)[place], bold(lane_ink(strip.colour)))
        plot = panel.window(0, 1, height=rows)
        _draw_columns(plot, strip, scale)
        _name_the_bound(plot, strip, scale)
        draw_time_labels(grid.window(x - 1, rows + 1, width + 2), first, last)


def side_by_side_columns(count: int, width: int) -> int:
    """Return those of each strip."""
    return (width - LABEL_WIDTH - 1) // count - PANEL_SPACE


def tick_text(value: float, per_row: float) -> str:
    """Write the value exactly if it is round, or else its fewest digits that are true.

    Return nothing if they do not fit.
    """
    is_round = math.isclose(float(f"{value:.3g}"), value)
    tolerance = (1e-6 if is_round else TICK_TOLERANCE) * per_row
    for places in range(17):
        if abs(round(value, places) - value) < tolerance:
            text = fitted(round(value, places), LABEL_WIDTH, max_digits=LABEL_WIDTH)
            return text if abs(float(text) - value) < tolerance else ""
    return ""


def _line_glyph(height: float) -> str:
    """Return the line that is nearest to this height within its row."""
    fraction = height % 1
    if fraction < 0.28:
        return BOUND_LINE
    return "─" if fraction < 0.72 else "▔"


def _tick_at(height: float, text: str) -> tuple[str, str]:
    """Return the label, and the mark that shows where in its row the height is."""
    line = _line_glyph(height)
    return text, "┤" if line == "─" else line


def _tick_values(scale: Scale, rows: int) -> list[float]:
    """In a low strip half a row is a lot, so there the ticks stand in the middle of their rows."""
    if rows < ROWS_FOR_ROUND_TICKS:
        return [scale.value_at(level + 0.5) for level in range(1, rows)]
    step = round_step(ROWS_A_TICK * scale.per_row)
    first = math.ceil(scale.value_at(1) / step)
    return [multiple * step for multiple in range(first, math.ceil(scale.value_at(rows) / step))]


def _draw_ticks(grid: Grid, strip: Strip, scale: Scale) -> None:
    """The lowest row is left to the lane's name."""
    # By the row, counted from the bottom.
    ticks: dict[int, tuple[str, str]] = {}
    values = _tick_values(scale, grid.height)
    if strip.bound:
        height = scale.line_at(strip.bound)
        ticks[int(height)] = _tick_at(height, bound_text(strip.bound))
        if grid.height < ROWS_FOR_ROUND_TICKS:
            values = [value for value in values if value > strip.bound]
    for value in values:
        height = scale.line_at(value)
        is_crowded = any(abs(int(height) - level) < ROWS_A_TICK for level in ticks)
        if not is_crowded and (text := tick_text(value, scale.per_row)):
            ticks[int(height)] = _tick_at(height, text)
    axis_x = grid.width - 1
    for level in range(grid.height):
        y = grid.height - 1 - level
        text, glyph = ticks.get(level, ("", "│"))
        grid.put_cell(axis_x, y, glyph, "faint")
        if level and text:
            grid.put_right(axis_x, y, text, "muted")


def _in_eighths(values: Floats, scale: Scale, rows: int) -> list[int]:
    """Return 0 where no value is known. However low a known one is, it must show."""
    eighths = np.minimum(np.maximum(8 * (values - scale.floor) / scale.per_row, 1), 8 * rows)
    return [0 if math.isnan(each) else round(each) for each in eighths.tolist()]


def _draw_columns(grid: Grid, strip: Strip, scale: Scale) -> None:
    rows = grid.height
    lows = _in_eighths(strip.lows[: grid.width], scale, rows)
    highs = _in_eighths(strip.highs[: grid.width], scale, rows)
    are_above = (strip.highs > (strip.bound or math.inf)).tolist()
    bound = scale.line_at(strip.bound) if strip.bound else None
    later = len(highs) if strip.later is None else strip.later
    ink = lane_ink(strip.colour)
    columns = []
    for x, (low, high) in enumerate(zip(lows, highs, strict=True)):
        if x < strip.early or x >= later:
            columns.append(_column(rows, high, high, "faint", bound, False))
        else:
            columns.append(_column(rows, low, high, ink, bound, are_above[x]))
    for y, cells in enumerate(zip(*columns, strict=True)):
        grid.put_cells(0, y, cells)


@lru_cache(maxsize=2048)
def _column(
    rows: int, low: int, high: int, ink: str, bound: float | None, is_above: bool
) -> tuple[Cell, ...]:
    """Return its cells from the top. `low` and `high` count eighths of a row, and `bound` rows."""
    bound_eighths = math.inf if bound is None else round(8 * bound)
    if is_above:
        # However slight the excess, it must show.
        high = max(high, int(bound_eighths) + 1)
    elif ink != "faint":
        high = int(min(high, max(bound_eighths, 1)))
    # The part that has varied fills whole cells. Less than half a cell of it does not show.
    solid = high
    if high - low >= 4 and (high + 4) // 8 > (low + 4) // 8:
        solid = (low + 4) // 8 * 8
    cells = []
    for level in range(rows):
        bottom = 8 * level
        filled = min(high - bottom, 8)
        is_red = is_above and bottom + filled > bound_eighths
        # The first cell above the bound shows however little of it is filled.
        is_shown = filled >= 4 or (is_red and bottom <= bound_eighths)
        if solid > bottom:
            cells.append((EIGHTHS[min(solid - bottom, 8)], "alert" if is_red else ink))
        elif filled > 0 and is_shown:
            cells.append((VARIED, "alert" if is_red else ink))
        elif bound is not None and int(bound) == level:
            cells.append((_line_glyph(bound), "faint"))
        else:
            cells.append(BLANK)
    return tuple(reversed(cells))


def _name_the_bound(grid: Grid, strip: Strip, scale: Scale) -> None:
    """Write the word on its line, unless any column reaches that row."""
    if strip.bound is None:
        return
    level = int(scale.line_at(strip.bound))
    if scale.height_of(strip.peak) < level + 1 / 16 and strip.peak <= strip.bound:
        grid.put_right(grid.width, grid.height - 1 - level, " bound", "muted")


def draw_time_labels(grid: Grid, first_generation: int, last_generation: int) -> None:
    """Write both into a pane's lower border, as far as they fit."""
    first = f" {first_generation:,} "
    last = f" {last_generation:,} "
    name = " generation "
    between = grid.width - len(first) - len(last)
    if between >= 0:
        grid.put(0, 0, first, "muted")
    if len(last) <= grid.width:
        grid.put_right(grid.width, 0, last, "muted")
    if len(name) + 2 <= between:
        grid.put(len(first) + (between - len(name)) // 2, 0, name, "muted")
