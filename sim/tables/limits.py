"""The limits on users' files. docs/reference/tables.md lists them."""

from sim.errors import InputError

MAX_BYTES = 200_000_000
# Parsed, JSON takes some ten times its size.
MAX_JSON_CHARACTERS = 50_000_000
MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 1_000_000
MAX_COLUMNS = 1000
MAX_OBJECTIVES = 30
# Sorting into fronts is O(N log N) for two objectives, and up to quadratic for more.
MAX_ROWS_OF_MANY_OBJECTIVES = 100_000
WORKBOOK_SECONDS = 120
WORKBOOK_MEMORY = 3_000_000_000


def points_in_columns(rows: int, columns: int) -> str:
    return (
        f"its points seem to stand in columns: it has {rows} rows of {columns:,} numbers. "
        "Save it with one point to a row"
    )


def too_wide(rows: int, columns: int, limit: str) -> InputError:
    """`limit` is what to say if the table is not simply turned on its side."""
    return InputError(points_in_columns(rows, columns) if 2 <= rows <= MAX_OBJECTIVES else limit)


def too_large(name: str) -> InputError:
    return InputError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB, unpacked")
