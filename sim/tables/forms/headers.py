"""Telling the lines that name a table's columns from its title and its rows."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sim.errors import InputError
from sim.tables.forms.records import SPACES, SheetRow, filled_width
from sim.tables.forms.separators import of_commonest_length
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
    sample: list[SheetRow]
    # What the user said, if anything.
    has_header: bool | None

    @cached_property
    def width(self) -> int:
        rows = [record for record in self.sample if record.numbers >= 2] or self.sample
        return max(filled_width(record.cells) for record in of_commonest_length(rows))

    @cached_property
    def first_row(self) -> int:
        """The place of the first record that is plainly a point."""
        for place, record in enumerate(self.sample):
            if self._is_row(record):
                return place
        return len(self.sample)

    @cached_property
    def max_filled(self) -> int:
        """The largest number of filled cells in one of the first rows."""
        first_rows = self.sample[self.first_row : self.first_row + 20]
        return max((row.filled for row in first_rows), default=self.width)

    @cached_property
    def lines_of_names(self) -> list[int]:
        """The places of the records above the first row that could name the columns."""
        above = enumerate(self.sample[: self.first_row])
        return [place for place, record in above if self.could_name(record) and not record.numbers]

    def could_name(self, record: SheetRow) -> bool:
        is_exact = filled_width(record.cells) == self.width
        if not is_exact and (self.separator == SPACES or _is_prose(record)):
            return False
        min_filled = max(min(self.max_filled, self.width) - 1, 2)
        return record.filled >= min_filled and len(record.cells) >= self.width - 1

    def names_in(self, place: int) -> list[str]:
        """Return the names in a record. Unnamed columns count as far as the rows fill them."""
        cells = self.sample[place].cells
        count = max(filled_width(cells), self.width)
        return [cell.strip() for cell in cells[:count]]

    def column(self, column: int, start: int) -> list[str]:
        return [row.cells[column].strip() for row in self.sample[start:] if column < len(row.cells)]

    def _is_row(self, record: SheetRow) -> bool:
        fits = filled_width(record.cells) <= self.width <= len(record.cells)
        return record.numbers >= 2 and (fits or record.numbers == record.filled)


def _is_prose(record: SheetRow) -> bool:
    return any(cell.startswith(" ") for cell in record.cells)


def _is_finite(cell: str) -> bool:
    return is_number(cell) and math.isfinite(parse_number(cell, POINT) or 0)


def _with_row_names(opening: Opening) -> Header | None:
    """Recognise a header that is one cell short, as from R's write.table and pandas' to_string."""
    place = opening.first_row - 1
    if place < 0 or opening.width < 3:
        return None
    record = opening.sample[place]
    is_short = len(record.cells) == record.filled == opening.width - 1
    follows_names = place - 1 in opening.lines_of_names
    if not is_short or record.numbers or _is_prose(record) or follows_names:
        return None

    labels = opening.column(0, opening.first_row)
    are_distinct = len(set(labels)) == len(labels)
    are_whole = all(label.isascii() and label.isdigit() for label in labels)
    are_words = not any(map(is_number, labels))
    if not (are_distinct and (are_whole or are_words)):
        return None

    is_marked = opening.text[record.start] in '" \t' or opening.separator != SPACES
    is_counted = _counts_up(labels, start=0) or _counts_up(labels, start=1)
    if are_whole and not (is_marked or is_counted or opening.has_header):
        raise InputError(
            f"line {record.line} could be a title, or a header above row names; "
            "say --header or --no-header"
        )
    return Header(place, place + 1, ["", *opening.names_in(place)], has_row_names=True)


def _counts_up(cells: list[str], start: int) -> bool:
    return all(cell == str(number) for number, cell in enumerate(cells, start))


def _in_two_levels(opening: Opening) -> Header | None:
    """Recognise pandas' MultiIndex, as Optuna writes it: groups above, their members below."""
    for place in opening.lines_of_names:
        groups = opening.names_in(place)
        if len(set(groups)) == len(groups) or place + 2 >= len(opening.sample):
            continue
        padded_members = opening.names_in(place + 1) + [""] * len(groups)
        members = padded_members[: len(groups)]
        if _are_members(members, groups):
            names = ["_".join(filter(None, pair)) for pair in zip(groups, members, strict=True)]
            return Header(place, place + 2, names, aliases=tuple(members))
    return None


