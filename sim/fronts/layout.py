"""Working out a table's separator, header and width from its first records."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from sim.fronts.numbers import is_number
from sim.fronts.records import SEPARATORS, SPACES, Record, filled_width, records

SAMPLE_RECORDS = 200
SAMPLE_CELLS = 20_000


@dataclass(frozen=True)
class Layout:
    separator: str
    width: int
    header: Record | None
    # The text above the first row: title, comments and header.
    preamble: str
    title_lines: int
    sample: list[Record]


def _sample(filled: Iterator[Record]) -> Iterator[Record]:
    cells = 0
    for record in islice(filled, SAMPLE_RECORDS):
        yield record
        cells += len(record.cells)
        if cells > SAMPLE_CELLS:
            return


def _numbers(record: Record) -> int:
    return sum(map(is_number, record.cells))


def _filled(record: Record) -> int:
    return sum(bool(cell.strip()) for cell in record.cells)


def _of_usual_length(rows: list[Record]) -> list[Record]:
    """Of lengths that are equally common the later counts, since titles come first."""
    length = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    return [row for row in rows if len(row.cells) == length]


class _Fit(NamedTuple):
    """How well a separator splits the rows that hold at least two numbers."""

    numbers: int = 0
    share_of_numbers: float = 0
    share_of_usual_length: float = 0

    @classmethod
    def of(cls, sample: list[Record]) -> "_Fit":
        rows = [record for record in sample if _numbers(record) >= 2]
        if not rows:
            return cls()
        usual = _of_usual_length(rows)
        numbers = sum(map(_numbers, usual))
        return cls(numbers, numbers / sum(map(_filled, usual)), len(usual) / len(rows))


def _best_split(text: str) -> tuple[str, list[Record]]:
    samples: dict[str, list[Record]] = {separator: [] for separator in SEPARATORS}
    errors = []
    for separator, sample in samples.items():
        try:
            sample.extend(_sample(record for record in records(text, separator) if record.cells))
        except ValueError as error:
            errors.append(error)
    fits = {separator: _Fit.of(sample) for separator, sample in samples.items()}
    spaces = fits.pop(SPACES)
    best = max(fits, key=lambda separator: math.prod(fits[separator]))
    # Spaces also stand inside cells, so they separate only where that is plainly better.
    is_plain = spaces.share_of_numbers == 1 and fits[best][1:] != (1, 1)
    is_most_rows = 2 * fits[best].numbers < sum(min(_numbers(r), 2) for r in samples[SPACES])
    if math.prod(spaces) > math.prod(fits[best]) and (is_plain or is_most_rows):
        return SPACES, samples[SPACES]
    if not fits[best].numbers:
        if errors:
            raise errors[0]
        # A table can open with failed trials only; then the separator is the commonest.
        best = max(fits, key=lambda separator: sum(len(r.cells) for r in samples[separator]))
        if not any(len(record.cells) > 1 for record in samples[best]):
            raise ValueError("no row with two or more numbers was found")
    return best, samples[best]


def _is_prose(record: Record) -> bool:
    return any(cell.startswith(" ") for cell in record.cells)


def _counts_columns(record: Record) -> bool:
    """pandas names columns 0, 1, … when they have no names."""
    names = [cell.strip() for cell in record.cells[: filled_width(record.cells)]]
    names = names[1:] if names[0] == "" else names
    return len(names) > 1 and names == [str(position) for position in range(len(names))]


def _header_index(
    sample: list[Record], separator: str, width: int, has_header: bool | None
) -> int | None:
    def is_row(record: Record) -> bool:
        fits = filled_width(record.cells) <= width <= len(record.cells)
        return _numbers(record) >= 2 and (fits or _numbers(record) == _filled(record))

    first_row = next((i for i, record in enumerate(sample) if is_row(record)), len(sample))
    usual = max(map(_filled, sample[first_row:][:20]), default=width)

    def could_be_header(record: Record) -> bool:
        if filled_width(record.cells) != width and (separator == SPACES or _is_prose(record)):
            return False
        return _filled(record) >= max(min(usual, width) - 1, 2) and len(record.cells) >= width - 1

    if has_header is False:
        return None
    names = [i for i in range(first_row) if could_be_header(sample[i]) and not _numbers(sample[i])]
    # Of two neighbouring rows of text the upper is the header, unless it reads like a sentence.
    while len(names) > 1 and separator != SPACES:
        upper = sample[names[-2]]
        if upper.line != sample[names[-1]].line - 1 or _is_prose(upper) or _filled(upper) < usual:
            break
        names.pop()
    if names:
        return names[-1]
    if has_header:
        return next((i for i, record in enumerate(sample) if could_be_header(record)), 0)
    if first_row < len(sample) and separator != SPACES and _counts_columns(sample[first_row]):
        if not sample[first_row].cells[0].strip():
            return first_row
        below = (cell.strip() for record in sample[first_row + 1 :] for cell in record.cells)
        if sample[first_row + 1 :] and not any(cell.isdigit() for cell in below):
            raise ValueError(
                f"line {sample[first_row].line} could be a point or pandas' column numbers; "
                "say --header or --no-header"
            )
    return None


def find_layout(text: str, has_header: bool | None) -> Layout:
    separator, sample = _best_split(text)
    usual = _of_usual_length([record for record in sample if _numbers(record) >= 2] or sample)
    width = max(filled_width(record.cells) for record in usual)
    index = _header_index(sample, separator, width, has_header)
    if index is None:
        # Without a header, a line is a title only if it could not be a faulty row.
        def is_title(record: Record) -> bool:
            numbers, filled = _numbers(record), _filled(record)
            return numbers < filled and (
                filled_width(record.cells) != width or filled == 1 or numbers == 0
            )

        header, titles = (
            None,
            next((i for i, r in enumerate(sample) if not is_title(r)), len(sample)),
        )
        rows = sample[titles:]
    else:
        header, titles, rows = sample[index], index, sample[index + 1 :]
        named = filled_width(header.cells)
        width = max(named, min(width, len(header.cells)))
    if not rows:
        raise ValueError("no row with two or more numbers was found")
    return Layout(separator, width, header, text[: rows[0].start], titles, rows)
