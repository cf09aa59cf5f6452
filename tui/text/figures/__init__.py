"""Figures for print. Matplotlib is slow to import, so that happens only when one is saved."""

from tui.text.figures.curves import draw_charts
from tui.text.figures.fronts import draw_lanes
from tui.text.figures.runtime import check_runtime_size, draw_runtimes
from tui.text.figures.saving import (
    FILE_TYPES,
    Drawing,
    check_figure_path,
    save_figure,
    write_figure,
)
from tui.text.figures.sweep import check_sweep_size, draw_sweep

__all__ = [
    "FILE_TYPES",
    "Drawing",
    "check_figure_path",
    "check_runtime_size",
    "check_sweep_size",
    "draw_charts",
    "draw_lanes",
    "draw_runtimes",
    "draw_sweep",
    "save_figure",
    "write_figure",
]
