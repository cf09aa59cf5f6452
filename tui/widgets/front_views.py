"""The two views of the main pane that draw fronts: side by side, or one beside the gaps of all."""

from textwrap import wrap

from rich.cells import cell_len

from tui.playback.frames import Frame
from tui.text.individuals import objectives_text, variables_text
from tui.text.lanes import trouble_text
from tui.widgets.big_number import DIGIT_ROWS, draw_number, main_number, number_width
from tui.widgets.box import NOTE_MARGIN, legend_entry
from tui.widgets.front import MAX_AXIS_NAME, draw_front, front_legend
from tui.widgets.gap_bars import draw_gap_bars, gap_per_row
from tui.widgets.grid import Grid, Line, fitting_text
from tui.widgets.lane_labels import draw_label_block, draw_label_line
from tui.widgets.layout import BORDERS, MIN_LANE_ROWS
from tui.widgets.pane import PaneData
from tui.widgets.view_box import draw_view_box, room_for_title

MIN_FRONT_WIDTH = 25
# The front's share of the width beside the bars of the gaps.
FRONT_SHARE = 0.4
# With a hundred half cells, the default N has a bar for every gap.
MIN_BARS_WIDTH = 52
# With more than two objectives: the share of the height that the bars get, where a front and they
# both have room.
BARS_SHARE = 0.2
ROWS_FOR_BARS = 14
ROWS_FOR_NOTES = 13
# From this size on, a front's label has a large number.
ROWS_FOR_LARGE = 17
WIDTH_FOR_LARGE = 36
ROWS_FOR_SELECTED = 18
SELECTED_ROWS = 2
# A number that is not large stands in the label's line.
SMALL_NUMBER_WIDTH = 7
MAX_LABEL_WIDTH = 26


