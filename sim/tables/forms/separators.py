"""Finding the separator that splits a text best."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from sim.errors import InputError
from sim.tables.forms.records import SEPARATORS, SPACES, SheetRow, records
from sim.tables.forms.sheet import SAMPLE_RECORDS

SAMPLE_CELLS = 20_000
NO_ROWS = "no row with two or more numbers was found"
# Such as "Objectives: [3.0, 41.5]" or "F = (3, 41.5)".
_LABELLED_LINE = re.compile(r"(?m)^[ \t]*([^\W\d][^\n:=]{0,40}[:=])[ \t]*[\[(][ \t]*[-+.\d]")
# Such as "mass = 2.0" or "sag: 9.5".
_LABELLED_NUMBER = re.compile(r"\b([^\W\d]\w{0,40}[ \t]?[:=])[ \t]*[-+]?\.?\d")
_COMMENTED_ROW = re.compile(r"(?m)^[ \t]*#[^\n\d]*\d[\d.]*+[^\n\d]+\d")


def no_rows_in(text: str) -> InputError:
    start = text[:100_000]
    repeated = [
        label for label, count in Counter(_LABELLED_NUMBER.findall(start)).items() if count > 1
    ]
    labels = list(dict.fromkeys(_LABELLED_LINE.findall(start))) or repeated
    if labels:
        return InputError(
            f"its numbers stand behind labels, such as {' and '.join(map(repr, labels[:2]))}. Keep "
            "only the lines with the objectives, and take the label off them"
        )
    if len(_COMMENTED_ROW.findall(start)) > 1:
        return InputError("its numbers stand in lines that begin with #, and those are comments")
    return InputError(NO_ROWS)


class _Fit(NamedTuple):
    """How well a separator splits the rows that hold at least two numbers."""

    numbers: int = 0
    share_of_numbers: float = 0
    share_of_commonest_length: float = 0

    @classmethod
    def of(cls, sample: list[SheetRow]) -> "_Fit":
        rows = [record for record in sample if record.numbers >= 2]
        if not rows:
            return cls()
        regular_rows = of_commonest_length(rows)
        numbers = sum(row.numbers for row in regular_rows)
        filled = sum(row.filled for row in regular_rows)
        return cls(
            numbers=numbers,
            share_of_numbers=numbers / filled,
            share_of_commonest_length=len(regular_rows) / len(rows),
        )

    @property
    def score(self) -> float:
        return self.numbers * self.share_of_numbers * self.share_of_commonest_length

    @property
    def is_flawless(self) -> bool:
        return self.share_of_numbers == self.share_of_commonest_length == 1


def of_commonest_length(rows: list[SheetRow]) -> list[SheetRow]:
    """Return the rows of the commonest length. In a tie the later counts: titles come first."""
    lengths = Counter(len(row.cells) for row in reversed(rows))
    commonest, _ = lengths.most_common(1)[0]
    return [row for row in rows if len(row.cells) == commonest]


def first_records(text: str, separator: str) -> Iterator[SheetRow]:
    cells = 0
    filled_records = (record for record in records(text, separator) if record.cells)
    for record in islice(filled_records, SAMPLE_RECORDS):
        yield record
        cells += len(record.cells)
        if cells > SAMPLE_CELLS:
            return


def _spaces_win(by_spaces: list[SheetRow], rival: _Fit) -> bool:
    """Return whether spaces separate plainly better. They must, as they also stand inside cells."""
    spaces = _Fit.of(by_spaces)
    gives_only_numbers = spaces.share_of_numbers == 1 and not rival.is_flawless
    rival_misses_most_rows = 2 * rival.numbers < sum(min(row.numbers, 2) for row in by_spaces)
    return spaces.score > rival.score and (gives_only_numbers or rival_misses_most_rows)


def _count_cells(sample: list[SheetRow]) -> int:
    return sum(len(record.cells) for record in sample)


def best_split(text: str) -> tuple[str, list[SheetRow]]:
    """Return the separator that splits the text best, and the first records that it gives."""
    samples: dict[str, list[SheetRow]] = {separator: [] for separator in SEPARATORS}
    errors = []
    for separator, sample in samples.items():
        try:
            sample.extend(first_records(text, separator))
        except InputError as error:
            errors.append(error)
    fits = {separator: _Fit.of(samples[separator]) for separator in samples if separator != SPACES}
    best = max(fits, key=lambda separator: fits[separator].score)
    if _spaces_win(samples[SPACES], fits[best]):
        return SPACES, samples[SPACES]
    if fits[best].numbers:
        return best, samples[best]
    if errors:
        raise errors[0]
    # A table can open with failed trials only; then the separator is the commonest.
    best = max(fits, key=lambda separator: _count_cells(samples[separator]))
    if not any(len(record.cells) > 1 for record in samples[best]):
        raise no_rows_in(text)
    return best, samples[best]
