"""A file's objective values, and where each row stands in its text."""

import math
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sim.arrays import Floats, Integers
from sim.fronts.columns import Columns
from sim.fronts.layout import Layout, find_layout
from sim.fronts.numbers import COMMA, POINT, parse_number
from sim.fronts.records import Record, filled_width, records
from sim.fronts.source import Source
from sim.selection.crowding import MAX_MAGNITUDE

# Sorting into fronts is O(N log N) for two objectives, and up to quadratic for more.
MAX_ROWS_OF_MANY_OBJECTIVES = 100_000


@dataclass(frozen=True)
class Request:
    """What the user said about the file. All else is worked out."""

    objectives: Sequence[str] = ()
    maximise: Sequence[str] = ()
    has_header: bool | None = None
    decimal: str | None = None


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    layout: Layout
    decimal: str
    names: list[str]
    maximised: list[bool]
    points: Floats
    # For each point: its line number, and the start and end of its text.
    places: Integers
    skipped_lines: Sequence[int]
    sets: int

    def text_of(self, rows: Integers) -> Iterator[str]:
        """The header and these rows as they stand in the file, each with its line end."""
        text, header = self.source.text, self.layout.header
        if header:
            yield text[header.start : header.end]
        for start, end in self.places[rows, 1:]:
            yield text[start:end]
            if text[end - 1] not in "\r\n":
                yield "\r\n" if "\r\n" in text else "\r" if "\r" in text else "\n"


def _body(source: Source, layout: Layout) -> Iterator[Record]:
    """The records from the first row on. A header that comes again counts as a blank line."""
    first, header = layout.sample[0].line, layout.header.cells if layout.header else None
    for record in records(source.text, layout.separator):
        if record.line >= first:
            yield record._replace(cells=[]) if record.cells == header else record


def _decimal_mark(source: Source, layout: Layout, objectives: list[int]) -> str:
    """The mark that the first telling number shows. 1,234 tells nothing: it reads both ways."""
    if "," not in source.text or (layout.separator == "," and '"' not in source.text):
        return POINT
    doubtful: tuple[int, str] | None = None
    for record in _body(source, layout):
        for cell in (record.cells[column] for column in objectives if column < len(record.cells)):
            if "," not in cell and "." not in cell:
                continue
            readings = [mark for mark in (POINT, COMMA) if parse_number(cell, mark) is not None]
            if len(readings) == 1:
                return readings[0]
            if readings and "," in cell:
                doubtful = doubtful or (record.line, cell)
    if doubtful is None:
        return POINT
    if layout.separator == ";":
        return COMMA
    raise ValueError(
        f"line {doubtful[0]}: the comma in {doubtful[1].strip()!r} could mark decimals or "
        "thousands; say --decimal comma or --decimal point"
    )


def _fault(record: Record, column: int, columns: Columns, decimal: str) -> ValueError:
    cell = record.cells[column].strip()
    problem = "is not a number"
    if parse_number(cell, decimal) is not None:
        problem = f"is larger than the limit of {MAX_MAGNITUDE:g}"
    elif parse_number(cell, POINT if decimal == COMMA else COMMA) is not None:
        problem = f"is not written with a decimal {decimal}, as the other numbers are"
    return ValueError(f"line {record.line}: {cell[:40]!r} in {columns.name(column)} {problem}")


def read_table(source: Source, request: Request) -> Table:
    try:
        return _read(source, request)
    except ValueError as error:
        raise ValueError(f"{source.name}: {error}") from None


def _read(source: Source, request: Request) -> Table:
    layout = find_layout(source.text, request.has_header)
    columns, width = Columns(layout), layout.width
    objectives = columns.objectives(request.objectives)
    maximised = columns.maximised(request.maximise, objectives)
    decimal = request.decimal or _decimal_mark(source, layout, objectives)
    most_rows = MAX_ROWS_OF_MANY_OBJECTIVES if len(objectives) > 2 else math.inf

    values, places, skipped = array("d"), array("q"), array("q")
    sets, is_new_set = 0, True
    for record in _body(source, layout):
        cells = record.cells
        if not cells:
            is_new_set = True
            continue
        sets, is_new_set = sets + is_new_set, False
        if len(cells) != width and not filled_width(cells) <= width <= len(cells):
            found = len(cells) if len(cells) < width else filled_width(cells)
            raise ValueError(f"line {record.line} is ragged: it has {found} of {width} columns")
        point, has_failed = [], False
        for column in objectives:
            value = parse_number(cells[column], decimal)
            if value is None or MAX_MAGNITUDE < abs(value) < math.inf:
                raise _fault(record, column, columns, decimal)
            has_failed |= not math.isfinite(value)
            point.append(value)
        if has_failed:
            skipped.append(record.line)
            continue
        values.extend(point)
        places.extend(record[:3])
        if len(places) > 3 * most_rows:
            raise ValueError(f"with more than two objectives, the limit is {most_rows:,} rows")
    if not values:
        raise ValueError(
            f"every one of its {len(skipped):,} rows has an empty, NaN or infinite objective"
        )
    return Table(
        source=source,
        layout=layout,
        decimal=decimal,
        names=[columns.name(column) for column in objectives],
        maximised=maximised,
        points=np.frombuffer(values).reshape(-1, len(objectives)),
        places=np.frombuffer(places, np.int64).reshape(-1, 3),
        skipped_lines=skipped,
        sets=sets,
    )
