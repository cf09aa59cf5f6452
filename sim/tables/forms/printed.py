"""What Python prints: lists, tuples, NumPy's arrays, and Platypus' solutions."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from sim.arrays import Integers
from sim.errors import InputError
from sim.tables.forms.records import SheetRow
from sim.tables.forms.sheet import SAMPLE_RECORDS, Sheet
from sim.tables.limits import MAX_COLUMNS, MAX_LINES, MAX_OBJECTIVES, too_wide
from sim.tables.numbers import POINT, is_number

_SCALAR = r"np\.\w{1,12}\([^()\[\]]{0,60}\)"
_ROW = re.compile(rf"(?<!shape=)(?<!\w)(?:array\(|Solution)?[\[(]((?:{_SCALAR}|[^()\[\]])*+)[\])]")
_BETWEEN_ROWS = re.compile(r"(?:array|dtype=\w+|shape=\([\d, ]*\)|[\s,\[\]()])*+")
_OPENING = re.compile(r"\s*(?:array\(|Solution\[|[\[(])")


def _cells(inside: str) -> list[str]:
    return re.sub(r"np\.\w+\(|[),|]", " ", inside).split()


def _records(text: str) -> Iterator[SheetRow]:
    line = 1
    end = 0
    for count, row in enumerate(_ROW.finditer(text)):
        between = _BETWEEN_ROWS.match(text, end, row.start())
        line += text.count("\n", end, row.start())
        cells = _cells(row[1])
        if between is None or between.end() < row.start():
            raise InputError(f"line {line}: there is other text between the printed rows")
        if count >= MAX_LINES or len(cells) > MAX_COLUMNS:
            rows = sum(1 for _ in islice(_ROW.finditer(text), MAX_OBJECTIVES + 1))
            limit = f"the limit is {MAX_LINES:,} rows of {MAX_COLUMNS:,} columns"
            raise too_wide(rows, len(cells), limit)
        yield SheetRow(line, row.start(), row.end(), cells)
        line += row[0].count("\n")
        end = row.end()
    if not _BETWEEN_ROWS.fullmatch(text, end) or text.count("[") != text.count("]"):
        raise InputError(f"line {line}: the printed rows break off, or other text follows")


def read(text: str) -> Sheet | None:
    """Read printed rows. Return None for a text of another form."""
    if not _OPENING.match(text):
        return None
    first = _ROW.search(text)
    if first is None:
        return None
    cells = _cells(first[1])
    if len(cells) < 2 or not all(cell == "..." or is_number(cell) for cell in cells):
        return None
    if "..." in text:
        raise InputError(
            "NumPy has left rows or columns out where it printed ...; use numpy.savetxt"
        )
    sample = list(islice(_records(text), SAMPLE_RECORDS))

    def write(places: Integers, _: bool) -> Iterator[str]:
        """Yield the rows within the same outer brackets, and parted as the first two are."""
        last = deque(_records(text), maxlen=1).pop()
        opening = text[: sample[0].start]
        between = text[sample[0].end : sample[1].start] if len(sample) > 1 else "\n"
        closing = re.sub(r",?\s*shape=\([\d, ]*\)", "", text[last.end :])
        yield opening.lstrip("\r\n")
        yield between.join(text[start:end] for start, end in places[:, 1:])
        yield closing.rstrip() + "\n"

    is_platypus = first[0].startswith("Solution")
    names = _platypus_names(first[1]) if is_platypus else [""] * len(cells)
    return Sheet(
        description=["printed rows"],
        names=names,
        has_header=any(names),
        sample=sample,
        rows=lambda: _records(text),
        write=write,
        decimal=POINT,
    )


def _platypus_names(inside: str) -> list[str]:
    """Name the columns of Solution[variables|objectives|violation]."""
    patterns = ("variables_{}", "objectives_{}", "constraint_violation")
    names = []
    for pattern, part in zip(patterns, inside.split("|"), strict=False):
        count = len(_cells(part))
        names += [pattern.format(index) for index in range(count)]
    return names
