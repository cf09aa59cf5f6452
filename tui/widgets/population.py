"""The main pane: every lane's population, as a histogram, a trail, a front or its gaps."""

import numpy as np

from sim.reports.wording import short
from tui.widgets.axis import Axis, round_up
from tui.widgets.big_number import draw_number, main_number, number_width
from tui.widgets.front_views import draw_fronts, draw_gaps
from tui.widgets.grid import Grid, fitting_text, joined
from tui.widgets.histogram import draw_histogram, highlight_legend, histogram_legend
from tui.widgets.lane_labels import draw_label_block, draw_label_line
from tui.widgets.layout import Stack
from tui.widgets.pane import Pane, PaneData
from tui.widgets.trail import draw_trail
from tui.widgets.view_box import draw_view_box

# Only so wide a pane has room to say what the objective means.
WIDTH_FOR_MEANING = 100
EARLIER = "earlier ↓"


class PopulationPane(Pane):
    HELP = (
        "The histogram counts individuals by f1, and a click on a shaded or bracketed gap shows "
        "why it is there. Gaps are measured on the exact values, however many share a bar. Dots on "
        "the floor are values that the lane has not reached, ▲ is the selected individual, and △ "
        "its neighbours. The trail shows the latest generations, two to a row. The front shows "
        "both scores, so the climb of a population can be seen; a click on a point selects it. "
        "The gaps view draws a bar for each gap, on one scale for all lanes. Level bars are an "
        "even spread, and ↑ tops a bar that is cut off. A click on a bar shows why it is there. "
        "With three objectives it shows the front as a triangle, and the gaps in order of size."
    )

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        if data.stack and data.axis:
            _draw_stack(grid, data, data.stack, data.axis)
        elif data.view == "front" or data.frame.problem.has_many_objectives:
            draw_fronts(grid, data)
        else:
            draw_gaps(grid, data)


def _stack_title(data: PaneData, axis: Axis, width: int) -> str:
    across, _ = data.pair
    objective = data.frame.problem.objectives[across]
    title = f"Population over {objective.name}"
    if data.view == "trail":
        return fitting_text(width // 2, [f"{title}, newest on top", "Newest on top"])
    if axis.span.whole and axis.is_binned:
        return fitting_text(width // 2, [f"{title}, {short(axis.per_bar)} values a bar", title])
    if objective.meaning and width >= WIDTH_FOR_MEANING:
        return fitting_text(width // 2, [f"{title} = {objective.meaning}", title])
    return title


def _tallest_bar(data: PaneData, axis: Axis) -> int:
    across, _ = data.pair
    counts = [axis.counts(lane.population.points[:, across]) for lane in data.frame.lanes]
    return round_up(int(np.max(counts)))


def _draw_stack(pane: Grid, data: PaneData, stack: Stack, axis: Axis) -> None:
    shown = data.lanes_within(stack.lanes)
    notes = [data.scroll_note(shown), *histogram_legend(data.frame.lanes)]
    marks = joined(highlight_legend(data.highlight)) if stack.histogram_rows else []
    title = _stack_title(data, axis, pane.width)
    grid = draw_view_box(pane, data, title, notes, further_notes=[marks])
    axis.draw_labels(pane.window(1, pane.height - 1, grid.width), 0, stack.plot_x)
    top = _tallest_bar(data, axis)
    across, _ = data.pair
    number_x = grid.width - number_width(data.frame)
    for place, index in enumerate(shown):
        lane = data.frame.lanes[index]
        band = grid.window(0, place * stack.rows_each, height=stack.rows_each)
        plot = band.window(stack.plot_x, stack.plot_y, number_x - stack.plot_x)
        if stack.label_width:
            label = band.window(0, stack.plot_y, stack.label_width - 1)
            draw_label_block(label, data, index, label.width)
        else:
            draw_label_line(band.window(0, stack.plot_y - 1, band.width - 1), data, index)
        if stack.histogram_rows:
            bars = plot.window(0, 0, height=stack.histogram_rows)
            draw_histogram(bars, index, lane, axis, top, data.highlight_in(index), across)
        if stack.trail_rows:
            trail = plot.window(0, stack.histogram_rows)
            draw_trail(trail, index, lane, axis, across, is_dim=stack.histogram_rows > 0)
            if stack.histogram_rows and stack.plot_x > len(EARLIER):
                band.put_right(stack.plot_x - 1, band.height - 1, EARLIER, "muted")
        number = band.window(number_x, stack.plot_y, height=stack.histogram_rows or None)
        draw_number(number, main_number(lane), may_be_large=not data.is_ascii)
