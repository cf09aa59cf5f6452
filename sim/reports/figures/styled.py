"""The style that all figures share."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

from matplotlib import style
from matplotlib.figure import Figure

_STYLE: Any = {
    # A user's names are never formulas.
    "text.parse_math": False,
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.titlesize": 8,
    "figure.labelsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.0,
    "lines.linewidth": 1.1,
    "savefig.dpi": 300,
    # Publishers refuse Type 3 fonts, and text that stays text can be edited.
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.fonttype": "none",
}
_one_at_a_time = RLock()


@contextmanager
def our_style() -> Iterator[None]:
    with _one_at_a_time, style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        yield


class StyledFigure(Figure):
    """Matplotlib reads a part of the style only when a figure is saved."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with our_style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain figure only once pyplot has been used."""
        file = io.BytesIO()
        self.savefig(file, format="png", dpi=150)
        return file.getvalue()
