"""A program from a workbook on standard input to a sheet's name and its CSV on standard output.

The library fills in every cell of a sheet's rectangle, and aborts if that is too much. In a
process of its own that costs a message and no more. Argument: the sheet, if one is asked for.
"""

import io
import sys
from contextlib import suppress
from typing import Any

from sim.errors import InputError
from sim.tables.cells import csv_text
from sim.tables.limits import WORKBOOK_MEMORY
from sim.tables.numbers import is_number

REFUSED = 3
_SAMPLE_ROWS = 200


def _has_points(sheet: Any) -> bool:
    """Return whether one of the sheet's first rows holds at least two numbers."""
    rows = sheet.to_python(nrows=_SAMPLE_ROWS)
    for row in rows[:_SAMPLE_ROWS]:
        numbers = sum(is_number(str(cell)) for cell in row)
        if numbers > 1:
            return True
    return False


def _choose_sheet(book: Any, wanted: str | None) -> str:
    """Return the name of the wanted sheet, or by default of the one that holds numbers."""
    names: list[str] = book.sheet_names
    listing = f"The sheets are: {', '.join(names)}"
    if wanted is None:
        found = [name for name in names if _has_points(book.get_sheet_by_name(name))]
        if len(found) > 1:
            raise InputError(f"several sheets hold numbers; choose one with --sheet. {listing}")
        return found[0] if found else names[0]
    by_name = {name: name for name in names}
    by_folded_name = {name.casefold(): name for name in names}
    by_position = {str(position): name for position, name in enumerate(names, start=1)}
    for known in (by_name, by_folded_name, by_position):
        name = known.get(wanted) or known.get(wanted.casefold())
        if name:
            return name
    raise InputError(f"there is no sheet {wanted!r}. {listing}")


def _int_if_whole(value: object) -> object:
    """Restore an integer, since workbooks hold every number as a double."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value


def main() -> int:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (WORKBOOK_MEMORY, WORKBOOK_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    wanted = sys.argv[1] if len(sys.argv) > 1 else None
    try:
        name = _choose_sheet(book, wanted)
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        text = csv_text((map(_int_if_whole, row) for row in rows), "its sheet")
    except InputError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
        return REFUSED
    sys.stdout.buffer.write(f"{name!r}\n{text}".encode(errors="replace"))
    return 0


if __name__ == "__main__":
    sys.exit(main())
