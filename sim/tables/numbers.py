"""Numbers as people write them: with a decimal point or comma, and grouped digits."""

import math
import re

POINT = "point"
COMMA = "comma"

# What failed trials leave. float() itself knows nan and inf.
_MISSING = {
    "",
    "na",
    "n/a",
    "<na>",
    "none",
    "null",
    "-",
    "#n/a",
    "#num!",
    "#div/0!",
    "∞",
    "-∞",
    "+∞",
}
_LOOSE_GROUPING = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))")
_WORDS = re.compile(r"[+-]?(?:nan|inf|infinity)")


def _number_pattern(decimal_mark: str, group_mark: str) -> re.Pattern[str]:
    grouped_digits = rf"[1-9]\d{{0,2}}(?:{group_mark}\d{{3}})+"
    with_whole_part = rf"(?:{grouped_digits}|\d+)(?:{decimal_mark}\d*)?"
    only_fraction = rf"{decimal_mark}\d+"
    exponent = r"e[+-]?\d+"
    return re.compile(rf"[+-]?(?:{with_whole_part}|{only_fraction})(?:{exponent})?", re.ASCII)


_FORMS = {
    POINT: _number_pattern(decimal_mark=r"\.", group_mark=","),
    COMMA: _number_pattern(decimal_mark=",", group_mark=r"\."),
}


def parse_number(cell: str, decimal: str) -> float | None:
    """Return the cell's number: NaN for an empty or failed value, and None for text."""
    # float() would also take underscores and other scripts' digits.
    if "_" not in cell and cell.isascii() and (decimal == POINT or "." not in cell):
        try:
            return float(cell if decimal == POINT else cell.replace(",", "."))
        except ValueError:
            pass
    cell = cell.strip().lower().replace("−", "-")
    cell = _LOOSE_GROUPING.sub("", cell)
    if cell in _MISSING or _WORDS.fullmatch(cell):
        return math.nan
    if not _FORMS[decimal].fullmatch(cell):
        return None
    if decimal == POINT:
        return float(cell.replace(",", ""))
    return float(cell.replace(".", "").replace(",", "."))


def is_number(cell: str) -> bool:
    """Return whether a cell is filled and reads as a number, or a failed one, with either mark."""
    return bool(cell.strip()) and any(parse_number(cell, mark) is not None for mark in _FORMS)
