"""Telling the lines that name a table's columns from its title and its rows."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sim.tables.forms.records import SPACES, Record, filled_width
from sim.tables.forms.separators import of_usual_length
from sim.tables.numbers import POINT, is_number, parse_number

# Where the first line could be a title, the second must be known for a line of units.
_UNIT = re.compile(
    r"[\[(].*[\])]|.*[/^%°²³$€£].*|-|min(imi[sz]e)?|max(imi[sz]e)?|[kmµMG]?(g|m|s|N|Pa|W|Wh|J|V|Hz|B)|cm|h|t|K|dB|EUR|USD"
)


class Header(NamedTuple):
    # Places in the sample: of the header's first line, and of the first row.
    start: int
    end: int
    names: list[str]
    aliases: tuple[str, ...] = ()
    has_row_names: bool = False


@dataclass(frozen=True)
class Opening:
    """The first records of a delimited text."""

    text: str
    separator: str
    sample: list[Record]
    # What the user said, if anything.
    has_header: bool | None

    @cached_property
    def width(self) -> int:
        rows = [record for record in self.sample if record.numbers >= 2] or self.sample
        return max(filled_width(record.cells) for record in of_usual_length(rows))

    @cached_property
    def first_row(self) -> int:
        """The place of the first record that is plainly a point."""
        places = (place for place, record in enumerate(self.sample) if self._is_row(record))
        return next(places, len(self.sample))

    @cached_property
    def usually_filled(self) -> int:
        return max((row.filled for row in self.sample[self.first_row :][:20]), default=self.width)

    @cached_property
    def lines_of_names(self) -> list[int]:
        above = enumerate(self.sample[: self.first_row])
        return [place for place, record in above if self.could_name(record) and not record.numbers]

    def could_name(self, record: Record) -> bool:
        is_exact = filled_width(record.cells) == self.width
        if not is_exact and (self.separator == SPACES or _is_prose(record)):
            return False
        least = max(min(self.usually_filled, self.width) - 1, 2)
        return record.filled >= least and len(record.cells) >= self.width - 1

    def names_in(self, place: int) -> list[str]:
        """Unnamed columns count as far as the rows fill them."""
        cells = self.sample[place].cells
        return [
            cell.strip() for cell in cells[: max(filled_width(cells), min(self.width, len(cells)))]
        ]

    def column(self, column: int, start: int) -> list[str]:
        return [row.cells[column].strip() for row in self.sample[start:] if column < len(row.cells)]

    def _is_row(self, record: Record) -> bool:
        fits = filled_width(record.cells) <= self.width <= len(record.cells)
        return record.numbers >= 2 and (fits or record.numbers == record.filled)


def _is_prose(record: Record) -> bool:
    return any(cell.startswith(" ") for cell in record.cells)


def _is_finite(cell: str) -> bool:
    return is_number(cell) and math.isfinite(parse_number(cell, POINT) or 0)


def _with_row_names(opening: Opening) -> Header | None:
    """R's write.table, and pandas' to_string: the header is one cell short."""
    place = opening.first_row - 1
    if place < 0 or opening.width < 3:
        return None
    record = opening.sample[place]
    labels = opening.column(0, opening.first_row)
    is_short = len(record.cells) == record.filled == opening.width - 1
    are_whole = all(label.isascii() and label.isdigit() for label in labels)
    are_labels = len(set(labels)) == len(labels) and (are_whole or not any(map(is_number, labels)))
    if (
        not (is_short and are_labels)
        or record.numbers
        or _is_prose(record)
        or place - 1 in opening.lines_of_names
    ):
        return None
    is_marked = opening.text[record.start] in '" \t' or opening.separator != SPACES
    is_counted = labels in ([str(n + first) for n in range(len(labels))] for first in (0, 1))
    if not (is_marked or is_counted or not are_whole or opening.has_header):
        raise ValueError(
            f"line {record.line} could be a title, or a header above row names; "
            "say --header or --no-header"
        )
    return Header(place, place + 1, ["", *opening.names_in(place)], has_row_names=True)


def _in_two_levels(opening: Opening) -> Header | None:
    """pandas' MultiIndex, as Optuna writes it: groups above, and their members below."""
    for place in opening.lines_of_names:
        groups = opening.names_in(place)
        if len(set(groups)) == len(groups) or place + 2 >= len(opening.sample):
            continue
        members = [*opening.names_in(place + 1), *[""] * len(groups)][: len(groups)]
        pairs = list(zip(groups, members, strict=True))
        # A row would fill the columns that stand alone, and need not tell a group's members apart.
        alone = [member for group, member in pairs if groups.count(group) == 1]
        is_no_row = "" in alone or not any(map(_is_finite, members))
        if (
            len(set(pairs)) == len(pairs)
            and is_no_row
            and all(m for g, m in pairs if g and groups.count(g) > 1)
        ):
            names = ["_".join(filter(None, pair)) for pair in pairs]
            return Header(place, place + 2, names, tuple(members))
    return None


