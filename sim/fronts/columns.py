"""A sheet's columns: what they are called, what they hold, and finding those that a user names."""

import re
import unicodedata
from collections.abc import Sequence

from sim.fronts.forms.sheet import Sheet
from sim.fronts.numbers import is_number

_MOST_LISTED = 40


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Columns:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.names = sheet, sheet.names
        self.aliases = [*sheet.aliases, *[""] * len(self.names)][: len(self.names)]
        self.all = range(len(self.names))

    def name(self, column: int) -> str:
        return self.names[column][:60] or f"column {column + 1}"

    def filled_cells(self, column: int) -> list[str]:
        """Of the first rows."""
        cells = (row.cells[column].strip() for row in self.sheet.sample if column < len(row.cells))
        return list(filter(None, cells))

    def holds_numbers(self, column: int) -> bool:
        """A little text is a fault in a row, and is reported with its line later."""
        cells = self.filled_cells(column)
        return 0 < len(cells) <= 2 * sum(map(is_number, cells))

    def holds_whole_numbers(self, column: int) -> bool:
        return all(re.fullmatch(r"\d+(\.0*)?", cell) for cell in self.filled_cells(column))

    def matching(self, pattern: str) -> list[int]:
        """By name or alias, in small letters and with underscores for spaces."""

        def fits(name: str) -> bool:
            return bool(re.fullmatch(pattern, folded(name).replace(" ", "_")))

        return [c for c in self.all if fits(self.names[c]) or fits(self.aliases[c])]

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
