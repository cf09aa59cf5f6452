"""The pane with one measure over the latest generations."""

import math
from functools import partial

import numpy as np

from sim.reports.names import measure_title
from sim.reports.wording import capitalised, short
from tui.playback.commands import GoToWorst
from tui.playback.frames import Frame
from tui.widgets.box import TITLE_MARGINS, draw_box, keyed_title
from tui.widgets.grid import Grid, Line, fitting_text, width_of
from tui.widgets.layout import BORDERS
from tui.widgets.pane import Pane, PaneData
from tui.widgets.strip_chart import Strip, draw_strips, draw_time_labels


class Sparklines(Pane):
    HELP = (
        "One measure over the generations, on one scale for all lanes. The line is the "
        "bound, and what lies above it is red. Where the value varied within a column, as between "
        "the iterations of a steady-state generation, the column is ░ above its lowest value. Grey "
        "columns lie before the lane had spread, or after the present. Click a column to go to its "
        "worst generation. M chooses another measure."
    )

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        frame = data.frame
        shown = data.lanes_within(grid.height - BORDERS)
        strips = [_strip(frame, index) for index in shown]
        note = data.scroll_note(shown) or _peak_note(strips)
        room = grid.width - TITLE_MARGINS - (width_of(note) + 2 if note else 0)
        inside = draw_box(grid, _title(frame, room), [note])

        plots = draw_strips(inside, frame.lineup, shown, strips, _is_from_zero(frame))
        for index, plot in zip(shown, plots, strict=True):
            plot.on_click(partial(_go_to_worst, frame, index))
        columns = frame.columns
        width = plots[0].width
        border = grid.window(grid.width - 2 - width, grid.height - 1, width + 1)
        last = columns.generations(width - 1)[-1]
        draw_time_labels(border, columns.first_generation, last)


def _title(frame: Frame, width: int) -> Line:
    title = measure_title(frame.spec, frame.tracked)
    titles = [f"{title} over time", title]
    if frame.tracked is None:
        titles.append("widest gap")
    title = fitting_text(width, titles)
    # A Greek letter keeps its case.
    return keyed_title(capitalised(title) if title.isascii() else title, "M", "next_measure")


def _peak_note(strips: list[Strip]) -> Line:
    """A low pane has no room for a tick above the bound."""
    peak = max(strip.peak for strip in strips)
    has_bound = any(strip.bound for strip in strips)
    return [(f"peak {short(peak)}", "muted")] if has_bound and math.isfinite(peak) else []


def _strip(frame: Frame, index: int) -> Strip:
    lane = frame.lanes[index]
    return Strip(
        colour=lane.colour,
        lows=lane.series.lows,
        highs=lane.series.highs,
        bound=None if frame.tracked else lane.spec.bound,
        early=lane.series.spreading,
        later=frame.columns.cursor + 1,
    )


def _is_from_zero(frame: Frame) -> bool:
    """The differences in other measures would be lost above 0."""
    assessment = frame.spec.assessment
    return frame.tracked in (None, assessment.deciding_indicator, *assessment.gap_indicators)


def _go_to_worst(frame: Frame, index: int, x: int, _: int) -> GoToWorst | None:
    highs = frame.lanes[index].series.highs
    is_known = x < len(highs) and not np.isnan(highs[x])
    return GoToWorst(index, frame.columns.generations(x)) if is_known else None
