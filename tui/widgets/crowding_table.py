"""Individuals with what their rule goes by: all lanes in brief, or the chosen one in full."""

import textwrap
from typing import NamedTuple

import numpy as np
from textual.message import Message

from sim.arrays import Integers, Numbers
from sim.problems.spec import numbered_names
from tui.playback.frames import LaneFrame
from tui.text.individuals import crowding_sum, variables_text
from tui.text.judging import label_width
from tui.text.wording import digits_apart, fitted, score
from tui.widgets.grid import Grid, Line, Phrase
from tui.widgets.pane import Highlight, Pane, PaneData, draw_box, legend_entry
from tui.widgets.row_table import RowTable

# The objectives' columns are f1, f2 and so on. "rule" stands for a lane's first criterion.
OTHER_SORTS = ("rank", "rule", "new")
MIN_LANE_WIDTH = 14
MAX_SPARE_CELLS = 4


class Column(NamedTuple):
    heading: str
    values: Numbers
    min_width: int
    is_score: bool = False
    spare: int = 0
    digits: int = 4

    @property
    def width(self) -> int:
        return self.min_width + self.spare

    def cell(self, row: int) -> str:
        value = self.values[row].item()
        if isinstance(value, bool):
            return self.heading if value else ""
        if self.is_score:
            return score(value)
        return fitted(value, self.min_width - 1, self.digits)


def columns_of(lane: LaneFrame) -> dict[str, Column]:
    """Return all of a lane's columns, by the names that the table is sorted by."""
    population = lane.population
    columns = _objective_columns(lane)
    columns["rank"] = Column("rank", population.ranks + 1, min_width=5)
    for heading, values in population.criteria.items():
        name = heading if "rule" in columns else "rule"
        columns[name] = Column(heading, values, min_width=max(len(heading), 7) + 1, is_score=True)
    if lane.measures.infeasible:
        columns["violation"] = Column("violation", population.violations, min_width=10)
    columns["new"] = Column("new", population.is_new, min_width=4)
    return columns


def _objective_columns(lane: LaneFrame) -> dict[str, Column]:
    headings = [objective.name[:8] for objective in lane.problem.objectives]
    base_width = max(label_width(lane.spec), *map(len, headings)) + 1
    columns = {}
    for index, heading in enumerate(headings):
        name = f"f{index + 1}"
        values = lane.population.objectives[:, index]
        extra_digits = 0
        if not lane.problem.front.is_integer_line:
            extra_digits = digits_apart((np.fmin.reduce(values), np.fmax.reduce(values)))
        width = base_width + max(extra_digits - 1, 0)
        if name == "f2":
            width += 1
        columns[name] = Column(heading, values, min_width=width, digits=4 + extra_digits)
    return columns


