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
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+|\d+)(?:{sign}\d*)?|{sign}\d+)(?:e[+-]?\d+)?",
        re.ASCII,
    )
    for mark, sign, group in ((POINT, r"\.", ","), (COMMA, ",", r"\."))
}
_WORDS = re.compile(r"[+-]?(?:nan|inf|infinity)")


def parse_number(cell: str, decimal: str) -> float | None:
    """NaN for an empty or failed value; None for text."""
    # float() would also take underscores and other scripts' digits.
    if "_" not in cell and cell.isascii() and (decimal == POINT or "." not in cell):
        try:
            return float(cell if decimal == POINT else cell.replace(",", "."))
        except ValueError:
            pass
    cell = _LOOSE_GROUPING.sub("", cell.strip().lower().replace("−", "-"))
    if cell in _MISSING or _WORDS.fullmatch(cell):
        return math.nan
    if not _FORMS[decimal].fullmatch(cell):
        return None
    return float(
        cell.replace(",", "") if decimal == POINT else cell.replace(".", "").replace(",", ".")
    )


def is_number(cell: str) -> bool:
    """Whether a cell is filled and reads as a number, or as a failed one, with either mark."""
    return bool(cell.strip()) and any(parse_number(cell, mark) is not None for mark in _FORMS)
