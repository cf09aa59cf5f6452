"""Making a figure from what draws it, and writing it to a file."""

from collections.abc import Callable
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple

from sim.errors import InputError
from sim.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing = Callable[["Figure"], None]

FILE_TYPES = (".png", ".svg", ".pdf")
# Those of Okabe and Ito, which stay apart for the colour-blind.
PALETTE = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#e69f00")
# In inches: one column of a journal, and both.
COLUMN_WIDTH = 3.4
PAGE_WIDTH = 7.0
MIN_WIDTH = 2.5
MAX_WIDTH = 20


class Look(NamedTuple):
    """A journal sets the title and the notes itself, as the caption."""

    has_title: bool = True
    has_notes: bool = True
    # In inches. None suits the number of panels.
    width: float | None = None


def check_figure_path(path: Path) -> None:
    if path.suffix.lower() not in FILE_TYPES:
        raise InputError(f"--plot needs a name that ends in {', '.join(FILE_TYPES)}, not {path}")


def figure_of(draw: Drawing) -> "Figure":
    from sim.reports.figures.styled import StyledFigure, our_style

    with our_style():
        figure = StyledFigure(layout="constrained")
        draw(figure)
    return figure


def write_figure(draw: Drawing, suffix: str, file: IO[bytes]) -> None:
    figure_of(draw).savefig(file, format=suffix.lower().removeprefix("."))


def save_figure(draw: Drawing, path: Path) -> None:
    with replacing(path) as file:
        write_figure(draw, path.suffix, file)
