"""An emulated terminal's screen, as the cells that a film takes."""

from PIL import ImageColor

from tui.recording.cell import Cell
from tui.recording.film import Film

_NAMED = {
    "brown": "#c4a000",
    "brightbrown": "yellow",
    "brightblue": "#5c5cff",
    "brightblack": "#777777",
    "white": "#d0d0d0",
}


def _colour(name, default):
    name = _NAMED.get(name, default if name == "default" else name)
    is_hex = set(name) <= set("0123456789abcdef")
    return ImageColor.getrgb(f"#{name}" if is_hex else name.removeprefix("bright"))


def _cell(character):
    colours = [_colour(character.fg, "#d0d0d0"), _colour(character.bg, "black")]
    ink, paper = reversed(colours) if character.reverse else colours
    return Cell(character.data, ink, paper, character.bold, character.underscore)


def cells(screen):
    columns = range(screen.columns)
    return [[_cell(screen.buffer[y][x]) for x in columns] for y in range(screen.lines)]


def picture(rows):
    film = Film()
    film.add(rows)
    return next(film.pictures())
