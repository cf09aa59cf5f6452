"""A file's objective values, and where each row stands in its text."""

import math
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from sim.arrays import Floats, Integers
from sim.errors import InputError
from sim.points import MAX_MAGNITUDE
from sim.tables.columns import Columns
from sim.tables.forms import bracketed, delimited
from sim.tables.forms.records import SheetRow, filled_width
from sim.tables.forms.sheet import Sheet
from sim.tables.limits import MAX_ROWS_OF_MANY_OBJECTIVES
from sim.tables.numbers import COMMA, POINT, parse_number
from sim.tables.roles import Request, Roles, roles_of
from sim.tables.source import Source
from sim.tables.totals import is_total

_HUNDREDS = re.compile(r"[+-]?[1-9]\d\d")


@dataclass(frozen=True, eq=False)
class Table:
    source: Source
    columns: Columns
    roles: Roles
    decimal: str
    points: Floats
    # 0 for a feasible point.
    violations: Floats
    # For each point: its line number, and the start and end of its text.
    places: Integers
    skipped_lines: Sequence[int]
    sets: int
    # That of a last row which is left out, because it sums up the others.
    line_of_total: int | None

    @property
    def names(self) -> list[str]:
        return [self.columns.name(column) for column in self.roles.objectives]

    def text_of(self, rows: Integers) -> Iterator[str]:
        """Yield these rows as they stand in the file, with all that it takes to read them again."""
        return self.columns.sheet.write(self.places[rows], self.roles.needs_notes)


def _cells_with_marks(sheet: Sheet, objectives: list[int]) -> Iterator[tuple[int, str]]:
    """Yield the line and the text of each objective's cell that holds a point or a comma."""
    for record in sheet.rows():
        for column in objectives:
            if column < len(record.cells):
                cell = record.cells[column]
                if "," in cell or "." in cell:
                    yield record.line, cell


def _decimal_mark(sheet: Sheet, objectives: list[int]) -> str:
    """Return the mark that the first telling number shows.

    A number such as 1,234 tells nothing: it reads both ways.
    """
    first_doubtful = None
    for line, cell in _cells_with_marks(sheet, objectives):
        possible_marks = [mark for mark in (POINT, COMMA) if parse_number(cell, mark) is not None]
        if len(possible_marks) == 1:
            return possible_marks[0]
        if possible_marks and "," in cell and first_doubtful is None:
            first_doubtful = (line, cell)
    if first_doubtful and sheet.likely_decimal:
        return sheet.likely_decimal
    if sheet.likely_decimal == COMMA:
        first_doubtful = _point_among_hundreds(sheet, objectives)
    if first_doubtful is None:
        return POINT
    line, cell = first_doubtful
    raise InputError(
        f"line {line}: the {'comma' if ',' in cell else 'point'} in {cell.strip()!r} could mark "
        "decimals or thousands; say --decimal comma or --decimal point"
    )


def _point_among_hundreds(sheet: Sheet, objectives: list[int]) -> tuple[int, str] | None:
    """Return a number such as 1.400 in a column that also has one such as 900."""
    for column in objectives:
        cells = (record.cells[column] for record in sheet.rows() if column < len(record.cells))
        first = next(_cells_with_marks(sheet, [column]), None)
        if first and any(_HUNDREDS.fullmatch(cell.strip()) for cell in cells):
            return first
    return None


def _fault(record: SheetRow, column: int, columns: Columns, decimal: str) -> InputError:
    cell = record.cells[column].strip()
    other_mark = POINT if decimal == COMMA else COMMA
    if parse_number(cell, decimal) is not None:
        problem = f"is larger than the limit of {MAX_MAGNITUDE:g}"
    elif parse_number(cell, other_mark) is not None:
        problem = f"is not written with a decimal {decimal}, as the other numbers are"
    else:
        problem = "is not a number"
    return InputError(
        f"{columns.sheet.unit} {record.line}: {cell[:40]!r} in {columns.name(column)} {problem}"
    )


def _violation(record: SheetRow, columns: Columns, roles: Roles, decimal: str) -> float:
    total = 0.0
    for constraint in roles.constraints:
        excess = constraint.violation(record.cells[constraint.column], decimal)
        if excess is None:
            raise _fault(record, constraint.column, columns, decimal)
        total += excess
    return total


def read_table(source: Source, request: Request) -> Table:
    try:
        return _read(source, request)
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None


def _read_sheet(source: Source, has_header: bool | None) -> Sheet:
    if source.converted_from:
        return delimited.read(source.text, has_header, is_our_csv=True)
    return bracketed.read(source.text) or delimited.read(source.text, has_header, is_our_csv=False)


def _check_width(record: SheetRow, width: int) -> None:
    """Refuse a row with too few cells, or with filled cells beyond the last column."""
    found = len(record.cells)
    if found > width:
        found = max(filled_width(record.cells), width)
    if found != width:
        raise InputError(f"line {record.line} is ragged: it has {found} of {width} columns")


def _read(source: Source, request: Request) -> Table:
    sheet = _read_sheet(source, request.has_header)
    columns = Columns(sheet)
    width = len(sheet.names)
    roles = roles_of(columns, request)
    objectives = roles.objectives
    decimal = request.decimal or sheet.decimal or _decimal_mark(sheet, objectives)
    max_rows = MAX_ROWS_OF_MANY_OBJECTIVES if len(objectives) > 2 else math.inf

    values = array("d")
    violations = array("d")
    places = array("q")
    skipped = array("q")
    sets = 0
    is_new_set = True
    for record in sheet.rows():
        cells = record.cells
        if not cells:
            is_new_set = True
            continue
        if is_new_set:
            sets += 1
            is_new_set = False
        if len(cells) != width:
            _check_width(record, width)

        point = []
        has_failed = False
        for column in objectives:
            value = parse_number(cells[column], decimal)
            if value is None or MAX_MAGNITUDE < abs(value) < math.inf:
                raise _fault(record, column, columns, decimal)
            if not math.isfinite(value):
                has_failed = True
            point.append(value)
        if has_failed:
            skipped.append(record.line)
            continue

        values.extend(point)
        last_cells = cells
        if roles.constraints:
            violations.append(_violation(record, columns, roles, decimal))
        places.extend((record.line, record.start, record.end))
        if len(places) > 3 * max_rows:
            raise InputError(f"with more than two objectives, the limit is {max_rows:,} rows")

    if not values:
        raise InputError(
            f"every one of its {len(skipped):,} rows has an empty, NaN or infinite objective"
        )
    points = np.frombuffer(values).reshape(-1, len(objectives))
    rows = len(points)
    line_of_total = None
    if is_total(points[-1], last_cells, points[:-1]):
        rows -= 1
        line_of_total = places[-3]
    return Table(
        source=source,
        columns=columns,
        roles=roles,
        decimal=decimal,
        points=points[:rows],
        violations=np.frombuffer(violations)[:rows] if violations else np.zeros(rows),
        places=np.frombuffer(places, np.int64).reshape(-1, 3)[:rows],
        skipped_lines=skipped,
        sets=sets,
        line_of_total=line_of_total,
    )