def draw_fronts(pane: Grid, data: PaneData) -> None:
    """Draw the fronts side by side. In the gaps view, each has the bars of its gaps below it."""
    lanes = data.frame.lanes
    is_of_gaps = data.view == "gaps"
    view = data.projection(may_be_triangle=is_of_gaps)
    shown = data.lanes_within((pane.width - BORDERS) // MIN_FRONT_WIDTH)
    title = f"{view.names[1]} against {view.names[0]}" if view.pair else "The front"
    if is_of_gaps and pane.height - BORDERS - _rows_for_selected(pane, data) >= ROWS_FOR_BARS:
        title = fitting_text(room_for_title(pane), [f"{title}, and its gaps by size", title])
    legend = front_legend(lanes, view, data.highlight) + _meanings(data.frame)
    inside = _framed_with_selected(pane, data, title, legend, shown)

    width = inside.width // len(shown)
    has_news = any(lane.measures.is_spreading or trouble_text(lane.measures) for lane in lanes)
    label_rows = 2 if inside.height >= ROWS_FOR_NOTES or has_news else 1
    has_room = inside.height >= ROWS_FOR_LARGE and width >= WIDTH_FOR_LARGE
    if has_room and not data.is_ascii:
        label_rows = DIGIT_ROWS
    bar_rows = 0
    if is_of_gaps and inside.height >= ROWS_FOR_BARS:
        bar_rows = round(inside.height * BARS_SHARE)
    for place, index in enumerate(shown):
        lane = lanes[index]
        panel = inside.window(place * width, 0, width)
        _draw_front_label(panel.window(0, 0, width - 1, label_rows), data, index)
        plot = panel.window(0, label_rows, height=panel.height - label_rows - bar_rows)
        draw_front(plot, index, lane, view, data.highlight_in(index))
        if bar_rows:
            bars = panel.window(1, panel.height - bar_rows, width - 2)
            per_row = gap_per_row(lanes, bar_rows, fills_height=True)
            draw_gap_bars(bars, index, lane, per_row, label="even ─")


def _draw_front_label(grid: Grid, data: PaneData, index: int) -> None:
    """The number stands near the name, so that it is not taken for the next lane's."""
    number = main_number(data.frame.lanes[index])
    if grid.height == DIGIT_ROWS:
        width = number_width(data.frame)
        label = grid.window(0, 0, min(grid.width - width, MAX_LABEL_WIDTH))
        draw_label_block(label, data, index, label.width)
        draw_number(grid.window(label.width, 0, width), number, may_be_large=True)
    else:
        name_end = draw_label_block(grid, data, index, grid.width - SMALL_NUMBER_WIDTH)
        grid.put(name_end + 2, 0, *number)


def draw_gaps(pane: Grid, data: PaneData) -> None:
    """Draw the chosen lane's front, and beside it the gaps of all."""
    lanes = data.frame.lanes
    legend = front_legend(lanes, data.projection(), data.highlight)
    legend.insert(1, legend_entry("─", "muted", "even gaps"))
    height = pane.height - BORDERS - _rows_for_selected(pane, data)
    shown = data.lanes_within(height // MIN_LANE_ROWS)
    across, upwards = data.frame.problem.objectives
    title = "The front and its gaps"
    if cell_len(upwards.name) > MAX_AXIS_NAME:
        title = f"{upwards.name} against {across.name}"
    inside = _framed_with_selected(pane, data, title, legend, shown)

    split = min(round(inside.width * FRONT_SHARE), inside.width - MIN_BARS_WIDTH)
    chosen = data.chosen
    front = inside.window(0, 0, split)
    draw_front(front, chosen, lanes[chosen], data.projection(), data.highlight_in(chosen))
    _draw_all_gap_bars(inside.window(split, 0), data, shown)


def _draw_all_gap_bars(grid: Grid, data: PaneData, shown: range) -> None:
    lanes = data.frame.lanes
    rows = max(grid.height // len(shown), MIN_LANE_ROWS)
    beside_large = grid.width - number_width(data.frame)
    is_large = beside_large >= MIN_BARS_WIDTH and rows >= DIGIT_ROWS and not data.is_ascii
    bars_width = beside_large if is_large else grid.width - 1
    label_width = beside_large if is_large else grid.width - SMALL_NUMBER_WIDTH
    label = fitting_text(bars_width - 50, ["even ─", "─"])
    per_row = gap_per_row(lanes, rows - 1)
    for place, index in enumerate(shown):
        band = grid.window(0, place * rows, height=rows)
        draw_label_line(band.window(0, 0, label_width), data, index, is_brief=not is_large)
        draw_gap_bars(band.window(0, 1, bars_width), index, lanes[index], per_row, label)
        number = band.window(label_width, 0, height=1)
        if is_large:
            number = band.window(label_width, rows - DIGIT_ROWS)
        draw_number(number, main_number(lanes[index]), is_large)


def _meanings(frame: Frame) -> list[Line]:
    objectives = frame.problem.objectives
    return [[(f"{each.name} = {each.meaning}", "muted")] for each in objectives if each.meaning]


def _selected_lines(data: PaneData, width: int, count: int) -> list[str]:
    """Write the selected individual's values in at most so many lines."""
    if data.highlight is None:
        return []
    lane = data.frame.lanes[data.highlight.lane]
    row = data.highlight.row
    values = lane.population.objectives[row].tolist()
    objectives = objectives_text(lane.problem, values, data.frame.spans)
    variables = variables_text(lane.problem, lane.population, row)
    text = f"▲ {objectives}; {variables}"
    return wrap(text, width, max_lines=count, placeholder=" … b shows all")


def _framed_with_selected(
    pane: Grid, data: PaneData, title: str, legend: list[Line], shown: range
) -> Grid:
    """The selected individual's values take the last rows, or in a low pane the legend's place."""
    rows = _rows_for_selected(pane, data)
    lines = _selected_lines(data, pane.width - NOTE_MARGIN, max(rows, 1))
    if lines and not rows:
        legend = [[(lines[0], "text")]]
    inside = draw_view_box(pane, data, title, [data.scroll_note(shown)], legend)
    top = inside.height - rows
    for y, line in enumerate(lines[:rows], start=top):
        inside.put(1, y, line)
    return inside.window(0, 0, height=top)


def _rows_for_selected(pane: Grid, data: PaneData) -> int:
    return SELECTED_ROWS if data.highlight and pane.height >= ROWS_FOR_SELECTED else 0
