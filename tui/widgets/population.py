"""The main pane: every lane's population, as a histogram, a trail, a front or its gaps."""

from textwrap import wrap

import numpy as np

from tui.playback.frames import Frame
from tui.playback.launch import VIEWS
from tui.text.individuals import objectives_text, variables_text
from tui.text.judging import measure_title
from tui.text.lanes import summaries
from tui.text.wording import short
from tui.widgets.axis import Axis, round_up
from tui.widgets.front import draw_front, front_legend
from tui.widgets.gap_bars import draw_gap_bars, gap_per_row
from tui.widgets.grid import Grid, Line, Phrase, fitting, fitting_text, joined, width_of
from tui.widgets.histogram import draw_histogram, histogram_legend
from tui.widgets.pane import Pane, PaneData, draw_box, legend_entry
from tui.widgets.sparkline import draw_sparkline, shared_axis, sparkline_legend, time_texts
from tui.widgets.standing import WORDINGS, standing
from tui.widgets.trail import GENERATIONS_A_ROW, draw_trail, trail_legend

# A name, a row of bars and the floor; or a name and four generations.
MIN_LANE_ROWS = 3
GUTTER = 1
SPACED_ROWS = 8
MIN_FRONT_WIDTH = 25
MIN_SPARKLINE_WIDTH = 25
# In the gaps view: the front's share of the width, and the least that the bars get.
FRONT_SHARE = 0.42
MIN_BARS_WIDTH = 52
# With more than two objectives: the share of the height that the bars get. They get all of it
# where too few rows are left to draw a front.
BARS_SHARE = 0.22
MIN_FRONT_ROWS = 4


