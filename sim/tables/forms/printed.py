"""What Python prints: lists, tuples, NumPy's arrays, and Platypus' solutions."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from sim.arrays import Integers
from sim.tables.forms.records import Record
from sim.tables.forms.sheet import SAMPLE_RECORDS, Sheet
from sim.tables.limits import MAX_COLUMNS, MAX_LINES
from sim.tables.numbers import POINT, is_number

_SCALAR = r"np\.\w{1,12}\([^()\[\]]{0,60}\)"
_ROW = re.compile(rf"(?<!shape=)(?<!\w)(?:array\(|Solution)?[\[(]((?:{_SCALAR}|[^()\[\]])*+)[\])]")
_BETWEEN_ROWS = re.compile(r"(?:array|dtype=\w+|shape=\([\d, ]*\)|[\s,\[\]()])*+")
_OPENING = re.compile(r"\s*(?:array\(|Solution\[|[\[(])")


def _cells(inside: str) -> list[str]:
    return re.sub(r"np\.\w+\(|[),|]", " ", inside).split()


def read(text: str) -> Sheet | None:
    first = _ROW.search(text) if _OPENING.match(text) else None
    cells = _cells(first[1]) if first else []
    if (
        first is None
        or len(cells) < 2
        or not all(cell == "..." or is_number(cell) for cell in cells)
    ):
        return None
    if "..." in text:
        raise ValueError(
            "NumPy has left rows or columns out where it printed ...; use numpy.savetxt"
        )

    def rows() -> Iterator[Record]:
        line = 1
        end = 0
        for count, row in enumerate(_ROW.finditer(text)):
            between = _BETWEEN_ROWS.match(text, end, row.start())
            line += text.count("\n", end, row.start())
            cells = _cells(row[1])
            if between is None or between.end() < row.start():
                raise ValueError(f"line {line}: there is other text between the printed rows")
            if count >= MAX_LINES or len(cells) > MAX_COLUMNS:
                raise ValueError(f"the limit is {MAX_LINES:,} rows of {MAX_COLUMNS:,} columns")
            yield Record(line, row.start(), row.end(), cells)
            line = line + row[0].count("\n")
            end = row.end()
        if not _BETWEEN_ROWS.fullmatch(text, end) or text.count("[") != text.count("]"):
            raise ValueError(f"line {line}: the printed rows break off, or other text follows")

    sample = list(islice(rows(), SAMPLE_RECORDS))

    def write(places: Integers, _: bool) -> Iterator[str]:
        """Within the same outer brackets, and parted as the first two rows are."""
        (last,) = deque(rows(), maxlen=1)
        between = text[sample[0].end : sample[1].start] if len(sample) > 1 else "\n"
        yield text[: sample[0].start].lstrip("\r\n")
        yield between.join(text[start:end] for start, end in places[:, 1:])
        yield re.sub(r",?\s*shape=\([\d, ]*\)", "", text[last.end :]).rstrip() + "\n"

    names = _platypus_names(first[1]) if first[0].startswith("Solution") else [""] * len(cells)
    return Sheet(["printed rows"], names, any(names), sample, rows, write, decimal=POINT)


def _platypus_names(inside: str) -> list[str]:
    """Solution[variables|objectives|violation]"""
    parts = zip(
        ("variables", "objectives", "constraint_violation"), inside.split("|"), strict=False
    )
    return [
        f"{group}_{n}" if group.endswith("s") else group
        for group, part in parts
        for n in range(len(_cells(part)))
    ]
