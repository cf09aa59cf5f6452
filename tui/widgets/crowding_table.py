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
from tui.widgets.grid import Grid, Line, joined
from tui.widgets.pane import Highlight, Pane, PaneData, draw_box, key_hint, legend_entry
from tui.widgets.row_table import RowTable

# The objectives' columns are f1, f2 and so on. "rule" stands for a lane's first criterion.
OTHER_SORTS = ("rank", "rule", "new")
NARROWEST_LANE = 14


class Column(NamedTuple):
    heading: str
    values: Numbers
    least_width: int
    is_score: bool = False
    spare: int = 0
    digits: int = 4

    @property
    def width(self) -> int:
        return self.least_width + self.spare

    def cell(self, row: int) -> str:
        value = self.values[row].item()
        if isinstance(value, bool):
            return self.heading * value
        return score(value) if self.is_score else fitted(value, self.least_width - 1, self.digits)


def columns_of(lane: LaneFrame) -> dict[str, Column]:
    population = lane.population
    problem = lane.problem
    headings = [objective.name[:8] for objective in problem.objectives]
    width = max(label_width(lane.spec), *map(len, headings)) + 1
    columns = {}
    for number, (heading, values) in enumerate(
        zip(headings, population.objectives.T, strict=True), 1
    ):
        name = f"f{number}"
        more = (
            0
            if problem.front.has_integers
            else digits_apart((np.fmin.reduce(values), np.fmax.reduce(values)))
        )
        columns[name] = Column(
            heading, values, width + (name == "f2") + max(more - 1, 0), digits=4 + more
        )
    columns["rank"] = Column("rank", population.ranks + 1, 5)
    for name, values in population.criteria.items():
        columns[name if "rule" in columns else "rule"] = Column(
            name, values, max(len(name), 7) + 1, is_score=True
        )
    if lane.measures.infeasible:
        columns["violation"] = Column("violation", population.violations, 10)
    return columns | {"new": Column("new", population.is_new, 4)}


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
        values = columns.get(self.sort_column, columns["rule"]).values.astype(float)
        return np.argsort(-values if self.descending else values, kind="stable")

    def selected_row(self, lane: LaneFrame) -> int:
        """The place in the lane's population of the individual under the cursor."""
        return int(self.order(lane)[min(self.cursor, len(lane.population.ranks) - 1)])

    def select(self, lane: LaneFrame, row: int) -> None:
        """The individual at this place in the lane's population."""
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
        place = sorts.index(self.sort_column if self.sort_column in sorts else "rule")
        self.sort_by(sorts[(place + 1) % len(sorts)])

    def cursor_moved(self) -> None:
        self.has_selection = True
        self.post_message(self.CursorMoved())

    def show(self, data: PaneData) -> None:
        self.row_count = len(data.frame.lanes[data.chosen].population.ranks)
        super().show(data)

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        lanes = data.frame.lanes
        highlight = data.highlight
        if self.is_full:
            shown = range(data.chosen, data.chosen + 1)
            keys = joined(
                [
                    key_hint("o", "sort", "sort"),
                    key_hint("b", "bits" if lanes[0].problem.bits else "variables", "bits"),
                ]
            )
            lane = lanes[data.chosen]
            text = variables_text(lane.problem, lane.population, self.selected_row(lane))
            legend: list[Line] = [
                [(textwrap.shorten(text, grid.width - 6, placeholder=" …"), "muted")]
            ]
            inside = draw_box(
                grid, "Every individual", [keys, keys[:2]], [*_working(data), *legend]
            )
        else:
            least = columns_of(lanes[0])["f1"].width + NARROWEST_LANE - 5
            shown = data.lanes_within((grid.width - 3) // least)
            titles = {lanes[index].population.criteria_title for index in shown}
            title = titles.pop() if len(titles) == 1 else "What each rule goes by"
            hints = [key_hint("t", text, "table") for text in ("full table, all measures", "more")]
            hint = _working(data) or [key_hint("↑↓", "select", "move(1)")]
            inside = draw_box(grid, title, hints, [*hint, data.scroll_note(shown)])
        width = (inside.width - 1) // len(shown)
        tables = {index: self._fitted(lanes[index], width) for index in shown}
        orders = {index: self.order(lanes[index]) for index in shown}
        # What the tour points at must be in view too, with its neighbours.
        if (
            highlight
            and highlight.lane in orders
            and (place := orders[highlight.lane].tolist().index(highlight.row)) != self.cursor
        ):
            self.centre_on(place)
        for place, index in enumerate(shown):
            inside.put_phrases(place * width, 0, data.name(index, width))
            inside.put_phrases(place * width, 1, self._heading(tables[index]))

        def row(number: int) -> Line:
            return [
                _entry(
                    tables[i],
                    int(orders[i][number]),
                    width,
                    highlight if highlight and highlight.lane == i else None,
                )
                if number < len(orders[i])
                else (" " * width, "text")
                for i in shown
            ]

        body = inside.window(0, 2)
        top = self.draw_rows(body, row)
        body.on_click(lambda x, y: f"pick({shown[min(x // width, len(shown) - 1)]}, {top + y})")

    def _fitted(self, lane: LaneFrame, width: int) -> dict[str, Column]:
        """As many columns as fit, the most telling first, spread over the width."""
        columns = columns_of(lane)
        ranks = ["rank"] * lane.problem.climbs
        objectives = numbered_names(len(lane.problem.objectives))
        first = objectives.pop(self.data.pair[0] if self.data else 0)
        wanted = [first, "rule", *objectives * self.is_full, *ranks]
        wanted += [name for name in columns if name not in (first, *objectives, *OTHER_SORTS)]
        wanted += [name for name in OTHER_SORTS if name not in wanted] * self.is_full
        while len(wanted) > 2 and sum(columns[name].width for name in wanted) > width:
            wanted.pop()
        spare = min(max(width - sum(columns[name].width for name in wanted), 0) // len(wanted), 4)
        return {n: c._replace(spare=spare) for n, c in columns.items() if n in wanted}

    def _heading(self, columns: dict[str, Column]) -> Line:
        mark = {self.sort_column: "↑↓"[self.descending]}
        return [
            (
                f"{mark.get(name, '') + column.heading:>{column.width}}",
                "muted",
                f"sort_by('{name}')",
            )
            for name, column in columns.items()
        ]


def _working(data: PaneData) -> list[Line]:
    """The sum behind the selected individual's crowding distance."""
    population = data.highlight and data.frame.lanes[data.highlight.lane].population
    if not (data.highlight and population and "crowding" in population.criteria):
        return []
    text = crowding_sum(data.frame.problem, population, data.highlight.row)
    return [legend_entry("▲", "strong", text)]


def _entry(
    columns: dict[str, Column], row: int, width: int, highlight: Highlight | None
) -> tuple[str, str]:
    text = "".join(f"{column.cell(row):>{column.width}}" for column in columns.values())
    text = text.ljust(width)[:width]
    if highlight and row in highlight.neighbours:
        return "△" + text[1:] if text[0] == " " else text, "strong"
    return text, "cursor" if highlight and row == highlight.row else "text"
