"""Individuals with what their rule goes by: all lanes in brief, or the chosen one in full."""

import textwrap
from collections.abc import Callable

import numpy as np
from textual.message import Message

from sim.arrays import Integers
from sim.problems.spec import numbered_names
from sim.reports.wording import decimal, within
from tui.playback.frames import LaneFrame
from tui.playback.scene import OTHER_SORTS
from tui.text.individuals import crowding_sum, neighbours_of_copy, variables_text
from tui.widgets.box import TITLE_MARGINS, draw_box, keyed_title
from tui.widgets.brief_table import BriefTable
from tui.widgets.grid import Grid, Line, fitting, fitting_text
from tui.widgets.lane_labels import name_line
from tui.widgets.layout import BORDERS
from tui.widgets.pane import Highlight, Pane, PaneData
from tui.widgets.row_table import RowTable
from tui.widgets.table_columns import Column, columns_of

HEADING_ROWS = 2
ROWS_FOR_HEADINGS = 6
MAX_SPARE_CELLS = 4


class CrowdingTable(Pane, RowTable):
    HELP = (
        "What each lane's rule goes by, in the population as it is now. The most crowded come "
        "first, and within a front the smallest would be the first to go. Each bar is as long as "
        "its value, so an even lane has bars of one length. The dots stand for the rows in "
        "between. The ends of a front are left out until ↑ or ↓ selects a row. t shows every "
        "individual with its rank, where 1 is the best front. New ones were born in the latest "
        "generation. Click a heading to sort by it."
    )

    class CursorMoved(Message):
        pass

    # Nothing is selected until the user asks for it.
    has_selection = False
    sort_column = "rule"
    descending = False

    @property
    def _is_most_crowded_first(self) -> bool:
        return self.sort_column == "rule" and not self.descending

    def order(self, lane: LaneFrame) -> Integers:
        if self.sort_column == "rule":
            values, *_ = lane.population.criteria.values()
        else:
            columns = columns_of(lane)
            values = columns.get(self.sort_column, columns["rule"]).values
        # Rounding errors must not shuffle equals, which stand by f1.
        keys = values.astype(np.float32 if self.sort_column == "rule" else float)
        return np.lexsort((lane.population.f1, -keys if self.descending else keys))

    def selected_row(self, lane: LaneFrame) -> int:
        """Return the place in the lane's population of the individual under the cursor."""
        last = len(lane.population.ranks) - 1
        return int(self.order(lane)[min(self.cursor, last)])

    def select(self, lane: LaneFrame, row: int) -> None:
        """Select the individual at this place in the lane's population."""
        self.centre_on(self.order(lane).tolist().index(row))
        self.cursor_moved()

    def reset(self) -> None:
        self.has_selection = False
        self.centre_on(0)

    def sort_by(self, column: str, descending: bool = False) -> None:
        self.sort_column = column
        self.descending = descending
        self.cursor_moved()

    def sort_by_next(self) -> None:
        count = len(self.data.frame.spans) if self.data else 2
        sorts = [*numbered_names(count), *OTHER_SORTS]
        current = self.sort_column if self.sort_column in sorts else "rule"
        following = (sorts.index(current) + 1) % len(sorts)
        self.sort_by(sorts[following])

    def cursor_moved(self) -> None:
        self.has_selection = True
        self.post_message(self.CursorMoved())

    def show(self, data: PaneData) -> None:
        self.row_count = len(data.frame.lanes[data.chosen].population.ranks)
        super().show(data)

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        if data.has_details:
            self._draw_in_full(grid, data)
        else:
            self._draw_in_brief(grid, data)

    def _arrow_of(self, name: str) -> str:
        if name != self.sort_column:
            return ""
        return "↓" if self.descending else "↑"

    def _draw_scrolling(
        self, grid: Grid, data: PaneData, order: Integers, line_at: Callable[[int], Line]
    ) -> int:
        """Draw the rows around the cursor, and return the position of the first."""
        # What the tour points at must be in view too.
        if highlight := data.highlight_in(data.chosen):
            position = order.tolist().index(highlight.row)
            if position != self.cursor:
                self.centre_on(position)
        return self.draw_rows(grid, line_at)

    # All lanes, with a bar for each value.

    def _draw_in_brief(self, grid: Grid, data: PaneData) -> None:
        is_folded = data.highlight is None and self._is_most_crowded_first
        table = BriefTable(data, grid.width - BORDERS)
        title = fitting_text(grid.width - TITLE_MARGINS, _titles(data, table.shown))
        legend = [data.scroll_note(table.shown), self._order_note(data, table.shown)]
        inside = draw_box(grid, keyed_title(title, "t", "table"), legend=legend)
        inside = _above_sum(inside, data)
        # In a low pane, the title has to do for the heading of the values.
        heading_rows = HEADING_ROWS if inside.height >= ROWS_FOR_HEADINGS else 1
        table.draw_headings(inside, with_columns=heading_rows == HEADING_ROWS)

        body = inside.window(0, heading_rows)
        orders = {index: self.order(data.frame.lanes[index]) for index in table.shown}
        if is_folded:
            self.page = max(body.height, 1)
            body.on_click(lambda _, direction: self.scroll_rows(0), "wheel")
            positions = table.draw_folded(body, orders)
        else:
            # The scroll bar runs in the border.
            with_border = grid.window(1, 1 + heading_rows, height=body.height)
            top = self._draw_scrolling(
                with_border,
                data,
                orders[data.chosen],
                lambda position: table.line(orders, position),
            )
            positions = {index: list(range(top, top + body.height)) for index in table.shown}

        def pick(x: int, y: int) -> str | None:
            index = table.lane_at(x)
            position = positions[index][y] if y < len(positions[index]) else None
            return None if position is None else f"pick({index}, {position})"

        body.on_click(pick)

    def _order_note(self, data: PaneData, shown: range) -> Line:
        if not self._is_most_crowded_first:
            columns = columns_of(data.frame.lanes[data.chosen])
            heading = columns.get(self.sort_column, columns["rule"]).heading
            return [(f"sorted by {heading} {self._arrow_of(self.sort_column)}", "muted")]
        lanes = [data.frame.lanes[index] for index in shown]
        if any(lane.spec.variant.user_form in ("select", "both") for lane in lanes):
            return [("smallest first", "muted")]
        if any(lane.population.ranks.any() for lane in lanes):
            return [("worst rank is removed first", "muted")]
        return [("smallest is removed first", "muted")]

    # The chosen lane, with all its columns.

    def _draw_in_full(self, grid: Grid, data: PaneData) -> None:
        index = data.chosen
        lane = data.frame.lanes[index]
        variables = variables_text(lane.problem, lane.population, self.selected_row(lane))
        variables = textwrap.shorten(variables, grid.width - 6, placeholder=" …")
        title = keyed_title("Every individual", "t", "table")
        inside = _above_sum(draw_box(grid, title, legend=[[(variables, "muted", "bits")]]), data)
        width = inside.width - 1
        columns = _fitted(lane, data.pair[0], width)
        inside.put_phrases(0, 0, name_line(data, index, width))
        headings: Line = [
            (
                (self._arrow_of(name) + column.heading).rjust(column.width),
                "muted",
                f"sort_by('{name}')",
            )
            for name, column in columns.items()
        ]
        inside.put_phrases(0, 1, headings)

        order = self.order(lane)
        body = inside.window(0, HEADING_ROWS)
        top = self._draw_scrolling(
            body, data, order, lambda at: _entry(columns, int(order[at]), data.highlight_in(index))
        )
        body.on_click(lambda _, y: f"pick({index}, {top + y})")


