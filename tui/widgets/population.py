"""The main pane: every lane's population, as a histogram, a trail, a front or its gaps."""

from collections.abc import Sequence
from textwrap import wrap

from tui.playback.launch import VIEWS
from tui.text.individuals import objectives_text, variables_text
from tui.text.judging import measure_title
from tui.text.lanes import summaries
from tui.text.wording import short
from tui.widgets.axis import Axis, round_up
from tui.widgets.front import draw_front, front_legend
from tui.widgets.gap_bars import draw_gap_bars, gap_per_row
from tui.widgets.grid import Grid, Line, fitting, fitting_text, joined, width_of
from tui.widgets.histogram import draw_histogram, histogram_legend
from tui.widgets.pane import Highlight, Pane, PaneData, draw_box, legend_entry
from tui.widgets.sparkline import (
    draw_sparkline,
    shared_axis,
    sparkline_legend,
    time_texts,
)
from tui.widgets.standing import WORDINGS, standing
from tui.widgets.trail import GENERATIONS_A_ROW, draw_trail, trail_legend

# A name, a row of bars and the floor; or a name and four generations.
FEWEST_ROWS = 3
GUTTER = 2
SPACED_ROWS = 8
NARROWEST_FRONT = 25
NARROWEST_SPARKLINE = 23
# In the gaps view: the front's share of the width, and the least that the bars get.
FRONT_SHARE = 0.42
NARROWEST_BARS = 52
# With more than two objectives: the share of the height that the bars get. They get all of it
# where too few rows are left to draw a front.
BARS_SHARE = 0.22
FEWEST_FRONT_ROWS = 4


