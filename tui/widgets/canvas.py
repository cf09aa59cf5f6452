"""A widget drawn cell by cell, which repaints only the cells that changed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from textwrap import wrap

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from sim.settings import VARIANTS

EIGHTHS = " ▁▂▃▄▅▆▇█"
INKS = ("text", "lane", "muted", "strong", "alert", "good", "cursor")
# Unchanged stretches shorter than this cost less to resend than to jump over.
SHORTEST_SKIP = 8

Phrase = tuple[str, str]


def colour_class(variant: str) -> str:
    """The stylesheet's class for a variant's ink. A rule takes that of its namesake."""
    return f"colour-{list(VARIANTS).index(variant) % 3}"


class Grid:
    """Characters and the names of their inks. Anything outside the grid is clipped."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.rows: list[list[Phrase]] = [[(" ", "text")] * width for _ in range(height)]

    def put(self, x: int, y: int, text: str, ink: str = "text") -> int:
        """Write text from (x, y), and return the column after it."""
        if not 0 <= y < self.height:
            return x
        row = self.rows[y]
        for character in text:
            cells = 1 if character < "\u0300" else cell_len(character)
            if cells and 0 <= x <= self.width - cells:
                row[x] = (character, "text" if character == " " and ink != "cursor" else ink)
                if cells == 2:
                    row[x + 1] = ("", ink)
            x += cells
        return x

    def put_right(self, end: int, y: int, text: str, ink: str = "text") -> None:
        self.put(end - cell_len(text), y, text, ink)

    def put_phrases(self, x: int, y: int, phrases: list[Phrase]) -> int:
        for text, ink in phrases:
            x = self.put(x, y, text, ink)
        return x

    def put_line(self, y: int, phrases: list[Phrase]) -> None:
        if self.put_phrases(0, y, phrases) > self.width:
            self.put(self.width - 1, y, "…", "muted")

    def put_bar(self, x: int, floor: int, rows: float, ink: str) -> int:
        """A bar standing on row `floor`; never invisible. Return the rows that it touches."""
        eighths = max(round(rows * 8), 1)
        for level in range(-(-eighths // 8)):
            self.put(x, floor - level, EIGHTHS[min(eighths - 8 * level, 8)], ink)
        return -(-eighths // 8)

    def lines(self) -> list[str]:
        return ["".join(character for character, _ in row) for row in self.rows]


def _changed_spans(old: list[Phrase], new: list[Phrase]) -> Iterator[tuple[int, int]]:
    changed = [x for x, (before, after) in enumerate(zip(old, new, strict=True)) if before != after]
    start = changed[0]
    for x, following in zip(changed, [*changed[1:], None], strict=True):
        if following is None or following - x > SHORTEST_SKIP:
            yield start, x + 1 - start
            start = following or 0


class Canvas(Widget):
    COMPONENT_CLASSES = {f"ink--{ink}" for ink in INKS}

    @dataclass
    class Resized(Message):
        canvas: "Canvas"

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.grid = Grid(0, 0)
        self._inks: dict[str, Style] = {}

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._inks = {}

    def draw(self, grid: Grid) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        old, self.grid = self.grid, Grid(*self.size)
        if not self.size.area:
            return
        self.draw(self.grid)
        if (old.width, old.height) != self.size:
            self.refresh()
            return
        regions = [
            Region(x, y, width, 1)
            for y, (before, after) in enumerate(zip(old.rows, self.grid.rows, strict=True))
            if before != after
            for x, width in _changed_spans(before, after)
        ]
        if regions:
            self.refresh(*regions)

    def on_resize(self) -> None:
        self.redraw()
        self.post_message(self.Resized(self))

    def render_line(self, y: int) -> Strip:
        if y >= self.grid.height or self.grid.width != self.size.width:
            return Strip.blank(self.size.width, self.rich_style)
        runs: list[list[str]] = []
        for ink, cells in groupby(self.grid.rows[y], key=lambda cell: cell[1]):
            text = "".join(character for character, _ in cells)
            # Spaces join the run before them: every change of ink costs bytes.
            if (
                runs
                and "cursor" not in (ink, runs[-1][1])
                and (text.isspace() or ink == runs[-1][1])
            ):
                runs[-1][0] += text
            else:
                runs.append([text, ink])
        if not self._inks:
            # Textual blends these anew at each request, which took an eighth of a frame.
            self._inks = {ink: self.get_component_rich_style(f"ink--{ink}") for ink in INKS}
        return Strip([Segment(text, self._inks[ink]) for text, ink in runs], self.grid.width)


class Lines(Canvas):
    """Lines of text that change often, without the cost of a new layout."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._lines: list[list[Phrase]] = []

    def show(self, *lines: list[Phrase]) -> None:
        self._lines = list(lines)
        self.redraw()

    def draw(self, grid: Grid) -> None:
        for y, phrases in enumerate(self._lines):
            grid.put_line(y, phrases)


class Paragraph(Canvas):
    """Wrapped text that changes often."""

    text = ""

    def show(self, text: str) -> None:
        self.text = text
        self.redraw()

    def draw(self, grid: Grid) -> None:
        lines = wrap(self.text, max(grid.width, 2), max_lines=grid.height, placeholder="…")
        for y, line in enumerate(lines):
            grid.put(0, y, line)