class PopulationPane(Pane):
    HELP = (
        "The histogram counts individuals by f1, and a click on a gap's bracket shows why it is "
        "there. Gaps are measured on the exact values, however many share a bar. Dots on the "
        "floor are values that the lane has not reached, ▲ is the selected individual, and △ its "
        "neighbours. The trail shows the latest generations, two to a row. The front shows "
        "both scores, so the climb of a population can be seen; a click on a point selects it. "
        "The gaps view draws a bar for each gap, on one scale for all lanes. Level bars are an "
        "even spread, and ↑ tops a bar that is cut off. A click on a bar shows why it is there. "
        "With three objectives it shows the front as a triangle, and the gaps in order of size."
    )

    view = VIEWS[0]
    # On a small screen, which has no pane for them.
    has_sparklines = False
    is_toured = False
    # Left by the latest drawing.
    axis: Axis | None = None
    columns = 0
    trail_depth = 0
    _zoom = 0
    _centre = 0.0

    def zoom(self, levels: int) -> None:
        if self.data is None or self.axis is None:
            return
        if levels > 0 and self._zoom == 0:
            self._centre = _zoom_centre(self.data, self.axis)
        if levels < 0 or self.axis.can_zoom_in:
            self._zoom = max(self._zoom + levels, 0)
        self.redraw()

    def reset_zoom(self) -> None:
        self._zoom = 0

    def pan(self, direction: int) -> None:
        if axis := self.axis:
            middle = axis.first_value + (axis.bars // 2 + 0.5) * axis.per_bar
            bars = max(axis.bars // 4, 1)
            self._centre = middle + direction * bars * axis.per_bar
            self.redraw()

    def bring_into_view(self, f1: float) -> None:
        if self.axis and not self.axis.shows(f1):
            self._centre = f1

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        self.columns = 0
        self.trail_depth = 0
        has_many = data.frame.problem.has_many_objectives
        if self.view == "front" or (self.view == "gaps" and has_many):
            self._draw_fronts(grid, data, has_bars=self.view == "gaps")
        elif self.view == "gaps":
            self._draw_gaps(grid, data)
        else:
            self._draw_stack(grid, data)

    def _draw_box(self, grid: Grid, title: str, scroll_note: Line, legend: list[Line]) -> Grid:
        """Draw the border with the names of as many views as fit, and return the inside."""
        all_tabs: Line = list(map(self._tab, VIEWS))
        this_tab: Line = [(f"[{self.view}]", "strong", "next_view")]
        notes = [joined([scroll_note, all_tabs]), joined([scroll_note, this_tab]), this_tab]
        return draw_box(grid, title, notes, legend)

    def _tab(self, view: str) -> Phrase:
        is_open = view == self.view
        text = f"[{view}]" if is_open else f" {view} "
        return text, "strong" if is_open else "muted", f"view('{view}')"

    def _draw_fronts(self, grid: Grid, data: PaneData, has_bars: bool) -> None:
        """Draw the fronts side by side, perhaps each with the bars of its gaps below it."""
        lanes = data.frame.lanes
        view = data.projection(may_be_triangle=has_bars)
        shown = data.lanes_within((grid.width - 2) // MIN_FRONT_WIDTH)
        title = f"{view.names[1]} against {view.names[0]}" if view.pair else "The front"
        legend = front_legend(lanes, view, data.highlight) + _meanings(data.frame)
        if has_bars:
            title += ", and its gaps by size"
            legend.append(legend_entry("─", "muted", "even gaps"))
        inside = self._draw_box(grid, title, data.scroll_note(shown), legend)
        inside = _above_selected(inside, data)
        width = inside.width // len(shown)
        bar_rows = _bar_rows(inside.height) if has_bars else 0
        per_row = gap_per_row(lanes, bar_rows, fills_height=True) if has_bars else 0
        for place, index in enumerate(shown):
            panel = inside.window(place * width, 0, width)
            _draw_front_heading(panel, data, index, width)
            plot = panel.window(0, 2, height=panel.height - 2 - bar_rows)
            draw_front(plot, index, lanes[index], view, data.highlight_in(index))
            if has_bars:
                bars = panel.window(1, panel.height - bar_rows, width - 2)
                draw_gap_bars(bars, index, lanes[index], per_row, label="─")

    def _draw_gaps(self, grid: Grid, data: PaneData) -> None:
        """Draw the chosen lane's front, and beside it the gaps of all."""
        legend = front_legend(data.frame.lanes, data.projection(), data.highlight)
        # The selected individual decides how many lanes have room, and the border says so.
        trial = Grid(grid.width - 2, grid.height - 2)
        shown = data.lanes_within(_above_selected(trial, data).height // MIN_LANE_ROWS)
        title = "The front, and a bar for each gap in it"
        inside = self._draw_box(grid, title, data.scroll_note(shown), legend)
        inside = _above_selected(inside, data)
        split = min(round(inside.width * FRONT_SHARE), inside.width - MIN_BARS_WIDTH)
        _draw_chosen_front(inside.window(0, 0, split), data, split)
        _draw_all_gap_bars(inside.window(split, 0), data, shown)

    def _draw_stack(self, grid: Grid, data: PaneData) -> None:
        """Draw a histogram or a trail for each lane, one above the other."""
        frame = data.frame
        is_trail = self.view == "trail"
        has_sparklines = self.has_sparklines and not is_trail
        across, _ = data.pair

        room = grid.width - 3 - GUTTER
        if has_sparklines:
            room -= MIN_SPARKLINE_WIDTH
        axis = Axis.fit(frame.spans[across], room, self._zoom, self._centre)
        self.axis = axis
        gutter = GUTTER
        if not has_sparklines:
            gutter += (room - axis.cells) // 2
        top = round_up(_tallest_bar(frame, axis, across))

        legend = self._stack_legend(data, axis, top)
        if has_sparklines:
            legend += sparkline_legend(frame)
        shown = data.lanes_within((grid.height - 3) // MIN_LANE_ROWS)
        inside = self._draw_box(grid, self._stack_title(data), data.scroll_note(shown), legend)

        # Tall lanes get an empty row between them.
        spacing = 1 if inside.height // len(shown) >= SPACED_ROWS else 0
        rows = max((inside.height - 1 + spacing) // len(shown), 2)
        plot_rows = rows - 1 - spacing
        if is_trail:
            self.trail_depth = GENERATIONS_A_ROW * plot_rows

        _draw_names(inside, data, shown, rows, has_summaries=True)
        for place, index in enumerate(shown):
            lane = frame.lanes[index]
            plot = inside.window(gutter, place * rows + 1, width=room, height=plot_rows)
            if is_trail:
                draw_trail(plot, index, lane, axis, across)
            else:
                highlight = data.highlight_in(index)
                draw_histogram(plot, index, lane, axis, top=top, highlight=highlight, across=across)
        labels = inside.window(gutter, len(shown) * rows - spacing, width=room + 1)
        axis.draw_labels(labels, 0)
        if has_sparklines:
            beside = inside.window(gutter + axis.cells + 1, 0)
            self._draw_sparklines(beside, frame, shown, rows=rows, plot_rows=plot_rows)

    def _stack_title(self, data: PaneData) -> str:
        across, _ = data.pair
        objective = data.frame.problem.objectives[across]
        title = f"Population over {objective.name}"
        if objective.meaning:
            title += f" = {objective.meaning}"
        if self.view == "trail":
            title += ", newest on top"
        return title

    def _stack_legend(self, data: PaneData, axis: Axis, top: int) -> list[Line]:
        lanes = data.frame.lanes
        values_share_bars = axis.span.whole and axis.is_binned
        values = f"{short(axis.per_bar)} values"
        if self.view == "trail":
            legend = trail_legend(lanes)
            if values_share_bars:
                legend.insert(0, [(f"{values} a bar", "muted")])
            return legend
        unit = f"per {values}" if values_share_bars else "individuals"
        # The tour explains its own marks.
        highlight = None if self.is_toured else data.highlight
        return histogram_legend(lanes, highlight, full_bar=f"up to {top:,} {unit}")

    def _draw_sparklines(
        self, grid: Grid, frame: Frame, shown: range, rows: int, plot_rows: int
    ) -> None:
        axis = shared_axis(frame, plot_rows)
        self.columns = grid.width - axis.gutter
        for place, index in enumerate(shown):
            plot = grid.window(0, place * rows + 1, height=plot_rows)
            draw_sparkline(plot, frame, index, axis)
        name = measure_title(frame.spec, frame.tracked)
        if frame.tracked is None:
            # "widest gap (MEI)" becomes "MEI".
            name = name.split()[-1].strip("()")
        labels = [f"{name}, {text}" for text in time_texts(frame)]
        label = fitting_text(grid.width - 1, [*labels, name])
        below_last = (len(shown) - 1) * rows + plot_rows + 1
        grid.put_right(grid.width, below_last, label, "muted")


def _zoom_centre(data: PaneData, axis: Axis) -> float:
    """Return the middle of the chosen lane's widest gap, or else of the axis."""
    gap = data.frame.lanes[data.chosen].measures.gap
    if gap and not data.frame.problem.has_many_objectives:
        return gap.middle
    return (axis.span.low + axis.span.high) / 2


def _tallest_bar(frame: Frame, axis: Axis, across: int) -> int:
    counts = [axis.counts(lane.population.points[:, across]) for lane in frame.lanes]
    return int(np.max(counts))


def _meanings(frame: Frame) -> list[Line]:
    objectives = frame.problem.objectives
    return [[(f"{each.name} = {each.meaning}", "muted")] for each in objectives if each.meaning]


def _bar_rows(height: int) -> int:
    """Return the rows for the bars below a front; all of them if a front would not fit."""
    below_heading = height - 2
    rows = max(round(height * BARS_SHARE), 2)
    if below_heading - rows < MIN_FRONT_ROWS:
        return max(below_heading, 1)
    return rows


def _draw_front_heading(grid: Grid, data: PaneData, index: int, width: int) -> None:
    lane = data.frame.lanes[index]
    x = grid.put_phrases(0, 0, data.name(index, width)) + 1
    grid.put(x, 0, fitting_text(width - x - 1, summaries(lane.spec)), "muted")
    wordings = [standing(lane, brevity) for brevity in range(WORDINGS)]
    grid.put_phrases(1, 1, fitting(width - 2, wordings))


def _draw_chosen_front(grid: Grid, data: PaneData, width: int) -> None:
    index = data.chosen
    across, upwards = data.frame.problem.objectives
    x = grid.put_phrases(0, 0, data.name(index, width - 1))
    caption = fitting_text(width - x - 1, [f": {upwards.name} against {across.name}", ""])
    grid.put(x, 0, caption, "muted")
    lane = data.frame.lanes[index]
    draw_front(grid.window(0, 1), index, lane, data.projection(), data.highlight_in(index))


def _draw_all_gap_bars(grid: Grid, data: PaneData, shown: range) -> None:
    lanes = data.frame.lanes
    rows = max(grid.height // len(shown), 2)
    _draw_names(grid, data, shown, rows, has_summaries=False)
    # With room for a hundred half cells, the default N has a bar for every gap.
    label = fitting_text(grid.width - 50, ["even ─", "─"])
    per_row = gap_per_row(lanes, rows - 1)
    for place, index in enumerate(shown):
        bars = grid.window(0, place * rows + 1, width=grid.width - 1, height=rows - 1)
        draw_gap_bars(bars, index, lanes[index], per_row, label)


def _draw_names(grid: Grid, data: PaneData, shown: range, rows: int, has_summaries: bool) -> None:
    """Write each lane's name, what it does, and how it stands in a column that all share."""
    lanes = data.frame.lanes
    about = {index: summaries(lanes[index].spec) if has_summaries else [""] for index in shown}
    name_widths = {index: width_of(data.name(index)) for index in shown}
    name_width = max(name_widths.values())
    full_width = max(name_widths[index] + len(about[index][0]) for index in shown) + 1

    # The standings are cut short a little for the summaries' sake, and further only for the names.
    for brevity in range(WORDINGS):
        standings = {index: standing(lanes[index], brevity) for index in shown}
        room = grid.width - max(map(width_of, standings.values())) - 1
        needed = full_width + 3 if has_summaries and brevity < 2 else name_width
        if room >= needed:
            break
    margin = 4 if has_summaries else 1
    column = min(full_width + margin, room + 1)

    for place, index in enumerate(shown):
        y = place * rows
        x = grid.put_phrases(0, y, data.name(index, column - 1)) + 1
        grid.put(x, y, fitting_text(column - x - 2, about[index]), "muted")
        grid.put_phrases(column, y, standings[index])


def _above_selected(grid: Grid, data: PaneData) -> Grid:
    """Write the selected individual's values in the last rows, and return the rest."""
    if data.highlight is None or grid.height < SPACED_ROWS:
        return grid
    lane = data.frame.lanes[data.highlight.lane]
    row = data.highlight.row
    values = lane.population.objectives[row].tolist()
    objectives = objectives_text(lane.problem, values, data.frame.spans)
    variables = variables_text(lane.problem, lane.population, row)
    lines = wrap(
        f"▲ {objectives}; {variables}",
        grid.width - 2,
        max_lines=max(grid.height // 6, 1),
        placeholder=" … b shows all",
    )
    top = grid.height - len(lines)
    for y, line in enumerate(lines, start=top):
        grid.put(1, y, line)
    return grid.window(0, 0, height=top)