def _titles(data: PaneData, shown: range) -> list[str]:
    titles = {data.frame.lanes[index].population.criteria_title for index in shown}
    if len(titles) > 1:
        return ["What each rule goes by", "Rules' values"]
    title = titles.pop()
    return [title, title.partition(",")[0], title.split()[0]]


def _above_sum(grid: Grid, data: PaneData) -> Grid:
    """Write how the selected individual's crowding distance comes about, and return the rest."""
    if data.highlight is None:
        return grid
    lane = data.frame.lanes[data.highlight.lane]
    if "crowding" not in lane.population.criteria:
        return grid
    row = data.highlight.row
    working = crowding_sum(lane.problem, lane.population, row)
    lines = textwrap.wrap(working, grid.width - 1)
    if len(lines) > max(grid.height // 4, 2):
        lines = [f"crowding {decimal(lane.population.distances[row])}"]
    options = [_places(data, data.highlight), []]
    if of_copy := neighbours_of_copy(lane.problem, lane.population, row):
        options.insert(0, [(of_copy, "text")])
    places = fitting(grid.width - 1, options)
    rows: list[Line] = [places] if places and grid.height > HEADING_ROWS + 3 else []
    rows += [[(line, "strong")] for line in lines]
    top = grid.height - len(rows)
    for y, line in enumerate(rows, start=top):
        grid.put_phrases(1, y, line)
    return grid.window(0, 0, height=top)


def _places(data: PaneData, highlight: Highlight) -> Line:
    """Say where along f1 the selected individual and its neighbours stand."""
    population = data.frame.lanes[highlight.lane].population
    if not highlight.neighbours or population.violations[highlight.row]:
        return []
    rows = sorted([highlight.row, *highlight.neighbours], key=lambda row: (population.f1[row], row))
    line: Line = []
    for row in rows:
        mark = "▲" if row == highlight.row else "△"
        place = within(population.f1[row], data.frame.spans[0].extent)
        line += [(f" {mark} " if line else f"{mark} ", "strong"), (place, "text")]
    return line


def _fitted(lane: LaneFrame, across: int, width: int) -> dict[str, Column]:
    """Return as many columns as fit, the most telling first, spread over the width."""
    columns = columns_of(lane)
    objectives = numbered_names(len(lane.problem.objectives))
    further = [name for name in columns if name not in objectives and name not in OTHER_SORTS]
    rank = ["rank"] if lane.problem.starts_off_front else []
    wanted = [objectives[across], "rule", *objectives, *rank, *further, *OTHER_SORTS]
    wanted = list(dict.fromkeys(wanted))

    def cells_left() -> int:
        return width - sum(columns[name].width for name in wanted)

    while len(wanted) > 2 and cells_left() < 0:
        wanted.pop()
    spare = min(max(cells_left(), 0) // len(wanted), MAX_SPARE_CELLS)
    return {name: each._replace(spare=spare) for name, each in columns.items() if name in wanted}


def _entry(columns: dict[str, Column], row: int, highlight: Highlight | None) -> Line:
    text = "".join(column.cell(row).rjust(column.width) for column in columns.values())
    if highlight and row in highlight.neighbours:
        return [("△" + text[1:], "strong")]
    if highlight and row == highlight.row:
        return [(text, "cursor")]
    return [(text, "text")]
