"""Cells to draw in: characters, the names of their inks, and what a click on them does."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from textwrap import wrap
from typing import NamedTuple

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from tui.playback.commands import Command
from tui.text.caption import Prose

EIGHTHS = " ▁▂▃▄▅▆▇█"
# By four bits: upper left, upper right, lower left, lower right.
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"

Cell = tuple[str, str]
BLANK = (" ", "text")
_CONSOLE = Console()
# Text and ink, and perhaps the action of the screen that a click on it runs.
Phrase = tuple[str, str] | tuple[str, str, str]
Line = list[Phrase]
# From the place of a click within its spot to a command, or to an action of the screen.
Reaction = Callable[[int, int], Command | str | None]


class Spot(NamedTuple):
    """A rectangle that reacts to the mouse."""

    x: int
    y: int
    width: int
    height: int
    reaction: Reaction
    # "click", "drag" for each place while the button is down, or "wheel" with -1 or 1 as its y.
    gesture: str

    def contains(self, x: int, y: int) -> bool:
        return 0 <= x - self.x < self.width and 0 <= y - self.y < self.height


def lane_ink(colour: int) -> str:
    return f"lane{colour}"


def bold(ink: str) -> str:
    return f"{ink}!"


def dim(ink: str) -> str:
    return f"{ink}?"


def in_field(ink: str) -> str:
    """Return the ink on the background of a field that can be edited."""
    return f"{ink}/field"


def shows_on_space(ink: str) -> bool:
    return ink == "cursor" or ink.endswith("/field")


@lru_cache(maxsize=4096)
def _cells_of(text: str, ink: str) -> tuple[Cell, ...]:
    """A wide character is followed by an empty cell, and one without a width is left out."""
    space = (" ", ink if shows_on_space(ink) else "text")
    cells: list[Cell] = []
    for character in text:
        # Characters before the combining accents count as one cell, which saves a look-up.
        width = 1 if character < "\u0300" else cell_len(character)
        if width:
            cells.append(space if character == " " else (character, ink))
        if width == 2:
            cells.append(("", ink))
    return tuple(cells)


def width_of(line: Iterable[Phrase]) -> int:
    return sum(cell_len(phrase[0]) for phrase in line)


def fitting(width: int, options: Sequence[Line]) -> Line:
    """Return the first line that fits, or else the last."""
    for line in options:
        if width_of(line) <= width:
            return line
    return options[-1]


def fitting_text(width: int, options: Sequence[str]) -> str:
    """Return the first text that fits, or else the last."""
    for text in options:
        if cell_len(text) <= width:
            return text
    return options[-1]


def joined(items: Iterable[Line], separator: str = "  ") -> Line:
    line: Line = []
    for item in items:
        if line and item:
            line.append((separator, "muted"))
        line += item
    return line


def wrapped(text: Prose, width: int) -> list[Line]:
    """Break words of several inks into lines."""
    whole = "".join(words for words, _ in text)
    inks = [ink for words, ink in text for _ in words]
    lines: list[Line] = []
    offset = 0
    for paragraph in whole.split("\n"):
        # Rich knows how wide each character is.
        for piece in Text(paragraph).wrap(_CONSOLE, max(width, 2), overflow="fold"):
            start = offset + max(whole[offset:].find(piece.plain.rstrip()), 0)
            end = start + len(piece.plain.rstrip())
            runs = groupby(range(start, end), key=inks.__getitem__)
            lines.append([("".join(whole[at] for at in run), ink) for ink, run in runs])
            offset = end
    return lines


class Grid:
    """A rectangle of cells. Anything drawn outside it is clipped."""

    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self.height = height
        self.rows: list[list[Cell]] = [[BLANK] * width for _ in range(height)]
        self.spots: list[Spot] = []
        self._left = 0
        self._top = 0

    def window(self, x: int, y: int, width: int | None = None, height: int | None = None) -> "Grid":
        """Return a part of this grid, with its own coordinates. By default it reaches the edges.

        What would lie beyond any edge is cut off, as happens on a tiny screen.
        """
        left = max(x, 0)
        top = max(y, 0)
        right = self.width if width is None else min(x + width, self.width)
        bottom = self.height if height is None else min(y + height, self.height)
        part = Grid.__new__(Grid)
        part.rows = self.rows
        part.spots = self.spots
        part._left = self._left + left
        part._top = self._top + top
        part.width = max(right - left, 0)
        part.height = max(bottom - top, 0)
        return part

    def put(self, x: int, y: int, text: str, ink: str = "text") -> int:
        """Write text from (x, y), and return the column after it."""
        cells = _cells_of(text, ink)
        self.put_cells(x, y, cells)
        return x + len(cells)

    def put_cell(self, x: int, y: int, glyph: str, ink: str) -> None:
        """Do as `put` for one glyph of our own, which is never wide, at a fraction of the cost."""
        if 0 <= x < self.width and 0 <= y < self.height:
            self.rows[self._top + y][self._left + x] = (glyph, ink)

    def put_cells(self, x: int, y: int, cells: Sequence[Cell]) -> None:
        first = max(x, 0)
        end = min(x + len(cells), self.width)
        if not (0 <= y < self.height and first < end):
            return
        row = self.rows[self._top + y]
        row[self._left + first : self._left + end] = cells[first - x : end - x]
        # Half of a wide character cannot be shown.
        if row[self._left + first][0] == "":
            row[self._left + first] = BLANK
        if end - x < len(cells) and cells[end - x][0] == "":
            row[self._left + end - 1] = BLANK

    def put_right(self, end: int, y: int, text: str, ink: str = "text") -> None:
        self.put(end - cell_len(text), y, text, ink)

    def put_phrases(self, x: int, y: int, phrases: Iterable[Phrase]) -> int:
        """Write the phrases from (x, y), and return the column after them."""
        for phrase in phrases:
            start = x
            text = phrase[0]
            ink = phrase[1]
            x = self.put(x, y, text, ink)
            if len(phrase) == 3:
                action = phrase[2]
                spot = self.window(start, y, width=x - start, height=1)
                spot.on_click(Always(action))
        return x

    def put_line(self, y: int, phrases: Line) -> None:
        """Write a whole line, which ends in an ellipsis if it does not fit."""
        end = self.put_phrases(0, y, phrases)
        if end > self.width:
            self.put(self.width - 1, y, "…", "muted")

    def put_paragraph(self, text: str, ink: str = "text") -> int:
        """Fill the grid with wrapped text, and return the number of its lines."""
        lines = wrap(text, max(self.width, 2), max_lines=max(self.height, 1), placeholder="…")
        for y, line in enumerate(lines):
            self.put(0, y, line, ink)
        return len(lines)

    def put_lines(self, lines: Sequence[Line]) -> None:
        """Fill the grid from the top. An ellipsis stands for the lines that do not fit."""
        for y, line in enumerate(lines[: self.height]):
            end = self.put_phrases(0, y, line)
            if y == self.height - 1 < len(lines) - 1:
                self.put(min(end, self.width - 1), y, "…", "muted")

    def shade(self) -> None:
        """Put all that has been drawn here on the background of a field."""
        for row in self.rows[self._top : self._top + self.height]:
            for x in range(self._left, self._left + self.width):
                character, ink = row[x]
                if not shows_on_space(ink):
                    row[x] = (character, in_field(ink))

    def on_click(self, reaction: Reaction, gesture: str = "click") -> None:
        """Make all of this grid a spot. Later spots cover earlier ones."""
        self.spots.append(Spot(self._left, self._top, self.width, self.height, reaction, gesture))

    def lines(self) -> list[str]:
        return ["".join(character for character, _ in row) for row in self.rows]


@dataclass(frozen=True)
class Always:
    """A reaction that is the same everywhere in its spot."""

    action: str

    def __call__(self, x: int, y: int) -> str:
        return self.action
