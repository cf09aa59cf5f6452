"""A widget drawn cell by cell, which repaints only the cells that changed."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from tui.text.lanes import COLOURS
from tui.widgets.grid import Cell, Grid, Line, lane_ink
from tui.widgets.messages import Steer

INKS = ("text", "muted", "faint", "strong", "alert", "cursor", *map(lane_ink, range(COLOURS)))
# Unchanged stretches shorter than this cost less to resend than to jump over.
SHORTEST_SKIP = 8


def _changed_regions(old: list[Cell], new: list[Cell], y: int) -> Iterator[Region]:
    """Yield the stretches to repaint in a row that has changed."""
    changed = [x for x, (before, after) in enumerate(zip(old, new, strict=True)) if before != after]
    first = changed[0]
    last = first
    for x in changed:
        if x - last > SHORTEST_SKIP:
            yield Region(first, y, last + 1 - first, 1)
            first = x
        last = x
    yield Region(first, y, last + 1 - first, 1)


def _runs(row: list[Cell]) -> Iterator[tuple[str, str]]:
    """Yield the text and the ink of each stretch of a row that can be sent in one ink."""
    run_text = ""
    run_ink = None
    for ink, cells in groupby(row, key=lambda cell: cell[1]):
        text = "".join(character for character, _ in cells)
        if run_ink is not None:
            # Spaces join the run before them: every change of ink costs bytes.
            looks_the_same = text.isspace() or ink == run_ink
            if looks_the_same and "cursor" not in (ink, run_ink):
                run_text += text
                continue
            yield run_text, run_ink
        run_text = text
        run_ink = ink
    if run_ink is not None:
        yield run_text, run_ink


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
        old = self.grid
        self.grid = Grid(self.size.width, self.size.height)
        if not self.size.area:
            return
        self.draw(self.grid)
        if (old.width, old.height) != self.size:
            self.refresh()
            return
        regions: list[Region] = []
        for y, row in enumerate(self.grid.rows):
            if row != old.rows[y]:
                regions += _changed_regions(old.rows[y], row, y)
        if regions:
            self.refresh(*regions)

    def on_resize(self) -> None:
        self.redraw()
        self.post_message(self.Resized(self))

    async def on_click(self, event: events.Click) -> None:
        x, y = event.get_content_offset_capture(self)
        for region, reaction in reversed(self.grid.spots):
            if region.contains(x, y):
                wanted = reaction(x - region.x, y - region.y)
                if isinstance(wanted, str):
                    await self.screen.run_action(wanted)
                elif wanted:
                    self.post_message(Steer(wanted))
                return

    def render_line(self, y: int) -> Strip:
        if y >= self.grid.height or self.grid.width != self.size.width:
            return Strip.blank(self.size.width, self.rich_style)
        segments = [Segment(text, self._style_of(ink)) for text, ink in _runs(self.grid.rows[y])]
        return Strip(segments, self.grid.width)

    def _style_of(self, ink: str) -> Style:
        # Textual blends these anew at each request, which is slow.
        if ink not in self._inks:
            style = self.get_component_rich_style(f"ink--{ink.removesuffix('!')}")
            if ink.endswith("!"):
                style += Style(bold=True)
            self._inks[ink] = style
        return self._inks[ink]


class Lines(Canvas):
    """Lines of text that change often, without the cost of a new layout."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._lines: list[Line] = []

    def show(self, *lines: Line) -> None:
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
        grid.put_paragraph(self.text)
