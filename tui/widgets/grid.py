"""Cells to draw in: characters, the names of their inks, and what a click on them does."""

import copy
from collections.abc import Callable, Iterable, Sequence
from textwrap import wrap

from rich.cells import cell_len
from textual.geometry import Region

from tui.playback.commands import Command

EIGHTHS = " ▁▂▃▄▅▆▇█"
# By four bits: upper left, upper right, lower left, lower right.
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"

Cell = tuple[str, str]
# Text and ink, and perhaps the action of the screen that a click on it runs.
Phrase = tuple[str, str] | tuple[str, str, str]
Line = list[Phrase]
# From the place of a click within its spot to a command, or to an action of the screen.
Reaction = Callable[[int, int], Command | str | None]


def lane_ink(colour: int) -> str:
    return f"lane{colour}"


def bold(ink: str) -> str:
    return f"{ink}!"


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


class Grid:
    """A rectangle of cells. Anything drawn outside it is clipped."""

    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self.height = height
        self.rows: list[list[Cell]] = [[(" ", "text")] * width for _ in range(height)]
        self.spots: list[tuple[Region, Reaction]] = []
        self._left = 0
        self._top = 0

    def window(self, x: int, y: int, width: int | None = None, height: int | None = None) -> "Grid":
        """Return a part of this grid, with its own coordinates. By default it reaches the edges."""
        if width is None:
            width = self.width
        if height is None:
            height = self.height
        part = copy.copy(self)
        part._left = self._left + x
        part._top = self._top + y
        part.width = max(min(self.width - x, width), 0)
        part.height = max(min(self.height - y, height), 0)
        return part

    def put(self, x: int, y: int, text: str, ink: str = "text") -> int:
        """Write text from (x, y), and return the column after it."""
        if not 0 <= y < self.height:
            return x
        row = self.rows[self._top + y]
        left = self._left
        # Only the cursor's ink shows on a space.
        space_ink = "cursor" if ink == "cursor" else "text"
        for character in text:
            # Characters before the combining accents count as one cell, which saves a look-up.
            cells = 1 if character < "\u0300" else cell_len(character)
            if cells and 0 <= x <= self.width - cells:
                row[left + x] = (character, space_ink if character == " " else ink)
                if cells == 2:
                    row[left + x + 1] = ("", ink)
            x += cells
        return x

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
                spot = self.window(max(start, 0), y, width=x - start, height=1)
                spot.on_click(_always(action))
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

    def on_click(self, reaction: Reaction) -> None:
        """Make all of this grid a spot. Later spots cover earlier ones."""
        region = Region(self._left, self._top, self.width, self.height)
        self.spots.append((region, reaction))

    def lines(self) -> list[str]:
        return ["".join(character for character, _ in row) for row in self.rows]


def _always(action: str) -> Reaction:
    return lambda x, y: action
