"""A measure over time."""

import math
from textwrap import wrap

import numpy as np

from sim.comparison.lineup import shared_bound
from tui.playback.commands import GoToWorst
from tui.playback.frames import Frame, LaneFrame
from tui.text.judging import measure_title
from tui.text.wording import capitalised, short
from tui.widgets.grid import EIGHTHS, Grid, Line, bold
from tui.widgets.mei_axis import BOUND_LINE, MeiAxis, gutter_for
from tui.widgets.pane import Pane, PaneData, draw_box, ink_of, key_hint, legend_entry, shortened

NAME_WIDTH = 14
FEWEST_ROWS = 2


def sparkline_legend(frame: Frame) -> list[Line]:
    """Only for the marks that are in view."""
    lanes = frame.lanes
    entries = []
    if _bound(frame):
        entries += [
            legend_entry(3 * BOUND_LINE, "muted", "bound"),
            legend_entry("█", "alert", "above"),
        ]
    if any(lane.series.spreading for lane in lanes):
        entries.append(legend_entry("░", "muted", "spreading"))
    series = (lane.series for lane in lanes)
    if frame.columns.stride > 1 or any((s.lows < s.highs)[s.spreading :].any() for s in series):
        entries.append(legend_entry("▒", "text", "varied"))
    rewound = [legend_entry("▼", "strong", "now"), legend_entry("█", "faint", "later")]
    return entries + rewound * _is_rewound(frame)


def time_texts(frame: Frame) -> list[str]:
    """The generations in view, in ever fewer words."""
    first, stride, _ = frame.columns
    span = f"{first:,}–{first + len(frame.lanes[0].series.highs) * stride - 1:,}"
    return [f"generations {span}", f"gen {span}", span, f"{first:,}+"]


def _bound(frame: Frame) -> float | None:
    return None if frame.tracked else shared_bound(frame.lineup)


def _is_rewound(frame: Frame) -> bool:
    return bool((~np.isnan(frame.lanes[0].series.highs[frame.columns.cursor + 1 :])).any())


def shared_axis(frame: Frame, rows: int) -> MeiAxis:
    values = np.concatenate(
        [part for lane in frame.lanes for part in (lane.series.lows, lane.series.highs)]
    )
    known = values[np.isfinite(values)].tolist() or [0.0]
    has_floor = frame.tracked not in (None, *frame.spec.assessment.gap_indicators)
    return MeiAxis(frame.lineup, max(known), rows, min(known) if has_floor else None)


def draw_sparkline(grid: Grid, frame: Frame, index: int, axis: MeiAxis) -> None:
    lane = frame.lanes[index]
    plot = grid.window(axis.gutter, 0)
    bound = _bound(frame)
    known = np.flatnonzero(~np.isnan(lane.series.highs[: plot.width])).tolist()
    axis.draw(grid, bound, plot.width)
    for column in known:
        _draw_column(plot, lane, column, axis, bound, is_future=column > frame.columns.cursor)
    if _is_rewound(frame):
        plot.put(frame.columns.cursor, 0, "▼", "strong")
    plot.on_click(
        lambda x, _: GoToWorst(index, frame.columns.generations(x)) if x in known else None
    )


def _draw_column(
    grid: Grid, lane: LaneFrame, x: int, axis: MeiAxis, bound: float | None, is_future: bool
) -> None:
    values = lane.series.lows[x], lane.series.highs[x]
    low, high = (min(float(value) - axis.floor, axis.rows * axis.scale) for value in values)
    eighths = max(round(8 * high / axis.scale), 1)
    solid = round(low / axis.scale)
    is_spreading = x < lane.series.spreading
    is_steady = solid >= round(high / axis.scale)
    alarm_row = -1
    if bound is not None and high > bound:
        # However slight the excess, it must show.
        alarm_row = max(axis.row_above(bound), 0)
        eighths = max(eighths, 8 * (axis.rows - 1 - alarm_row) + 1)
    height = (
        math.ceil(eighths / 8) if is_steady and not is_spreading else max(round(eighths / 8), 1)
    )
    for level in range(height):
        y = axis.rows - 1 - level
        if is_spreading:
            grid.put(x, y, "░", "muted")
            continue
        glyph = EIGHTHS[min(eighths - 8 * level, 8)] if is_steady else "█" if level < solid else "▒"
        grid.put(x, y, glyph, "faint" if is_future else "alert" if y <= alarm_row else ink_of(lane))


class Sparklines(Pane):
    HELP = (
        "One measure over the generations, on one scale for all lanes. Where it varied within a "
        "column, as between the iterations of a steady-state generation, the column is solid up to "
        "the lowest value and ▒ up to the highest. Click a column to go to its worst generation. "
        "The ideal is the least widest gap that N individuals could have."
    )

    @property
    def columns(self) -> int:
        gutter = gutter_for(self.data.frame.spec) if self.data else 0
        return self.size.width - 3 - NAME_WIDTH - gutter

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        frame = data.frame
        shown = data.lanes_within((grid.height - 2) // FEWEST_ROWS)
        title = measure_title(frame.spec, frame.tracked)
        title = capitalised(title) if title.isascii() else title
        keys: list[Line] = [[(text, "muted")] for text in time_texts(frame)]
        legend = [
            key_hint("M", "measure", "next_measure"),
            *sparkline_legend(frame),
            data.scroll_note(shown),
        ]
        inside = draw_box(grid, f"{title} over time", keys, legend)
        rows = max(inside.height // len(shown), 1)
        axis = shared_axis(frame, rows)
        for place, index in enumerate(shown):
            lane = frame.lanes[index]
            band = inside.window(0, place * rows, inside.width - 1, rows)
            best = None if frame.tracked else lane.problem.front.best_gap(lane.spec.population)
            words = wrap(lane.title, NAME_WIDTH - 2)[:rows]
            lines: list[Line] = [
                [(shortened(word, NAME_WIDTH - 2), bold(ink_of(lane)), f"choose({index})")]
                for word in words
            ]
            lines += [[(f"ideal {short(best)}", "muted")]] if best and len(lines) < rows else []
            for y, line in enumerate(lines, start=rows - len(lines)):
                band.put_phrases(1, y, line)
            draw_sparkline(band.window(NAME_WIDTH, 0), frame, index, axis)
