"""A measure over time."""

from textwrap import wrap

import numpy as np

from sim.comparison.lineup import shared_bound
from tui.playback.commands import GoToWorst
from tui.playback.frames import Frame, LaneFrame, Series
from tui.text.judging import measure_title
from tui.text.wording import capitalised
from tui.widgets.grid import EIGHTHS, Grid, Line, bold
from tui.widgets.mei_axis import MeiAxis, gutter_for
from tui.widgets.pane import Pane, PaneData, draw_box, ink_of, legend_entry, shortened

NAME_WIDTH = 13
MIN_LANE_ROWS = 2


def sparkline_legend(frame: Frame) -> list[Line]:
    """Return the entries of the marks that are in view."""
    entries = []
    if _bound(frame):
        entries.append(legend_entry("█", "alert", "above the bound"))
    if any(lane.series.spreading for lane in frame.lanes):
        entries.append(legend_entry("░", "muted", "spreading"))
    if frame.columns.stride > 1 or any(_has_varied(lane.series) for lane in frame.lanes):
        entries.append(legend_entry("▒", "text", "varied"))
    if _is_rewound(frame):
        entries.append(legend_entry("▼", "strong", "now"))
        entries.append(legend_entry("█", "faint", "later"))
    return entries


def _has_varied(series: Series) -> bool:
    varies = series.lows < series.highs
    return bool(varies[series.spreading :].any())


def time_texts(frame: Frame) -> list[str]:
    """Name the generations in view, in ever fewer words."""
    first = frame.columns.first_generation
    columns = len(frame.lanes[0].series.highs)
    last = first + columns * frame.columns.stride - 1
    span = f"{first:,}–{last:,}"
    return [f"generations {span}", f"gen {span}", span, f"{first:,}+"]


def _bound(frame: Frame) -> float | None:
    return None if frame.tracked else shared_bound(frame.lineup)


def _is_rewound(frame: Frame) -> bool:
    later = frame.lanes[0].series.highs[frame.columns.cursor + 1 :]
    return not np.isnan(later).all()


def shared_axis(frame: Frame, rows: int) -> MeiAxis:
    lows = [lane.series.lows for lane in frame.lanes]
    highs = [lane.series.highs for lane in frame.lanes]
    values = np.concatenate(lows + highs)
    known = values[np.isfinite(values)].tolist() or [0.0]
    assessment = frame.spec.assessment
    has_floor = frame.tracked not in (
        None,
        assessment.deciding_indicator,
        *assessment.gap_indicators,
    )
    floor = min(known) if has_floor else None
    return MeiAxis(frame.lineup, peak=max(known), rows=rows, floor=floor)


def draw_sparkline(grid: Grid, frame: Frame, index: int, axis: MeiAxis) -> None:
    lane = frame.lanes[index]
    plot = grid.window(axis.gutter, 0)
    bound = _bound(frame)
    known = np.flatnonzero(~np.isnan(lane.series.highs[: plot.width])).tolist()
    axis.draw(grid, bound, plot.width, None if frame.tracked else lane.spec)
    for column in known:
        _draw_column(plot, lane, column, axis, bound, is_future=column > frame.columns.cursor)
    if _is_rewound(frame):
        plot.put(frame.columns.cursor, 0, "▼", "strong")

    def go_to_worst(x: int, _: int) -> GoToWorst | None:
        return GoToWorst(index, frame.columns.generations(x)) if x in known else None

    plot.on_click(go_to_worst)


def _draw_column(
    grid: Grid, lane: LaneFrame, x: int, axis: MeiAxis, bound: float | None, is_future: bool
) -> None:
    ceiling = axis.rows * axis.scale
    low = min(float(lane.series.lows[x]) - axis.floor, ceiling)
    high = min(float(lane.series.highs[x]) - axis.floor, ceiling)
    eighths = max(round(8 * high / axis.scale), 1)
    alarm_row = -1
    if bound is not None and high > bound:
        # However slight the excess, it must show.
        alarm_row = max(axis.row_above(bound), 0)
        rows_below = axis.rows - 1 - alarm_row
        eighths = max(eighths, 8 * rows_below + 1)
    whole_rows = max(round(eighths / 8), 1)

    if x < lane.series.spreading:
        for level in range(whole_rows):
            grid.put(x, axis.rows - 1 - level, "░", "muted")
        return

    solid_rows = round(low / axis.scale)
    is_steady = solid_rows >= round(high / axis.scale)
    if is_steady:
        glyphs = [EIGHTHS[min(eighths - below, 8)] for below in range(0, eighths, 8)]
    else:
        glyphs = ["█" if level < solid_rows else "▒" for level in range(whole_rows)]
    for level, glyph in enumerate(glyphs):
        y = axis.rows - 1 - level
        if is_future:
            ink = "faint"
        elif y <= alarm_row:
            ink = "alert"
        else:
            ink = ink_of(lane)
        grid.put(x, y, glyph, ink)


class Sparklines(Pane):
    HELP = (
        "One measure over the generations, on one scale for all lanes. Where it varied within a "
        "column, as between the iterations of a steady-state generation, the column is solid up to "
        "the lowest value and ▒ up to the highest. Click a column to go to its worst generation. "
        "Shaded columns (░) lie before the lane had spread. M chooses another measure."
    )

    @property
    def columns(self) -> int:
        gutter = gutter_for(self.data.frame.lineup) if self.data else 0
        return self.size.width - 3 - NAME_WIDTH - gutter

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        frame = data.frame
        shown = data.lanes_within((grid.height - 2) // MIN_LANE_ROWS)
        title = measure_title(frame.spec, frame.tracked)
        # A Greek letter keeps its case.
        if title.isascii():
            title = capitalised(title)
        notes: list[Line] = [[(text, "muted")] for text in time_texts(frame)]
        legend = [data.scroll_note(shown), *sparkline_legend(frame)]
        inside = draw_box(grid, f"{title} over time", notes, legend)
        rows = max(inside.height // len(shown), 1)
        axis = shared_axis(frame, rows)
        for place, index in enumerate(shown):
            band = inside.window(0, place * rows, width=inside.width - 1, height=rows)
            lines = _name_lines(frame, index, rows)
            for y, line in enumerate(lines):
                band.put_phrases(1, y, line)
            draw_sparkline(band.window(NAME_WIDTH, 0), frame, index, axis)


def _name_lines(frame: Frame, index: int, rows: int) -> list[Line]:
    """Return a lane's wrapped title."""
    lane = frame.lanes[index]
    width = NAME_WIDTH - 1
    lines: list[Line] = []
    for text in wrap(lane.title, width)[:rows]:
        lines.append([(shortened(text, width), bold(ink_of(lane)), f"choose({index})")])
    return lines
