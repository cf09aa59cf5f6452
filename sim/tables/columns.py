"""A sheet's columns: what they are called, what they hold, and finding those that a user names."""

import re
import unicodedata
from collections.abc import Sequence

from sim.tables.constraints import FLAGS
from sim.tables.forms.sheet import Sheet
from sim.tables.numbers import is_number

_MOST_LISTED = 40
_BETWEEN_WORDS = re.compile(r"(?<=[a-z])(?=[A-Z])|[\s_\-.:()\[\]]+")
# Among cells of only zeros and ones, such a one is no number by chance.
_BIT_STRING = re.compile(r"0[01]+|(?=1.*1)[01]{5,}")
_AMOUNT = re.compile(r"[^\w\s]{0,2}\s*\d[\d.,]*\s*[^\d\s]{1,6}|[^\w\s#]{1,2}\s*\d[\d.,]*")


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _spellings(name: str) -> set[str]:
    """
    >>> sorted(_spellings("TotalCost [EUR]"))
    ['total_cost_eur', 'totalcost_[eur]']
    """
    return {folded(name).replace(" ", "_"), folded(_BETWEEN_WORDS.sub("_", name).strip("_"))}


class Columns:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.names = sheet.names
        self.aliases = [*sheet.aliases, *[""] * len(self.names)][: len(self.names)]
        self.all = range(len(self.names))
        # The patterns of roles take quadratic time, and no role needs so long a name.
        self._spellings = [
            _spellings(name[:200]) | _spellings(alias[:200])
            for name, alias in zip(self.names, self.aliases, strict=True)
        ]

    def name(self, column: int) -> str:
        return self.names[column][:60] or f"column {column + 1}"

    def filled_cells(self, column: int) -> list[str]:
        """Of the first rows."""
        cells = (row.cells[column].strip() for row in self.sheet.sample if column < len(row.cells))
        return list(filter(None, cells))

    def holds_numbers(self, column: int) -> bool:
        """A little text is a fault in a row, and is reported with its line later."""
        cells = self.filled_cells(column)
        are_bits = not "".join(cells).strip("01") and any(map(_BIT_STRING.fullmatch, cells))
        return 0 < len(cells) <= 2 * sum(map(is_number, cells)) and not are_bits

    def holds_amounts(self, column: int) -> bool:
        """Such as 12 kg, 45% or $100: text, but likely meant as numbers."""
        cells = self.filled_cells(column)
        return 0 < len(cells) <= 2 * sum(bool(_AMOUNT.fullmatch(cell[:99])) for cell in cells)

    def holds_flags(self, column: int) -> bool:
        cells = [cell.lower() for cell in self.filled_cells(column)]
        return not FLAGS.keys().isdisjoint(cells) and not any(re.search(r"\d", c) for c in cells)

    def adds_nothing(self, column: int, others: list[int]) -> bool:
        """Whether it is constant, or a copy of one of the others."""
        cells = self.filled_cells(column)
        return len(cells) > 1 and (len(set(cells)) == 1 or cells in map(self.filled_cells, others))

    def holds_whole_numbers(self, column: int) -> bool:
        return all(re.fullmatch(r"\d+(\.0*)?", cell) for cell in self.filled_cells(column))

    def matching(self, pattern: str) -> list[int]:
        """By name or alias, in small letters and with underscores between the words."""
        return [c for c in self.all if any(re.fullmatch(pattern, s) for s in self._spellings[c])]

    def question(self, text: str) -> ValueError:
        listed = [f"{position} {name[:30]}".strip() for position, name in enumerate(self.names, 1)]
        if not any(self.names):
            first = self.sheet.sample[0].cells
            listed = [f"{position} ({cell.strip()[:20]})" for position, cell in enumerate(first, 1)]
        more = ", …" if len(listed) > _MOST_LISTED else ""
        return ValueError(f"{text}. The columns are: {', '.join(listed[:_MOST_LISTED])}{more}")

    def find(self, wanted: Sequence[str]) -> list[int]:
        """Columns by name in any letter case, by position from 1, or as a range such as 3-5."""
        return [column for word in wanted for column in self._find(word)]

    def _find(self, word: str) -> list[int]:
        span = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", word, re.ASCII)
        named = [c for c in self.all if self.names[c] == word]
        named = named or [c for c in self.all if folded(self.names[c]) == folded(word)]
        if not (named or span):
            # Optuna puts values_ before the name of a metric.
            shortened = [folded(name).removeprefix("values_") for name in self.names]
            named = [c for c in self.all if folded(word) in (shortened[c], folded(self.aliases[c]))]
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if len(named) == 1:
            return named
        if 1 <= first <= last <= len(self.names):
            return list(range(first - 1, last))
        raise self.question(
            f"{'several columns are named' if named else 'there is no column'} {word!r}"
        )
