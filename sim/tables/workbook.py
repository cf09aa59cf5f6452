"""A program from a workbook on standard input to a sheet's name and its CSV on standard output.

The library fills in every cell of a sheet's rectangle, and aborts if that is too much. In a
process of its own that costs a message and no more. Argument: the sheet, if one is asked for.
"""

import io
import sys
from contextlib import suppress
from typing import Any

from sim.tables.cells import csv_text
from sim.tables.limits import WORKBOOK_MEMORY
from sim.tables.numbers import is_number

REFUSED = 3


def _has_points(rows: list[list[Any]]) -> bool:
    return any(sum(is_number(str(cell)) for cell in row) > 1 for row in rows[:200])


def _chosen(book: Any, wanted: str | None) -> str:
    names = book.sheet_names
    listing = f"The sheets are: {', '.join(names)}"
    if wanted is None:
        found = [
            name for name in names if _has_points(book.get_sheet_by_name(name).to_python(nrows=200))
        ]
        if len(found) > 1:
            raise ValueError(f"several sheets hold numbers; choose one with --sheet. {listing}")
        return str((found or names)[0])
    positions = {str(position): name for position, name in enumerate(names, start=1)}
    for known in (
        {name: name for name in names},
        {name.casefold(): name for name in names},
        positions,
    ):
        if name := known.get(wanted) or known.get(wanted.casefold()):
            return str(name)
    raise ValueError(f"there is no sheet {wanted!r}. {listing}")


def _whole(value: object) -> object:
    """Workbooks hold every number as a double."""
    return (
        int(value)
        if isinstance(value, float) and value.is_integer() and abs(value) < 1e15
        else value
    )


def main() -> int:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (WORKBOOK_MEMORY, WORKBOOK_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    try:
        name = _chosen(book, sys.argv[1] if sys.argv[1:] else None)
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        text = csv_text((map(_whole, row) for row in rows), "its sheet")
    except ValueError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
        return REFUSED
    sys.stdout.buffer.write(f"{name!r}\n{text}".encode(errors="replace"))
    return 0


if __name__ == "__main__":
    sys.exit(main())
