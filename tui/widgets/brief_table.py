"""The crowding table of all lanes: where an individual stands, its value, and a bar of that."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from sim.arrays import Floats, Integers
from sim.fronts.base import Span
from sim.reports.wording import digits_apart, fitted
from tui.playback.frames import LaneFrame
from tui.widgets.grid import Grid, Line, bold, fitting_text
from tui.widgets.names import names_within, shortened
from tui.widgets.pane import PaneData, ink_of

MIN_BAR_WIDTH = 4
REAL_WIDTH = 5
MAX_VALUE_WIDTH = 6
_SHORT_HEADINGS = {
    "crowding": "CD",
    "truthful": "tCD",
    "nearest": "near",
    "HV loss": "loss",
    "share": "shr",
}


class _Form(NamedTuple):
    """What the lanes show besides their bars. The chosen one always has its places and values."""

    has_places: bool
    has_values: bool
    # Whether numbers below 1 begin with their 0.
    has_zeros: bool
    # It is taken if the bars can be so long.
    bar_width: int


_FORMS = (
    _Form(has_places=True, has_values=True, has_zeros=True, bar_width=5),
    _Form(has_places=True, has_values=True, has_zeros=False, bar_width=4),
    _Form(has_places=False, has_values=True, has_zeros=True, bar_width=5),
    _Form(has_places=False, has_values=True, has_zeros=False, bar_width=3),
    _Form(has_places=False, has_values=False, has_zeros=False, bar_width=0),
)


class _Cells(NamedTuple):
    """The cells of a lane's parts. A part that is left out has 0."""

    # These two end with a space.
    place: int
    value: int
    bar: int
    # Before the next lane.
    space: int

    @property
    def width(self) -> int:
        return self.place + self.value + self.bar + self.space


def _criterion(lane: LaneFrame) -> tuple[str, Floats]:
    return next(iter(lane.population.criteria.items()))


class _Scale(NamedTuple):
    """What all values of one criterion share."""

    # It gets the longest bar.
    largest: float
    decimals: int
    has_negatives: bool

    @property
    def longest_text(self) -> str:
        return self.text_of(-self.largest if self.has_negatives else self.largest)

    def text_of(self, value: float) -> str:
        if not math.isfinite(value):
            return "-" if math.isnan(value) else str(value)
        text = f"{value:.{self.decimals}f}"
        return text if len(text) <= MAX_VALUE_WIDTH else fitted(value, MAX_VALUE_WIDTH, 2)


def _scales_of(lanes: Sequence[LaneFrame]) -> dict[str, _Scale]:
    """The decimals show two digits of the mean, in the lane where that is largest."""
    by_heading: defaultdict[str, list[Floats]] = defaultdict(list)
    for heading, values in map(_criterion, lanes):
        by_heading[heading].append(values[np.isfinite(values)])
    scales = {}
    for heading, of_lanes in by_heading.items():
        values = np.concatenate(of_lanes)
        mean = max(float((np.abs(each) / max(len(each), 1)).sum()) for each in of_lanes)
        scales[heading] = _Scale(
            largest=float(np.abs(values).max(initial=0)),
            decimals=max(1 - math.floor(math.log10(mean or 1)), 0),
            has_negatives=bool((values < 0).any()),
        )
    return scales