class CrowdingTable(Pane, RowTable):
    HELP = (
        "Every individual, with its rank (1 is the best front) and what its lane's rule goes by, "
        "in the population as it is now. New ones were born in the latest generation. Click a "
        "heading to sort by it."
    )

    class CursorMoved(Message):
        pass

    is_full = False
    # Nothing is selected until the user asks for it.
    has_selection = False
    sort_column = "f1"
    descending = False

    def order(self, lane: LaneFrame) -> Integers:
        columns = columns_of(lane)
        column = columns.get(self.sort_column, columns["rule"])
        values = column.values.astype(float)
        return np.argsort(-values if self.descending else values, kind="stable")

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
        if self.is_full:
            shown = range(data.chosen, data.chosen + 1)
            inside = self._draw_full_box(grid, data)
        else:
            min_width = columns_of(data.frame.lanes[0])["f1"].width + MIN_LANE_WIDTH - 5
            shown = data.lanes_within((grid.width - 3) // min_width)
            inside = _draw_brief_box(grid, data, shown)
        self._draw_lanes(inside, data, shown)

    def _draw_full_box(self, grid: Grid, data: PaneData) -> Grid:
        lane = data.frame.lanes[data.chosen]
        variables = variables_text(lane.problem, lane.population, self.selected_row(lane))
        variables = textwrap.shorten(variables, grid.width - 6, placeholder=" …")
        inside = draw_box(grid, "Every individual", legend=[[(variables, "muted", "bits")]])
        if not (working := _crowding_legend(data)):
            return inside
        inside.window(2, inside.height - 1).put_line(0, working[0])
        return inside.window(0, 0, height=inside.height - 1)

    def _draw_lanes(self, grid: Grid, data: PaneData, shown: range) -> None:
        lanes = data.frame.lanes
        width = (grid.width - 1) // len(shown)
        tables = {index: self._fitted(lanes[index], width) for index in shown}
        orders = {index: self.order(lanes[index]) for index in shown}
        # What the tour points at must be in view too, with its neighbours.
        if data.highlight and data.highlight.lane in shown:
            position = orders[data.highlight.lane].tolist().index(data.highlight.row)
            if position != self.cursor:
                self.centre_on(position)
        for place, index in enumerate(shown):
            grid.put_phrases(place * width, 0, data.name(index, width))
            grid.put_phrases(place * width, 1, self._heading(tables[index]))

        def line_at(position: int) -> Line:
            line: Line = []
            for index in shown:
                if position < len(orders[index]):
                    row = int(orders[index][position])
                    line.append(_entry(tables[index], row, width, data.highlight_in(index)))
                else:
                    line.append((" " * width, "text"))
            return line

        body = grid.window(0, 2)
        top = self.draw_rows(body, line_at)

        def pick(x: int, y: int) -> str:
            place = min(x // width, len(shown) - 1)
            return f"pick({shown[place]}, {top + y})"

        body.on_click(pick)

    def _fitted(self, lane: LaneFrame, width: int) -> dict[str, Column]:
        """Return as many columns as fit, spread over the width."""
        columns = columns_of(lane)
        wanted = self._wanted_names(lane, columns)

        def cells_left() -> int:
            return width - sum(columns[name].width for name in wanted)

        while len(wanted) > 2 and cells_left() < 0:
            wanted.pop()
        spare = min(max(cells_left(), 0) // len(wanted), MAX_SPARE_CELLS)
        return {
            name: column._replace(spare=spare) for name, column in columns.items() if name in wanted
        }

    def _wanted_names(self, lane: LaneFrame, columns: dict[str, Column]) -> list[str]:
        """Return the names of the columns worth showing, the most telling first."""
        objectives = numbered_names(len(lane.problem.objectives))
        across = self.data.pair[0] if self.data else 0
        wanted = [objectives[across], "rule"]
        if self.is_full:
            wanted += [name for name in objectives if name not in wanted]
        if lane.problem.climbs:
            wanted.append("rank")
        wanted += [name for name in columns if name not in objectives and name not in OTHER_SORTS]
        if self.is_full:
            wanted += [name for name in OTHER_SORTS if name not in wanted]
        return wanted

    def _heading(self, columns: dict[str, Column]) -> Line:
        arrow = "↓" if self.descending else "↑"
        line: Line = []
        for name, column in columns.items():
            text = arrow + column.heading if name == self.sort_column else column.heading
            line.append((text.rjust(column.width), "muted", f"sort_by('{name}')"))
        return line


def _draw_brief_box(grid: Grid, data: PaneData, shown: range) -> Grid:
    titles = {data.frame.lanes[index].population.criteria_title for index in shown}
    title = titles.pop() if len(titles) == 1 else "What each rule goes by"
    return draw_box(grid, title, [data.scroll_note(shown)], _crowding_legend(data))


def _crowding_legend(data: PaneData) -> list[Line]:
    """Return the sum behind the selected individual's crowding distance, if it has one."""
    if data.highlight is None:
        return []
    population = data.frame.lanes[data.highlight.lane].population
    if "crowding" not in population.criteria:
        return []
    text = crowding_sum(data.frame.problem, population, data.highlight.row)
    return [legend_entry("▲", "strong", text)]


def _entry(columns: dict[str, Column], row: int, width: int, highlight: Highlight | None) -> Phrase:
    text = "".join(column.cell(row).rjust(column.width) for column in columns.values())
    text = text.ljust(width)[:width]
    if highlight and row in highlight.neighbours:
        if text.startswith(" "):
            text = "△" + text[1:]
        return text, "strong"
    if highlight and row == highlight.row:
        return text, "cursor"
    return text, "text"
