"""Reading the cells that a screen shows."""

from typing import Any

from rich.cells import cell_len
from rich.color import Color
from rich.style import Style
from textual.screen import Screen

from tui.recording.cell import Cell, Colour, blend
from tui.terminal.ascii import to_ascii
from tui.widgets.canvas import Canvas

DIMNESS = 0.6


def _rgb(colour: Color | None, default: Colour) -> Colour:
    if colour is None or colour.is_default:
        return default
    red, green, blue = colour.get_truecolor()
    return red, green, blue


def _blank_in(style: Style, empty: Cell) -> Cell:
    ink = _rgb(style.color, empty.ink)
    paper = _rgb(style.bgcolor, empty.paper)
    if style.reverse:
        ink, paper = paper, ink
    if style.dim:
        ink = blend(ink, paper, DIMNESS)
    return Cell(" ", ink, paper, bool(style.bold), bool(style.underline))


def cells_of(screen: Screen[Any], is_ascii: bool) -> list[list[Cell]]:
    """All that a full screen shows is drawn on canvases."""
    _, background = screen.background_colors
    empty = Cell(" ", background.inverse.rgb, background.rgb)
    rows = [[empty] * screen.size.width for _ in range(screen.size.height)]
    for canvas in screen.query(Canvas):
        left, top, _, _ = canvas.region
        shown = canvas.region.intersection(screen.region)
        for y in shown.line_range:
            cells = []
            for text, style, _ in canvas.render_line(y - top):
                blank = _blank_in(style or Style(), empty)
                for character in to_ascii(text) if is_ascii else text:
                    cells.append(blank._replace(character=character))
                    cells += [blank] * (cell_len(character) - 1)
            cells = cells[: shown.right - left]
            rows[y][left : left + len(cells)] = cells
    return rows