def _with_units(opening: Opening) -> Header | None:
    """A line of units, or of further names, between the header and the rows."""
    for place in reversed(opening.lines_of_names):
        if place + 2 >= len(opening.sample):
            continue
        upper, lower = opening.sample[place : place + 2]
        names = opening.names_in(place)
        units = opening.names_in(place + 1)
        is_full = upper.filled >= opening.usually_filled - (names[0] == "")
        if (
            not is_full
            or lower.line != upper.line + 1
            or len(units) > len(names)
            or any(map(_is_finite, units))
        ):
            continue
        # In a failed row, text stands only where the rows below have text too.
        stands_over_numbers = any(
            unit and not is_number(unit) and any(map(_is_finite, opening.column(column, place + 2)))
            for column, unit in enumerate(units)
        )
        may_be_title = opening.separator == SPACES or (
            _is_prose(upper) and not _is_prose(opening.sample[place + 2])
        )
        looks_right = not may_be_title or (
            len(units) == len(names) and all(map(_UNIT.fullmatch, units))
        )
        if stands_over_numbers and looks_right:
            return Header(place, place + 2, names, tuple(units))
    return None


def _in_one_line(opening: Opening) -> Header | None:
    places = opening.lines_of_names
    if not places and opening.has_header:
        could = (place for place, record in enumerate(opening.sample) if opening.could_name(record))
        places = [next(could, 0)]
    return Header(places[-1], places[-1] + 1, opening.names_in(places[-1])) if places else None


def _of_column_numbers(opening: Opening) -> Header | None:
    """pandas names columns 0, 1, … when they have no names."""
    place = opening.first_row
    if place == len(opening.sample) or opening.separator == SPACES:
        return None
    names = opening.names_in(place)
    numbers = list(filter(None, names))
    if len(numbers) < 2 or numbers != [str(position) for position in range(len(numbers))]:
        return None
    if names[0] == "":
        return Header(place, place + 1, names)
    below = [cell.strip() for record in opening.sample[place + 1 :] for cell in record.cells]
    if below and not any(cell.isdigit() for cell in below):
        raise ValueError(
            f"line {opening.sample[place].line} could be a point or pandas' column numbers; "
            "say --header or --no-header"
        )
    return None


def _absent(opening: Opening) -> Header:
    """Then a line is a title only if it could not be a faulty row."""

    def is_title(record: Record) -> bool:
        is_unlike_a_row = filled_width(record.cells) != opening.width or record.filled == 1
        return record.numbers < record.filled and (is_unlike_a_row or record.numbers == 0)

    rows = (place for place, record in enumerate(opening.sample) if not is_title(record))
    first = next(rows, len(opening.sample))
    return Header(first, first, [""] * opening.width)


_RECOGNISERS: tuple[Callable[[Opening], Header | None], ...] = (
    _with_row_names,
    _in_two_levels,
    _with_units,
    _in_one_line,
    _of_column_numbers,
)


def find_header(opening: Opening) -> Header:
    found = (recognise(opening) for recognise in _RECOGNISERS if opening.has_header is not False)
    return next(filter(None, found), None) or _absent(opening)
