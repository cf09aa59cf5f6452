"""One cell as a terminal draws it, in the DejaVu font that Matplotlib ships."""

import unicodedata
from functools import cache
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from tui.recording.cell import Cell, blend
from tui.widgets.grid import QUADRANTS

WIDTH = 9
HEIGHT = 18
FONT_SIZE = 15
_BARS = "▁▂▃▄▅▆▇█"
_LEFT_BARS = "▏▎▍▌▋▊▉"
_SHADES = {"░": 0.25, "▒": 0.55}

# Left, top, right and bottom.
_Box = tuple[int, int, int, int]


@cache
def _font(is_bold: bool) -> ImageFont.FreeTypeFont:
    name = "DejaVuSansMono-Bold.ttf" if is_bold else "DejaVuSansMono.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / name, FONT_SIZE)


def _quadrants(character: str) -> list[_Box]:
    x = WIDTH // 2
    y = HEIGHT // 2
    corners = [(0, 0, x, y), (x, 0, WIDTH, y), (0, y, x, HEIGHT), (x, y, WIDTH, HEIGHT)]
    return [box for bit, box in enumerate(corners) if QUADRANTS.index(character) >> bit & 1]


def _heavy_arms(character: str) -> list[_Box]:
    words = unicodedata.name(character, "").split()
    if words[:3] != ["BOX", "DRAWINGS", "HEAVY"]:
        return []
    left = WIDTH // 2 - 1
    top = HEIGHT // 2 - 1
    right = left + 3
    bottom = top + 3
    arms = {
        "UP": (left, 0, right, bottom),
        "DOWN": (left, top, right, HEIGHT),
        "VERTICAL": (left, 0, right, HEIGHT),
        "LEFT": (0, top, right, bottom),
        "RIGHT": (left, top, WIDTH, bottom),
        "HORIZONTAL": (0, top, WIDTH, bottom),
    }
    return [arms[word] for word in words if word in arms]


def _solid_parts(character: str) -> list[_Box]:
    """Terminals fill blocks and heavy lines to the cell's edges, where a font leaves seams."""
    if character in _BARS:
        height = round(HEIGHT * (_BARS.index(character) + 1) / 8)
        return [(0, HEIGHT - height, WIDTH, HEIGHT)]
    if character in _LEFT_BARS:
        return [(0, 0, round(WIDTH * (_LEFT_BARS.index(character) + 1) / 8), HEIGHT)]
    if character == "▔":
        return [(0, 0, WIDTH, HEIGHT // 8)]
    return _quadrants(character) if character in QUADRANTS else _heavy_arms(character)


def tile_of(cell: Cell) -> Image.Image:
    character = cell.character[:1] or " "
    paper = blend(cell.ink, cell.paper, _SHADES.get(character, 0))
    tile = Image.new("RGB", (WIDTH, HEIGHT), paper)
    parts = _solid_parts(character)
    if not parts and character not in _SHADES:
        ImageDraw.Draw(tile).text((0, 0), character, cell.ink, _font(cell.is_bold))
    if cell.is_underlined:
        parts.append((0, HEIGHT - 2, WIDTH, HEIGHT - 1))
    for box in parts:
        tile.paste(cell.ink, box)
    return tile