class BriefTable:
    """The table's columns, for one frame and one width."""

    def __init__(self, data: PaneData, width: int) -> None:
        self._data = data
        self._across, _ = data.pair
        self._span = data.frame.spans[self._across]
        self._scales = _scales_of(data.frame.lanes)
        self._form = _FORMS[-1]
        for_bars = width + 1 - sum(self._number_widths())
        self.shown = data.lanes_within(for_bars // (MIN_BAR_WIDTH + 1))
        for form in _FORMS:
            self._form = form
            self._cells = self._cells_within(width)
            if self._cells[data.chosen].bar >= form.bar_width:
                break
        ends = accumulate(cells.width for cells in self._cells.values())
        self._starts = dict(zip(self.shown, [0, *ends], strict=False))

    def _number(self, text: str) -> str:
        """Leave out the 0 of 0.25, if room is that short."""
        return text[1:] if text.startswith("0.") and not self._form.has_zeros else text

    def _number_widths(self) -> tuple[int, int]:
        """Return those of a place and of a value, each with its space."""
        places = [self._span.low, self._span.high]
        place = max(len(self._number(_place_text(each, self._span))) for each in places)
        values = [scale.longest_text for scale in self._scales.values()]
        value = max(len(self._number(text)) for text in [*values, "inf"])
        return max(place, len("f1")) + 1, value + 1

    def _cells_within(self, width: int) -> dict[int, _Cells]:
        place, value = self._number_widths()
        form = self._form
        cells = dict.fromkeys(
            self.shown, _Cells(place * form.has_places, value * form.has_values, bar=0, space=1)
        )
        cells[self._data.chosen] = _Cells(place, value, bar=0, space=1)
        # The last bar needs no space behind it. Nor do the others before places of three or more
        # whole digits, of which few fill their column.
        is_airy = form.has_places and self._span.whole and place > len("100")
        for index in self.shown:
            if index == self.shown[-1] or is_airy:
                cells[index] = cells[index]._replace(space=0)
        if not form.has_values:
            cells = self._widened_for_names(cells, width)
        bar, spare = divmod(width - sum(each.width for each in cells.values()), len(cells))
        # The odd cells go to the narrow lanes, whose names need them.
        narrowest_first = sorted(cells, key=lambda index: cells[index].value)
        return {
            index: each._replace(bar=bar, space=each.space + (index in narrowest_first[:spare]))
            for index, each in cells.items()
        }

    def _widened_for_names(self, cells: dict[int, _Cells], width: int) -> dict[int, _Cells]:
        """Shorten the bars, as far as they may be, if the lanes then have names and not numbers."""
        lineup = self._data.frame.lineup
        longest = (width - sum(each.width for each in cells.values())) // len(cells)
        for bar in range(longest, MIN_BAR_WIDTH - 1, -1):
            widened = {}
            for index, each in cells.items():
                lacking = cell_len(lineup[index].variant.brief_title) - each.value - bar
                widened[index] = each._replace(space=each.space + max(lacking, 0))
            if sum(each.width + bar for each in widened.values()) <= width:
                return widened
        return cells

    def lane_at(self, x: int) -> int:
        return max(index for index, start in self._starts.items() if start <= x)

    def draw_headings(self, grid: Grid, with_columns: bool) -> None:
        """Write the lanes' names, and perhaps the names of their columns below them."""
        frame = self._data.frame
        for index, cells in self._cells.items():
            x = self._starts[index]
            # Lanes that are alike get names of one form.
            alike = [other for other in self._cells if self._cells[other].value]
            room = min(map(self._room_for_name, alike if cells.value else [index]))
            name = names_within(frame.lineup, room)[index]
            ink = bold(ink_of(frame.lanes[index]))
            grid.put_phrases(x + cells.place, 0, [(name, ink, f"choose({index})")])
            if cells.place:
                objective = f"f{self._across + 1}"
                own_name = frame.problem.objectives[self._across].name
                heading = fitting_text(cells.place - 2 + min(cells.space, 1), [own_name, objective])
                start = x + cells.place - 1 - cell_len(heading)
                # In the lane's colour, because the places of the other lanes differ.
                phrase = (heading, ink_of(frame.lanes[index]), f"sort_by('{objective}')")
                grid.put_phrases(start, 1 if with_columns else 0, [phrase])
            if with_columns:
                phrase = (self._heading_of(index), "muted", "sort_by('rule')")
                grid.put_phrases(x + cells.place, 1, [phrase])

    def _room_for_name(self, index: int) -> int:
        cells = self._cells[index]
        is_last = index == self.shown[-1]
        return cells.width - cells.place - (0 if is_last else min(cells.space, 1))

    def _heading_of(self, index: int) -> str:
        """A lane with only a bar needs none if it goes by the same as the chosen one."""
        lanes = self._data.frame.lanes
        cells = self._cells[index]
        heading, _ = _criterion(lanes[index])
        chosen_heading, _ = _criterion(lanes[self._data.chosen])
        if heading == chosen_heading and not cells.value:
            return ""
        room = self._room_for_name(index)
        return fitting_text(room, [heading, shortened(_SHORT_HEADINGS.get(heading, heading), room)])

    def line(self, orders: dict[int, Integers], position: int) -> Line:
        """Return the row at this position of each lane's order."""
        line: Line = []
        for index, cells in self._cells.items():
            if position < len(orders[index]):
                line += self._entry(index, int(orders[index][position]), is_first=False)
            else:
                line.append((" " * cells.width, "text"))
        return line

    def draw_folded(self, grid: Grid, orders: dict[int, Integers]) -> dict[int, list[int | None]]:
        """Draw the smallest and the largest finite values. Return the position in each row."""
        positions = {}
        for index, x in self._starts.items():
            _, values = _criterion(self._data.frame.lanes[index])
            finite = int(np.isfinite(values).sum())
            positions[index] = _folded(len(values), finite, grid.height)
            for y, position in enumerate(positions[index]):
                if position is None:
                    grid.put(x + self._cells[index].place, y, "···", "muted")
                else:
                    row = int(orders[index][position])
                    grid.put_phrases(x, y, self._entry(index, row, is_first=position == 0))
        return positions

    def _entry(self, index: int, row: int, is_first: bool) -> Line:
        lane = self._data.frame.lanes[index]
        cells = self._cells[index]
        highlight = self._data.highlight_in(index)
        is_neighbour = highlight is not None and row in highlight.neighbours
        heading, values = _criterion(lane)
        value = float(values[row])
        scale = self._scales[heading]

        text = ""
        if cells.place:
            place = lane.population.objectives[row, self._across].item()
            text = self._number(_place_text(place, self._span))
            if len(text) >= cells.place:
                # It lies outside the span, as an infeasible individual may.
                text = "…"
            text = text.rjust(cells.place - 1) + " "
            if is_neighbour and text.startswith(" "):
                text = "△" + text[1:]
        if cells.value:
            text += self._number(scale.text_of(value)).rjust(cells.value - 1)
        ink = "strong" if is_first or is_neighbour else "muted"
        if highlight and row == highlight.row:
            ink = "cursor"
        line: Line = [(text, ink), (" ", "text")] if text else []
        if math.isfinite(value):
            bar = _bar(abs(value) / scale.largest if scale.largest else 0, cells.bar)
            return [*line, (bar.ljust(cells.bar + cells.space), ink_of(lane))]
        # It has no length, so it is named where no value stands beside it.
        name = "" if cells.value else scale.text_of(value)
        return [*line, (name.ljust(cells.bar + cells.space), "muted")]


def _folded(count: int, finite: int, rows: int) -> list[int | None]:
    """Return the positions to show, with None for those in between."""
    if finite <= rows:
        return list(range(min(count, rows)))
    last_rows = (rows - 1) // 2
    return [*range(rows - 1 - last_rows), None, *range(finite - last_rows, finite)]


def _place_width(span: Span) -> int:
    if span.whole:
        return max(len(str(int(span.high))), 2)
    sign = 1 if span.low < 0 else 0
    return REAL_WIDTH + sign + digits_apart([span.low, span.high])


def _place_text(value: float, span: Span) -> str:
    """Write three digits of the span, with the same decimals in all rows if they fit."""
    width = _place_width(span)
    places = 0 if span.whole else max(3 - math.ceil(math.log10(span.extent)), 0)
    text = f"{value:.{places}f}"
    return text if len(text) <= width and math.isfinite(value) else fitted(value, width, width)


def _bar(share: float, cells: int) -> str:
    """However short it is, it must show."""
    whole, half = divmod(max(round(2 * share * cells), 1), 2)
    return "━" * whole + "╸" * half
