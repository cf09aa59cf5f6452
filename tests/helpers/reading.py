"""Reading the main screen as a person does: from the cells that are drawn."""

import re

from tui.widgets.grid import EIGHTHS

DIGITS = {
    "┏━┓┃ ┃┗━┛": "0",
    "╺┓  ┃ ╺┻╸": "1",
    "╺━┓┏━┛┗━╸": "2",
    "╺━┓ ━┫╺━┛": "3",
    "╻ ╻┗━┫  ╹": "4",
    "┏━╸┗━┓╺━┛": "5",
    "┏━╸┣━┓┗━┛": "6",
    "╺━┓  ┃  ╹": "7",
    "┏━┓┣━┫┗━┛": "8",
    "┏━┓┗━┫╺━┛": "9",
}


def _large_numbers(lines):
    for y in range(len(lines) - 2):
        x = 0
        while x < len(lines[y]):
            start = x
            text = ""
            while True:
                if digit := DIGITS.get("".join(line[x : x + 3] for line in lines[y : y + 3])):
                    text += digit
                    x += 3
                elif text and lines[y + 2][x] == "▪":
                    text += "."
                    x += 1
                else:
                    break
            if text:
                yield (y, start), text
            x += 1


def large_numbers(lines):
    return [text for _, text in _large_numbers(lines)]


def _small_numbers(rows):
    for y, row in enumerate(rows):
        bold = "".join(glyph if ink == "alert" or ink.endswith("!") else " " for glyph, ink in row)
        for found in re.finditer(r"(?<=  )[\d.]+(?=  | *$)", bold):
            yield (y, found.start()), found[0]


def main_numbers(app):
    """Return each lane's prominent number, large or not, in the order in which they stand."""
    grid = app.main.board.population.grid
    lines = ["".join(glyph or " " for glyph, _ in row) for row in grid.rows]
    return [text for _, text in sorted([*_large_numbers(lines), *_small_numbers(grid.rows)])]


def plot_rows(app, lane):
    """Return the rows of a lane's histogram or trail, from the first cell of the axis on."""
    pane = app.main.board.population
    stack = pane.data.stack
    top = 1 + lane * stack.rows_each + stack.plot_y
    lines = pane.grid.lines()[top : 1 + (lane + 1) * stack.rows_each]
    return [line[1 + stack.plot_x :][: pane.data.axis.cells] for line in lines]


def column_height(glyphs):
    """Return it in rows."""
    return sum(EIGHTHS.index(glyph) for glyph in glyphs if glyph in EIGHTHS) / 8


def held_in(row):
    """The values that a row of one cell a value shows."""
    return [x for x, glyph in enumerate(row) if glyph in "█▀"]