class PopulationPane(Pane):
    HELP = (
        "The histogram counts individuals by f1; gaps are measured on the exact values, however "
        "many share a bar. The trail shows the latest generations, two to a row. The front shows "
        "both scores, so the climb of a population can be seen; a click on a point selects it. "
        "The gaps view draws a bar for each gap, on one scale for all lanes. Level bars are an "
        "even spread, and ↑ tops a bar that is cut off. A click on a bar shows why it is there. "
        "With three objectives it shows the front as a triangle, and the gaps in order of size."
    )

    view = VIEWS[0]
    # On a small screen, which has no pane for them.
    has_sparklines = False
    is_toured = False
    keys: Sequence[Line] = ()
    # Left by the latest drawing.
    axis: Axis | None = None
    columns = trail_depth = 0
    _zoom = 0
    _centre = 0.0

    def zoom(self, levels: int) -> None:
        if self.data is None or self.axis is None:
            return
        if levels > 0 and self._zoom == 0:
            gap = self.data.frame.lanes[self.data.chosen].measures.gap
            span = self.axis.span
            gap = None if self.data.frame.problem.has_many_objectives else gap
            self._centre = gap.middle if gap else (span.low + span.high) / 2
        if levels < 0 or self.axis.can_zoom_in:
            self._zoom = max(self._zoom + levels, 0)
        self.redraw()

    def reset_zoom(self) -> None:
        self._zoom = 0

    def pan(self, direction: int) -> None:
        if axis := self.axis:
            middle = axis.first_value + (axis.bars // 2 + 0.5) * axis.per_bar
            self._centre = middle + direction * max(axis.bars // 4, 1) * axis.per_bar
            self.redraw()

    def bring_into_view(self, f1: float) -> None:
        if self.axis and not self.axis.shows(f1):
            self._centre = f1

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        self.columns = self.trail_depth = 0
        has_many = data.frame.problem.has_many_objectives
        if self.view == "front" or (self.view == "gaps" and has_many):
            self._draw_fronts(grid, data, has_bars=self.view == "gaps")
        elif self.view == "gaps":
            self._draw_gaps(grid, data)
        else:
            self._draw_stack(grid, data)

    def _box(self, grid: Grid, title: str, scroll_note: Line, legend: list[Line]) -> Grid:
        tabs: Line = [("v", "strong", "next_view")]
        for view in VIEWS:
            text, ink = (f"[{view}]", "strong") if view == self.view else (f" {view} ", "muted")
            tabs += [(" " * (view == VIEWS[0]) + text, ink, f"view('{view}')")]
        this_tab: Line = [tabs[0], (f" [{self.view}]", "strong", "next_view")]
        counts = range(len(self.keys), 0, -1)
        options = [(count, each) for each in (tabs, this_tab) for count in counts]
        keys = [joined([scroll_note, *self.keys[:count], each]) for count, each in options]
        return draw_box(grid, title, [*keys, joined([scroll_note, this_tab]), this_tab], legend)

    def _draw_fronts(self, grid: Grid, data: PaneData, has_bars: bool) -> None:
        """Side by side, and perhaps each with the bars of its gaps below it."""
        lanes = data.frame.lanes
        view = data.projection(may_be_triangle=has_bars)
        shown = data.lanes_within((grid.width - 2) // NARROWEST_FRONT)
        meanings: list[Line] = [
            [(f"{name} = {meaning}", "muted")]
            for name, meaning, _ in view.problem.objectives
            if meaning
        ]
        legend = [*meanings, *front_legend(lanes, view, data.highlight)]
        legend += [legend_entry("─", "muted", "even gaps")] * has_bars
        title = f"{view.names[1]} against {view.names[0]}" if view.pair else "The front"
        title += ", and its gaps by size" * has_bars
        inside = self._box(grid, title, data.scroll_note(shown), legend)
        inside, width = _above_selected(inside, data), inside.width // len(shown)
        bar_rows = max(round(inside.height * BARS_SHARE), 2) * has_bars
        if has_bars and inside.height - 2 - bar_rows < FEWEST_FRONT_ROWS:
            bar_rows = max(inside.height - 2, 1)
        per_row = gap_per_row(lanes, bar_rows, fills_height=True) if has_bars else 0
        for place, index in enumerate(shown):
            lane = lanes[index]
            panel = inside.window(place * width, 0, width)
            x = panel.put_phrases(0, 0, data.name(index, width)) + 1
            panel.put(x, 0, fitting_text(width - x - 1, summaries(lane.spec)), "muted")
            wordings = [standing(lane, brevity) for brevity in range(WORDINGS)]
            panel.put_phrases(1, 1, fitting(width - 2, wordings))
            plot = panel.window(0, 2, height=panel.height - 2 - bar_rows)
            draw_front(plot, index, lane, view, _highlight_in(data, index))
            if has_bars:
                bars = panel.window(1, panel.height - bar_rows, width - 2)
                draw_gap_bars(bars, index, lane, per_row, "─")

    def _draw_gaps(self, grid: Grid, data: PaneData) -> None:
        """The chosen lane's front, and beside it the gaps of all."""
        frame = data.frame
        chosen = data.chosen
        legend = front_legend(frame.lanes, data.projection(), data.highlight)
        title = "The front, and a bar for each gap in it"
        room = _above_selected(self._box(Grid(grid.width, grid.height), "", [], legend), data)
        shown = data.lanes_within(room.height // FEWEST_ROWS)
        inside = _above_selected(self._box(grid, title, data.scroll_note(shown), legend), data)
        split = min(round(inside.width * FRONT_SHARE), inside.width - NARROWEST_BARS)
        left = inside.window(0, 0, split)
        right = inside.window(split, 0)

        across, upwards = (objective.name for objective in frame.problem.objectives)
        x = left.put_phrases(0, 0, data.name(chosen, split - 1))
        left.put(x, 0, fitting_text(split - x - 1, [f": {upwards} against {across}", ""]), "muted")
        draw_front(
            left.window(0, 1),
            chosen,
            frame.lanes[chosen],
            data.projection(),
            _highlight_in(data, chosen),
        )

        rows = max(right.height // len(shown), 2)
        self._draw_names(right, data, shown, rows, has_summaries=False)
        # With room for a hundred half cells, the usual N has a bar for every gap.
        label = fitting_text(right.width - 50, ["even ─", "─"])
        per_row = gap_per_row(frame.lanes, rows - 1)
        for place, index in enumerate(shown):
            bars = right.window(0, place * rows + 1, right.width - 1, rows - 1)
            draw_gap_bars(bars, index, frame.lanes[index], per_row, label)

    def _draw_stack(self, grid: Grid, data: PaneData) -> None:
        frame = data.frame
        is_trail = self.view == "trail"
        problem = frame.problem
        has_sparklines = self.has_sparklines and not is_trail
        gutter = GUTTER
        across = data.pair[0]
        room = grid.width - 2 - gutter - (NARROWEST_SPARKLINE + 1 if has_sparklines else 1)
        self.axis = axis = Axis.fit(frame.spans[across], room, self._zoom, self._centre)
        if not has_sparklines:
            gutter += (room - axis.cells) // 2

        counts = (axis.counts(lane.population.points[:, across]) for lane in frame.lanes)
        top = round_up(max(int(each.max()) for each in counts))
        name, meaning, _ = problem.objectives[across]
        values = f"{short(axis.per_bar)} values" * (axis.span.whole and axis.is_binned)
        # The tour explains its own marks, and has no row to spare.
        highlight = None if self.is_toured else data.highlight
        if is_trail:
            legend: list[Line] = [[(f"{values} a bar", "muted")]] if values else []
            legend += trail_legend(frame.lanes)
        else:
            full = f"up to {top:,}" + (f" per {values}" if values else " individuals")
            legend = histogram_legend(frame.lanes, highlight, full)
        legend += sparkline_legend(frame) if has_sparklines else []
        title = (
            f"Population over {name}{f' = {meaning}' * bool(meaning)}{', newest on top' * is_trail}"
        )
        # The legend decides how many lanes have room, and the border says so.
        shown = data.lanes_within((self._box(grid, "", [], legend).height - 1) // FEWEST_ROWS)
        inside = self._box(grid, title, data.scroll_note(shown), legend)
        # Tall lanes get an empty row between them.
        spacing = inside.height // len(shown) >= SPACED_ROWS
        rows = max((inside.height - 1 + spacing) // len(shown), 2)
        plot_rows = rows - 1 - spacing
        self.trail_depth = GENERATIONS_A_ROW * plot_rows if is_trail else 0

        self._draw_names(inside, data, shown, rows)
        for place, index in enumerate(shown):
            lane = frame.lanes[index]
            plot = inside.window(gutter, place * rows + 1, room, plot_rows)
            if is_trail:
                draw_trail(plot, index, lane, axis, across)
            else:
                draw_histogram(plot, lane, axis, top, _highlight_in(data, index), across)
        labels = inside.window(gutter, len(shown) * rows - spacing, room + 1)
        axis.draw_labels(labels, 0)
        if has_sparklines:
            self._draw_sparklines(
                inside.window(gutter + axis.cells + 1, 0), data, shown, rows, plot_rows
            )

    def _draw_sparklines(
        self, grid: Grid, data: PaneData, shown: range, rows: int, plot_rows: int
    ) -> None:
        frame = data.frame
        axis = shared_axis(data.frame, plot_rows)
        self.columns = grid.width - axis.gutter
        for place, index in enumerate(shown):
            draw_sparkline(grid.window(0, place * rows + 1, height=plot_rows), frame, index, axis)
        name = (
            measure_title(frame.spec, frame.tracked).split()[-1].strip("()")
            if frame.tracked is None
            else measure_title(frame.spec, frame.tracked)
        )
        label = fitting_text(
            grid.width - 1, [f"{name}, {text}" for text in time_texts(frame)] + [name]
        )
        grid.put_right(grid.width, (len(shown) - 1) * rows + plot_rows + 1, label, "muted")

    @staticmethod
    def _draw_names(
        grid: Grid, data: PaneData, shown: range, rows: int, has_summaries: bool = True
    ) -> None:
        """Each lane's name, what it does, and how it stands in a column that all share."""
        lanes = data.frame.lanes
        names = {index: data.name(index) for index in shown}
        about = {i: summaries(lanes[i].spec) if has_summaries else [""] for i in shown}
        widest = max(width_of(names[i]) + len(about[i][0]) for i in shown) + 1
        longest = max(map(width_of, names.values()))
        for brevity in range(WORDINGS):
            standings = {index: standing(lanes[index], brevity) for index in shown}
            room = grid.width - max(map(width_of, standings.values())) - 1
            if room >= (widest + 3 if brevity < 2 and has_summaries else longest):
                break
        column = min(widest + (4 if has_summaries else 1), room + 1)
        for place, index in enumerate(shown):
            x = grid.put_phrases(0, place * rows, data.name(index, column - 1)) + 1
            grid.put(x, place * rows, fitting_text(column - x - 2, about[index]), "muted")
            grid.put_phrases(column, place * rows, standings[index])


def _above_selected(grid: Grid, data: PaneData) -> Grid:
    """Write the selected individual's values in the last rows, and return the rest."""
    if data.highlight is None or grid.height < SPACED_ROWS:
        return grid
    lane = data.frame.lanes[data.highlight.lane]
    row = data.highlight.row
    problem = lane.problem
    population = lane.population
    values = objectives_text(problem, population.objectives[row].tolist(), data.frame.spans)
    text = f"▲ {values}; {variables_text(problem, population, row)}"
    lines = wrap(
        text, grid.width - 2, max_lines=max(grid.height // 6, 1), placeholder=" … b shows all"
    )
    for y, line in enumerate(lines, start=grid.height - len(lines)):
        grid.put(1, y, line)
    return grid.window(0, 0, height=grid.height - len(lines))


def _highlight_in(data: PaneData, index: int) -> Highlight | None:
    return data.highlight if data.highlight and data.highlight.lane == index else None
