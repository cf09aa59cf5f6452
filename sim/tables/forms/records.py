"""Splitting text into records, each with its place in the text."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from sim.errors import InputError
from sim.tables.limits import MAX_COLUMNS, MAX_LINE_LENGTH, MAX_OBJECTIVES, too_wide
from sim.tables.numbers import is_number

SPACES = " "
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", SPACES: "spaces"}

# Python's csv module on Windows can end lines with \r\r\n.
_LINE = re.compile(r"[^\r\n]*(?:\r?\r\n|\r|\n)|[^\r\n]+")
# A spreadsheet's error value, or a column named #, does not start a comment. Excel's note of
# the separator is one, and so is a Markdown fence.
_COMMENT = re.compile(
    r"\s*(?://|```|\"?sep=.\"?\s*$|#(?![,;\t]|N/A|NUM!|DIV/0!|VALUE!|REF!|NAME\?))"
)


class SheetRow(NamedTuple):
    line: int
    start: int
    end: int
    # Empty for a blank line and for a comment.
    cells: list[str]

    @property
    def numbers(self) -> int:
        """The number of cells that hold a number."""
        return sum(map(is_number, self.cells))

    @property
    def filled(self) -> int:
        """The number of cells that are not blank."""
        return sum(bool(cell.strip()) for cell in self.cells)


def filled_width(cells: list[str]) -> int:
    """Count the cells without those that trailing separators make."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def records(text: str, separator: str) -> Iterator[SheetRow]:
    """Yield a record for each line, or for several lines if a quoted cell spans them."""
    lines = _LINE.finditer(text)
    # The number of the last line taken, and where it ends in the text.
    number = 0
    end = 0

    def take_line() -> str | None:
        nonlocal number, end
        found = next(lines, None)
        if found is None:
            return None
        number += 1
        end = found.end()
        if end - found.start() > MAX_LINE_LENGTH:
            raise InputError(f"line {number} is longer than {MAX_LINE_LENGTH:,} characters")
        return found[0]

    def quoted_lines(first: str, first_number: int) -> Iterator[str]:
        line: str | None = first
        while line is not None:
            if separator == SPACES:
                line = line.strip(" \t").replace("\t", " ")
            yield line
            line = take_line()
        raise InputError(f"line {first_number}: a quotation mark is never closed")

    def split_quoted(first: str, first_number: int) -> list[str]:
        source = quoted_lines(first, first_number)
        try:
            return next(csv.reader(source, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise InputError(
                f"line {first_number}: a quoted cell is too long, or never closed"
            ) from None

    while True:
        start = end
        line = take_line()
        if line is None:
            return
        first_number = number
        if _COMMENT.match(line):
            cells = []
        elif '"' in line:
            cells = split_quoted(line, first_number)
        elif separator == SPACES:
            cells = line.split()
        else:
            cells = line.rstrip("\r\n").split(separator)
        width = filled_width(cells)
        if width > MAX_COLUMNS:
            limit = f"line {first_number} has more than the limit of {MAX_COLUMNS:,} columns"
            rest = islice(lines, 2 * MAX_OBJECTIVES)
            rows = 1 + sum(len(found[0]) > MAX_COLUMNS for found in rest)
            # A first column may name the objectives. A first row that names columns is a header.
            is_data = first_number <= 3 and sum(map(is_number, cells)) >= width - 1
            raise too_wide(rows if is_data else 0, width, limit)
        yield SheetRow(first_number, start, end, cells if width else [])
