"""A sheet's columns: what they are called, what they hold, and finding those that a user names."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from sim.errors import InputError
from sim.tables.constraints import FLAGS
from sim.tables.forms.sheet import Sheet
from sim.tables.numbers import is_number

_MAX_LISTED = 40
_BETWEEN_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])|[\s_\-.:()\[\]]+")
# Among cells of only zeros and ones, such a one is no number by chance.
_BIT_STRING = re.compile(r"0[01]+|(?=1.*1)[01]{5,}")
_AMOUNT = re.compile(r"[^\w\s]{0,2}\s*\d[\d.,]*\s*[^\d\s]{1,6}|[^\w\s#]{1,2}\s*\d[\d.,]*")


def folded(name: str) -> str:
    """Return the name without differences of letter case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _spellings(name: str) -> set[str]:
    """Return the forms of a name that patterns are matched against.

    >>> sorted(_spellings("TotalCost [EUR]"))
    ['total_cost_eur', 'totalcost_[eur]']
    """
    split_at_spaces = folded(name).replace(" ", "_")
    split_into_words = folded(_BETWEEN_WORDS.sub("_", name).strip("_"))
    return {split_at_spaces, split_into_words}


def _at_least_half(cells: list[str], test: Callable[[str], object]) -> bool:
    """Return whether there are cells, and at least half of them pass the test."""
    passing = sum(1 for cell in cells if test(cell))
    return bool(cells) and 2 * passing >= len(cells)


class Columns:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.names = sheet.names
        width = len(self.names)
        padded_aliases = list(sheet.aliases) + [""] * width
        self.aliases = padded_aliases[:width]
        self.all = range(width)
        # The patterns of roles take quadratic time, and no role needs so long a name.
        self._spellings = [
            _spellings(name[:200]) | _spellings(alias[:200])
            for name, alias in zip(self.names, self.aliases, strict=True)
        ]

    def name(self, column: int) -> str:
        return self.names[column][:60] or f"column {column + 1}"

    def filled_cells(self, column: int) -> list[str]:
        """Return the column's cells in the first rows, without the empty ones."""
        cells = (row.cells[column].strip() for row in self.sheet.sample if column < len(row.cells))
        return [cell for cell in cells if cell]

    def holds_numbers(self, column: int) -> bool:
        """Return whether the column holds mostly numbers.

        A little text is a fault in a row, and is reported with its line later.
        """
        cells = self.filled_cells(column)
        has_only_bits = not "".join(cells).strip("01")
        are_bit_strings = has_only_bits and any(map(_BIT_STRING.fullmatch, cells))
        return _at_least_half(cells, is_number) and not are_bit_strings

    def holds_amounts(self, column: int) -> bool:
        """Return whether it holds text that is likely meant as numbers: 12 kg, 45% or $100."""
        cells = [cell[:99] for cell in self.filled_cells(column)]
        return _at_least_half(cells, _AMOUNT.fullmatch)

    def holds_flags(self, column: int) -> bool:
        cells = [cell.lower() for cell in self.filled_cells(column)]
        has_flag = any(cell in FLAGS for cell in cells)
        has_digit = any(re.search(r"\d", cell) for cell in cells)
        return has_flag and not has_digit

    def adds_nothing(self, column: int, others: list[int]) -> bool:
        """Return whether the column is constant, or a copy of one of the others."""
        cells = self.filled_cells(column)
        if len(cells) < 2:
            return False
        is_constant = len(set(cells)) == 1
        return is_constant or any(cells == self.filled_cells(other) for other in others)

    def holds_whole_numbers(self, column: int) -> bool:
        return all(re.fullmatch(r"\d+(\.0*)?", cell) for cell in self.filled_cells(column))

    def matching(self, pattern: str) -> list[int]:
        """Return the columns whose name or alias matches the pattern.

        Names are matched in small letters, with underscores between the words.
        """
        found = []
        for column, spellings in enumerate(self._spellings):
            if any(re.fullmatch(pattern, spelling) for spelling in spellings):
                found.append(column)
        return found

    def question(self, text: str) -> InputError:
        """Return an error that asks the user something, and lists the columns."""
        if any(self.names):
            labels = [name[:30] for name in self.names]
        else:
            first_row = self.sheet.sample[0]
            labels = [f"({cell.strip()[:20]})" for cell in first_row.cells]
        numbered = [f"{position} {label}".strip() for position, label in enumerate(labels, 1)]
        listing = ", ".join(numbered[:_MAX_LISTED])
        if len(numbered) > _MAX_LISTED:
            listing += ", …"
        return InputError(f"{text}. The columns are: {listing}")

    def find(self, wanted: Sequence[str]) -> list[int]:
        """Find columns by name in any letter case, by position from 1, or by a range like 3-5."""
        return [column for word in wanted for column in self._find(word)]

    def _find(self, word: str) -> list[int]:
        span = re.fullmatch(r"(?P<first>\d{1,9})(?:-(?P<last>\d{1,9}))?", word, re.ASCII)
        named = self._with_name(word)
        if not named and not span:
            named = self._with_short_name(word)
        if len(named) == 1:
            return named
        if span:
            first = int(span["first"])
            last = int(span["last"] or first)
            if 1 <= first <= last <= len(self.names):
                return list(range(first - 1, last))
        if named:
            raise self.question(f"several columns are named {word!r}")
        raise self.question(f"there is no column {word!r}")

    def _with_name(self, word: str) -> list[int]:
        exact = [column for column in self.all if self.names[column] == word]
        if exact:
            return exact
        return [column for column in self.all if folded(self.names[column]) == folded(word)]

    def _with_short_name(self, word: str) -> list[int]:
        found = []
        for column in self.all:
            # Optuna puts values_ before the name of a metric, and nested JSON gives objectives_.
            metric = re.sub(r"^(values|objectives)_", "", folded(self.names[column]))
            alias = folded(self.aliases[column])
            if folded(word) in (metric, alias):
                found.append(column)
        return found
