"""What a terminal would show of Textual's output, kept row by row.

Textual only moves the cursor, sets colours and writes text, so that is all that is followed.
"""

import re
from itertools import groupby

from rich.cells import cell_len

from tui.terminal.colours import Pen, change_of_pen, pen_after

_PIECES = re.compile(
    r"\x1b\[(?P<style>[0-9;]*)m"
    r"|\x1b\[(?P<row>\d+);(?P<column>\d+)H"
    r"|\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)"
    r"|(?P<newline>\n)"
    r"|(?P<text>[^\x00-\x1f\x7f]+)"
)


class Mirror:
    def __init__(self, columns: int, rows: int) -> None:
        self._cells = [[(" ", Pen())] * columns for _ in range(rows)]
        self._told = [""] * rows
        self._touched: set[int] = set()
        self._pen = Pen()
        self._x = 0
        self._y = 0

    def feed(self, output: str) -> None:
        for piece in _PIECES.finditer(output):
            if piece["text"]:
                self._write(piece["text"])
            elif piece["style"] is not None:
                self._pen = pen_after(self._pen, piece["style"])
            elif piece["row"]:
                self._x = int(piece["column"]) - 1
                self._y = int(piece["row"]) - 1
            elif piece["newline"]:
                self._x = 0
                self._y += 1
            elif piece[0] == "\x1b[H":
                self._x = 0
                self._y = 0

    def _write(self, text: str) -> None:
        """A wide character is followed by an empty cell."""
        cells = []
        for character in text:
            width = 1 if character < "\u0300" else cell_len(character)
            cells += [(character, self._pen), ("", self._pen)][:width]
        if self._y < len(self._cells):
            row = self._cells[self._y]
            cells = cells[: max(len(row) - self._x, 0)]
            row[self._x : self._x + len(cells)] = cells
            self._touched.add(self._y)
        self._x += len(cells)

    def changed_rows(self) -> list[tuple[int, str]]:
        """Return each row that differs since the last call, with the codes that draw it whole."""
        rows = [(y, self._drawn(y)) for y in sorted(self._touched)]
        self._touched = set()
        rows = [(y, codes) for y, codes in rows if codes != self._told[y]]
        for y, codes in rows:
            self._told[y] = codes
        return rows

    def _drawn(self, y: int) -> str:
        pieces = [f"\x1b[{y + 1};1H\x1b[0m"]
        before = Pen()
        for pen, cells in groupby(self._cells[y], key=lambda cell: cell[1]):
            pieces += [change_of_pen(before, pen), *(character for character, _ in cells)]
            before = pen
        return "".join(pieces)
