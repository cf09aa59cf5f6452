"""A picture of an emulated terminal's screen, in the DejaVu font that Matplotlib ships."""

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
_SHADES = {"░": 0.25, "▒": 0.55}


def _colour(name, default):
    if name == "default":
        return default
    if name in _NAMED:
        return _NAMED[name]
    return f"#{name}" if set(name) <= set("0123456789abcdef") else name.removeprefix("bright")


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
            elif cell.data and cell.data in QUADRANTS[1:]:
                edges, levels = (left, left + WIDTH // 2, box[2]), (top, top + HEIGHT // 2, box[3])
                for bit in range(4):
                    if QUADRANTS.index(cell.data) >> bit & 1:
                        (x0, x1), (y0, y1) = edges[bit % 2 :][:2], levels[bit // 2 :][:2]
                        image.paste(ink, (x0, y0, x1, y1))
            else:
                draw.text((left, top), cell.data, ink, _BOLD if cell.bold else _REGULAR)
    return image
