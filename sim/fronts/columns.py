"""Which columns are objectives, and which of them are maximised."""

import re
import unicodedata
from collections.abc import Sequence

from sim.fronts.layout import Layout
from sim.fronts.numbers import is_number

MAX_OBJECTIVES = 30
_LABELS = {"#", "id", "index", "no", "no.", "nr", "number", "row", "trial", "unnamed: 0"}
_MOST_LISTED = 40


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Columns:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        cells = layout.header.cells if layout.header else self._names_in_comment()
        self._names = [cell.strip() for cell in [*cells, *[""] * layout.width][: layout.width]]

    def _names_in_comment(self) -> list[str]:
        """numpy.savetxt writes its header as a comment."""
        last_line = (self._layout.preamble.splitlines() or [""])[-1].strip()
        separator = self._layout.separator.strip(" ") or None
        names = last_line.removeprefix("#").split(separator) if last_line[:1] == "#" else []
        return names if len(names) == self._layout.width else []

    def name(self, column: int) -> str:
        return (self._layout.header and self._names[column][:60]) or f"column {column + 1}"

    def _listing(self) -> str:
        listed = [f"{position} {name[:30]}".strip() for position, name in enumerate(self._names, 1)]
        if not any(self._names):
            first = self._layout.sample[0].cells
            listed = [f"{position} ({cell.strip()[:20]})" for position, cell in enumerate(first, 1)]
        more = ", …" if len(listed) > _MOST_LISTED else ""
        return f"The columns are: {', '.join(listed[:_MOST_LISTED])}{more}"

    def find(self, wanted: Sequence[str]) -> list[int]:
        """Columns by name in any letter case, by position from 1, or as a range such as 3-5."""
        found: list[int] = []
        for word in wanted:
            named = [i for i, name in enumerate(self._names) if name == word]
            named = named or [
                i for i, name in enumerate(self._names) if _folded(name) == _folded(word)
            ]
            span = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", word, re.ASCII)
            first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
            is_position = 1 <= first <= last <= len(self._names)
            if len(named) == 1:
                found += named
            elif is_position:
                found += range(first - 1, last)
            else:
                problem = "several columns are named" if named else "there is no column"
                raise ValueError(f"{problem} {word!r}. {self._listing()}")
        return found

    def objectives(self, wanted: Sequence[str]) -> list[int]:
        chosen = self.find(wanted) if wanted else self._marked() or self._all_if_numbers()
        if len(set(chosen)) < len(chosen):
            raise ValueError("--objectives names a column twice")
        if not 2 <= len(chosen) <= MAX_OBJECTIVES:
            raise ValueError(
                f"from 2 to {MAX_OBJECTIVES} objectives are needed, not {len(chosen)}; choose them "
                f"with --objectives. {self._listing()}"
            )
        return chosen

    def maximised(self, wanted: Sequence[str], objectives: list[int]) -> list[bool]:
        if [word.lower() for word in wanted] == ["all"]:
            return [True] * len(objectives)
        chosen = self.find(wanted)
        for column in set(chosen) - set(objectives):
            raise ValueError(f"--maximise names {self.name(column)}, which is not an objective")
        return [column in chosen for column in objectives]

    def _marked(self) -> list[int]:
        """The objectives as Optuna names them, or as the MOEA Framework's header counts them."""
        counts = [
            re.search(
                rf"^#\s*(?:NumberOf)?{key}\s*=\s*(\d{{1,4}})\b", self._layout.preamble, re.M | re.I
            )
            for key in ("Variables", "Objectives")
        ]
        if counts[0] and counts[1]:
            variables, objectives = int(counts[0][1]), int(counts[1][1])
            if variables + objectives <= len(self._names):
                return list(range(variables, variables + objectives))
        return [i for i, name in enumerate(self._names) if name.lower().startswith("values_")]

    def _all_if_numbers(self) -> list[int]:
        chosen: list[int] = []
        for column, name in enumerate(self._names):
            cells = [r.cells[column].strip() for r in self._layout.sample if column < len(r.cells)]
            filled = [cell for cell in cells if cell]
            is_unnamed = self._layout.header is not None and not name
            is_whole = all(cell.isdigit() for cell in filled)
            if (not filled and not name) or (is_unnamed and is_whole and not chosen):
                continue
            # A little text is a fault in a row, and is reported with its line later.
            is_text = 2 * sum(map(is_number, filled)) < len(filled)
            if is_text or not filled or (is_whole and _folded(name) in _LABELS):
                raise ValueError(
                    f"which columns are the objectives? {self.name(column)} is doubtful; "
                    f"name them with --objectives. {self._listing()}"
                )
            chosen.append(column)
        return chosen
