"""A picture of an emulated terminal's screen, in the DejaVu font that Matplotlib ships."""

import unicodedata
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from tui.widgets.grid import QUADRANTS

WIDTH, HEIGHT = 9, 18
_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_REGULAR = ImageFont.truetype(_FONTS / "DejaVuSansMono.ttf", 15)
_BOLD = ImageFont.truetype(_FONTS / "DejaVuSansMono-Bold.ttf", 15)
_NAMED = {
    "brown": "#c4a000",
    "brightbrown": "yellow",
    "brightblue": "#5c5cff",
    "brightblack": "#777777",
    "white": "#d0d0d0",
}
_BARS = "▁▂▃▄▅▆▇█"
_LEFT_BARS = "▏▎▍▌▋▊▉"
_SHADES = {"░": 0.25, "▒": 0.55}


def _colour(name, default):
    if name == "default":
        return default
    if name in _NAMED:
        return _NAMED[name]
    return f"#{name}" if set(name) <= set("0123456789abcdef") else name.removeprefix("bright")


def _heavy_arms(character):
    """Return the rectangles of a heavy line, which terminals draw to the cell's edges too."""
    words = unicodedata.name(character[:1] or " ", "").split()
    if words[:3] != ["BOX", "DRAWINGS", "HEAVY"]:
        return []
    left, top, right, bottom = WIDTH // 2 - 1, HEIGHT // 2 - 1, WIDTH // 2 + 2, HEIGHT // 2 + 2
    arms = {
        "UP": (left, 0, right, bottom),
        "DOWN": (left, top, right, HEIGHT),
        "VERTICAL": (left, 0, right, HEIGHT),
        "LEFT": (0, top, right, bottom),
        "RIGHT": (left, top, WIDTH, bottom),
        "HORIZONTAL": (0, top, WIDTH, bottom),
    }
    return [arms[word] for word in words if word in arms]


def cells(screen):
    return [[screen.buffer[y][x] for x in range(screen.columns)] for y in range(screen.lines)]


def picture(rows):
    image = Image.new("RGB", (len(rows[0]) * WIDTH, len(rows) * HEIGHT))
    draw = ImageDraw.Draw(image)
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            left, top = x * WIDTH, y * HEIGHT
            ink, paper = _colour(cell.fg, "#d0d0d0"), _colour(cell.bg, "black")
            if cell.reverse:
                ink, paper = paper, ink
            box = (left, top, left + WIDTH, top + HEIGHT)
            image.paste(paper, box)
            # Terminals fill blocks to the cell's edges; a font leaves seams.
            if cell.data in _SHADES:
                image.paste(
                    ink, box, Image.new("L", (WIDTH, HEIGHT), int(255 * _SHADES[cell.data]))
                )
            elif cell.data and cell.data in _BARS:
                height = round(HEIGHT * (_BARS.index(cell.data) + 1) / 8)
                image.paste(ink, (left, top + HEIGHT - height, *box[2:]))
            elif cell.data and cell.data in _LEFT_BARS:
                width = round(WIDTH * (_LEFT_BARS.index(cell.data) + 1) / 8)
                image.paste(ink, (left, top, left + width, box[3]))
            elif cell.data == "▔":
                image.paste(ink, (left, top, box[2], top + HEIGHT // 8))
            elif arms := _heavy_arms(cell.data):
                for x0, y0, x1, y1 in arms:
                    image.paste(ink, (left + x0, top + y0, left + x1, top + y1))
            elif cell.data and cell.data in QUADRANTS[1:]:
                edges, levels = (left, left + WIDTH // 2, box[2]), (top, top + HEIGHT // 2, box[3])
                for bit in range(4):
                    if QUADRANTS.index(cell.data) >> bit & 1:
                        (x0, x1), (y0, y1) = edges[bit % 2 :][:2], levels[bit // 2 :][:2]
                        image.paste(ink, (x0, y0, x1, y1))
            else:
                draw.text((left, top), cell.data, ink, _BOLD if cell.bold else _REGULAR)
            if cell.underscore:
                image.paste(ink, (left, box[3] - 2, box[2], box[3] - 1))
    return image
