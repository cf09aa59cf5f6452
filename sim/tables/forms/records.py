"""Splitting text into records, each with its place in the text."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from sim.tables.limits import MAX_COLUMNS, MAX_LINE_LENGTH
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


class Record(NamedTuple):
    line: int
    start: int
    end: int
    # Empty for a blank line and for a comment.
    cells: list[str]

    @property
    def numbers(self) -> int:
        return sum(map(is_number, self.cells))

    @property
    def filled(self) -> int:
        return sum(bool(cell.strip()) for cell in self.cells)


def filled_width(cells: list[str]) -> int:
    """The number of cells without those that trailing separators make."""
    width = len(cells)
    while width and not cells[width - 1].strip():
        width -= 1
    return width


def records(text: str, separator: str) -> Iterator[Record]:
    lines = _LINE.finditer(text)
    number = end = 0

    def take() -> str | None:
        nonlocal number, end
        found = next(lines, None)
        if found is None:
            return None
        number = number + 1
        end = found.end()
        if end - found.start() > MAX_LINE_LENGTH:
            raise ValueError(f"line {number} is longer than {MAX_LINE_LENGTH:,} characters")
        return found[0]

    def quoted_lines(first: str, first_number: int) -> Iterator[str]:
        line: str | None = first
        while line is not None:
            yield line.strip(" \t").replace("\t", " ") if separator == SPACES else line
            line = take()
        raise ValueError(f"line {first_number}: a quotation mark is never closed")

    while True:
        start = end
        line = take()
        if line is None:
            return
        first_number = number
        if _COMMENT.match(line):
            cells = []
        elif '"' in line:
            try:
                source = quoted_lines(line, number)
                cells = next(csv.reader(source, delimiter=separator, skipinitialspace=True))
            except csv.Error:
                raise ValueError(
                    f"line {first_number}: a quoted cell is too long, or never closed"
                ) from None
        else:
            cells = line.split() if separator == SPACES else line.rstrip("\r\n").split(separator)
        if len(cells) > MAX_COLUMNS and filled_width(cells) > MAX_COLUMNS:
            raise ValueError(
                f"line {first_number} has more than the limit of {MAX_COLUMNS:,} columns"
            )
        yield Record(first_number, start, end, cells if filled_width(cells) else [])