def _are_members(cells: list[str], groups: list[str]) -> bool:
    """Return whether the cells name the members of the groups above them, and are no row.

    A row would fill the columns that stand alone, and need not tell a group's members apart.
    """
    pairs = list(zip(groups, cells, strict=True))
    alone = [cell for group, cell in pairs if groups.count(group) == 1]
    grouped = [cell for group, cell in pairs if group and groups.count(group) > 1]
    are_distinct = len(set(pairs)) == len(pairs)
    is_no_row = "" in alone or not any(map(_is_finite, cells))
    return are_distinct and is_no_row and "" not in grouped


def _with_units(opening: Opening) -> Header | None:
    """Recognise a line of units, or of further names, between the header and the rows."""
    for place in reversed(opening.lines_of_names):
        if place + 2 < len(opening.sample) and _has_units_below(opening, place):
            units = opening.names_in(place + 1)
            return Header(place, place + 2, opening.names_in(place), aliases=tuple(units))
    return None


def _has_units_below(opening: Opening, place: int) -> bool:
    upper, lower, first_row = opening.sample[place : place + 3]
    names = opening.names_in(place)
    units = opening.names_in(place + 1)
    min_filled = opening.max_filled
    if names[0] == "":
        # An index needs no name.
        min_filled -= 1
    if upper.filled < min_filled or lower.line != upper.line + 1:
        return False
    if len(units) > len(names) or any(map(_is_finite, units)):
        return False
    # In a failed row, text stands only where the rows below have text too.
    if not _has_text_over_numbers(opening, place + 1):
        return False
    may_be_title = opening.separator == SPACES or (_is_prose(upper) and not _is_prose(first_row))
    if may_be_title:
        return len(units) == len(names) and all(map(_UNIT.fullmatch, units))
    return True


def _has_text_over_numbers(opening: Opening, place: int) -> bool:
    for column, cell in enumerate(opening.names_in(place)):
        is_text = cell and not is_number(cell)
        if is_text and any(map(_is_finite, opening.column(column, place + 1))):
            return True
    return False


def _in_one_line(opening: Opening) -> Header | None:
    if opening.lines_of_names:
        place = opening.lines_of_names[-1]
    elif opening.has_header:
        candidates = (
            index for index, record in enumerate(opening.sample) if opening.could_name(record)
        )
        place = next(candidates, 0)
    else:
        return None
    return Header(place, place + 1, opening.names_in(place))


def _of_column_numbers(opening: Opening) -> Header | None:
    """Recognise the 0, 1, … that pandas writes for columns without names."""
    place = opening.first_row
    if place == len(opening.sample) or opening.separator == SPACES:
        return None
    names = opening.names_in(place)
    filled = [name for name in names if name]
    if len(filled) < 2 or not _counts_up(filled, start=0):
        return None
    if names[0] == "":
        return Header(place, place + 1, names)
    below = [cell.strip() for record in opening.sample[place + 1 :] for cell in record.cells]
    if below and not any(cell.isdigit() for cell in below):
        raise InputError(
            f"line {opening.sample[place].line} could be a point or pandas' column numbers; "
            "say --header or --no-header"
        )
    return None


def _absent(opening: Opening) -> Header:
    """Return a header without names, placed after any title."""
    place = 0
    while place < len(opening.sample) and _is_title(opening.sample[place], opening.width):
        place += 1
    return Header(place, place, [""] * opening.width)


def _is_title(record: SheetRow, width: int) -> bool:
    """Return whether the record holds text, and could not be a faulty row."""
    has_text = record.numbers < record.filled
    is_unlike_a_row = filled_width(record.cells) != width or record.filled == 1
    return has_text and (is_unlike_a_row or record.numbers == 0)


_RECOGNISERS: tuple[Callable[[Opening], Header | None], ...] = (
    _with_row_names,
    _in_two_levels,
    _with_units,
    _in_one_line,
    _of_column_numbers,
)


def find_header(opening: Opening) -> Header:
    if opening.has_header is False:
        return _absent(opening)
    for recognise in _RECOGNISERS:
        header = recognise(opening)
        if header is not None:
            return header
    return _absent(opening)
