"""Screens of cells, saved as a GIF or a PNG."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np
from PIL import Image

from sim.arrays import Integers
from tui.recording.cell import Cell
from tui.recording.glyphs import HEIGHT, WIDTH, tile_of

Rows = Sequence[Sequence[Cell]]
# One is left for a GIF to mark what has not changed.
COLOURS = 255


class Film:
    """A screen has few different cells. So each is drawn once, and a picture only names them."""

    def __init__(self) -> None:
        self._numbers: dict[Cell, int] = {}
        self._screens: list[Integers] = []
        self._milliseconds: list[int] = []

    def add(self, rows: Rows, seconds: float = 1) -> None:
        numbers = self._numbers
        screen = [[numbers.setdefault(cell, len(numbers)) for cell in row] for row in rows]
        self._screens.append(np.array(screen))
        # A GIF counts hundredths.
        self._milliseconds.append(10 * round(100 * seconds))

    def pictures(self) -> Iterator[Image.Image]:
        """All have the same palette, so that no colour flickers."""
        sheet = np.concatenate([tile_of(cell) for cell in self._numbers])
        colours, places = np.unique(sheet.reshape(-1, 3), axis=0, return_inverse=True)
        palette = self._palette(colours)
        distances = ((colours[:, None].astype(np.int32) - palette) ** 2).sum(axis=2)
        tiles = distances.argmin(axis=1).astype(np.uint8)[places].reshape(-1, HEIGHT, WIDTH)
        for screen in self._screens:
            rows, columns = screen.shape
            pixels = tiles[screen].transpose(0, 2, 1, 3).reshape(rows * HEIGHT, columns * WIDTH)
            picture = Image.fromarray(pixels)
            picture.putpalette(palette.ravel().tolist())
            yield picture

    def _palette(self, colours: Integers) -> Integers:
        """It has the cells' own colours exactly, and the rest for the edges of letters."""
        own = dict.fromkeys(colour for cell in self._numbers for colour in (cell.ink, cell.paper))
        exact = [value for colour in list(own)[: COLOURS // 2] for value in colour]
        others = Image.fromarray(colours[None]).quantize(COLOURS - len(exact) // 3).getpalette()
        return np.array([*exact, *(others or ())][: 3 * COLOURS], np.int32).reshape(-1, 3)

    def write_gif(self, file: BinaryIO) -> None:
        pictures = self.pictures()
        next(pictures).save(
            file, "GIF", save_all=True, append_images=pictures, duration=self._milliseconds, loop=0
        )

    def write_png(self, file: BinaryIO) -> None:
        """Write the first screen."""
        next(self.pictures()).save(file, "PNG", optimize=True)
