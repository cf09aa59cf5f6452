"""A widget drawn cell by cell, which repaints only the cells that changed."""

from collections.abc import Iterator
from dataclasses import dataclass

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from sim.comparison.lineup import Lineup
from sim.reports.names import COLOURS
from tui.widgets.grid import BLANK, Cell, Grid, Line, Spot, lane_ink, shows_on_space
from tui.widgets.messages import Steer

INKS = (
    "text",
    "muted",
    "faint",
    "strong",
    "alert",
    "cursor",
    "key",
    *map(lane_ink, range(COLOURS)),
)


def _changed_region(old: list[Cell], new: list[Cell], y: int) -> Region:
    """Return one stretch for the row. Textual would send the start of the row again for each."""
    first = 0
    while old[first] == new[first]:
        first += 1
    end = len(new)
    while old[end - 1] == new[end - 1]:
        end -= 1
    is_inside_wide_character = end < len(new) and new[end][0] == ""
    if is_inside_wide_character:
        end += 1
    return Region(first, y, end - first, 1)


def _runs(row: list[Cell]) -> Iterator[tuple[str, str]]:
    """Yield the text and the ink of each stretch of a row that can be sent in one ink."""
    characters, inks = zip(*row, strict=True)
    start = 0
    run_ink = inks[0]
    for x, ink in enumerate(inks):
        if ink == run_ink:
            continue
        # Spaces join the run before them: every change of ink costs bytes.
        if row[x] == BLANK and not shows_on_space(run_ink):
            continue
        yield "".join(characters[start:x]), run_ink
        start = x
        run_ink = ink
    yield "".join(characters[start:]), run_ink


class Canvas(Widget):
    """It draws all of its cells itself, so it takes no border and no padding."""

    COMPONENT_CLASSES = {f"ink--{ink}" for ink in INKS} | {"paper--field"}

    @dataclass
    class Resized(Message):
        canvas: "Canvas"

    # Those that it shows. A command that comes of a click is for them alone.
    lanes_in_picture: Lineup | None = None

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self.grid = Grid(0, 0)
        self._inks: dict[str, Style] = {}
        # By row.
        self._strips: dict[int, Strip] = {}
        self._dragged: Spot | None = None

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._inks = {}
        self._strips = {}

    def draw(self, grid: Grid) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        old = self.grid
        size = self.size
        self.grid = Grid(size.width, size.height)
        if size.area:
            self.draw(self.grid)
        if (old.width, old.height) != size:
            self._strips = {}
            self.refresh()
            return
        regions = []
        for y, row in enumerate(self.grid.rows):
            if row != old.rows[y]:
                self._strips.pop(y, None)
                regions.append(_changed_region(old.rows[y], row, y))
        if regions:
            self.refresh(*regions)

    def on_resize(self) -> None:
        self.redraw()
        self.post_message(self.Resized(self))

    def render_lines(self, crop: Region) -> list[Strip]:
        strips = [self.render_line(y) for y in crop.line_range]
        if (crop.x, crop.width) == (0, self.grid.width):
            return strips
        paper = self._style_of("text")
        return [strip.crop_extend(crop.x, crop.right, paper) for strip in strips]

    def render_line(self, y: int) -> Strip:
        if y >= self.grid.height or not self.grid.width:
            return Strip.blank(self.grid.width, self._style_of("text"))
        if y not in self._strips:
            runs = _runs(self.grid.rows[y])
            segments = [Segment(text, self._style_of(ink)) for text, ink in runs]
            self._strips[y] = Strip(segments, self.grid.width)
        return self._strips[y]

    def _style_of(self, ink: str) -> Style:
        # Textual blends and filters these anew at each request, which is slow.
        if ink not in self._inks:
            pen, _, paper = ink.partition("/")
            style = self.get_component_rich_style(f"ink--{pen.rstrip('!?')}")
            style += Style(bold=pen.endswith("!") or None, dim=pen.endswith("?") or None)
            if paper:
                style += self.get_component_rich_style(f"paper--{paper}", partial=True)
            _, background = self.background_colors
            segments = [Segment(" ", style)]
            for line_filter in self.get_line_filters():
                segments = line_filter.apply(segments, background)
            self._inks[ink] = segments[0].style or style
        return self._inks[ink]

    # The mouse.

    def _spot_at(self, event: events.MouseEvent, gesture: str) -> Spot | None:
        for spot in reversed(self.grid.spots):
            if spot.gesture == gesture and spot.contains(event.x, event.y):
                return spot
        return None

    async def _react(self, spot: Spot, x: int, y: int) -> None:
        wanted = spot.reaction(x, y)
        if isinstance(wanted, str):
            await self.screen.run_action(wanted)
        elif wanted:
            self.post_message(Steer(wanted, self.lanes_in_picture))

    async def on_click(self, event: events.Click) -> None:
        if spot := self._spot_at(event, "click"):
            await self._react(spot, event.x - spot.x, event.y - spot.y)

    async def on_mouse_down(self, event: events.MouseDown) -> None:
        self._dragged = self._spot_at(event, "drag")
        if self._dragged:
            self.capture_mouse()
            await self._react(self._dragged, event.x - self._dragged.x, 0)

    async def on_mouse_move(self, event: events.MouseMove) -> None:
        if self._dragged and event.button:
            await self._react(self._dragged, event.x - self._dragged.x, 0)
        else:
            # The release is lost if it happens outside the terminal.
            self.on_mouse_up()

    def on_mouse_up(self) -> None:
        if self._dragged:
            self._dragged = None
            self.release_mouse()

    async def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        if spot := self._spot_at(event, "wheel"):
            await self._react(spot, event.x - spot.x, -1)

    async def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        if spot := self._spot_at(event, "wheel"):
            await self._react(spot, event.x - spot.x, 1)


class Lines(Canvas):
    """Lines of text that change often, without the cost of a new layout."""

    def __init__(self, id: str | None = None, margin: int = 0) -> None:
        super().__init__(id=id)
        self._margin = margin
        self._lines: list[Line] = []

    def show(self, *lines: Line) -> None:
        self._lines = list(lines)
        self.redraw()

    def draw(self, grid: Grid) -> None:
        inside = grid.window(self._margin, 0, grid.width - 2 * self._margin)
        for y, phrases in enumerate(self._lines):
            inside.put_line(y, phrases)
