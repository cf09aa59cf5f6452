"""The style that all figures share, and writing one to a file."""

import warnings
from collections.abc import Callable
from pathlib import Path
from threading import Lock
from typing import IO, TYPE_CHECKING, Any

from sim.errors import InputError
from sim.files import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawing = Callable[["Figure"], None]

FILE_TYPES = (".png", ".svg", ".pdf")
# Those of Okabe and Ito, which stay apart for the colour-blind.
PALETTE = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#e69f00")
_STYLE: Any = {
    # A user's names are never formulas.
    "text.parse_math": False,
    "font.size": 9,
    "axes.titlesize": 9,
    "figure.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    # Publishers refuse Type 3 fonts, and text that stays text can be edited.
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
}
_one_at_a_time = Lock()


def check_figure_path(path: Path) -> None:
    if path.suffix.lower() not in FILE_TYPES:
        raise InputError(f"--plot needs a name that ends in {', '.join(FILE_TYPES)}, not {path}")


def write_figure(draw: Drawing, suffix: str, file: IO[bytes]) -> None:
    from matplotlib import style
    from matplotlib.figure import Figure

    with _one_at_a_time, style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(layout="constrained")
        draw(figure)
        figure.savefig(file, format=suffix.lower().removeprefix("."), dpi=200)


def save_figure(draw: Drawing, path: Path) -> None:
    with replacing(path) as file:
        write_figure(draw, path.suffix, file)
