"""Individuals with their crowding distances: all lanes in brief, or the chosen one in full."""

import numpy as np
from textual.message import Message

from sim.arrays import Integers, Numbers
from sim.engine.snapshot import unpack_bits
from tui.playback.frames import LaneFrame
from tui.text.wording import decimal, short
from tui.widgets.grid import Grid, Line, joined
from tui.widgets.pane import Lit, Pane, Sight, draw_box, key_hint
from tui.widgets.row_table import RowTable

SORTS = ("f1", "f2", "rank", "crowding", "new")
NARROWEST_LANE = 14


def _column(lane: LaneFrame, name: str) -> Numbers:
    population = lane.population
    columns = population.f1, population.f2, population.ranks + 1, population.distances
    return (*columns, population.is_new)[SORTS.index(name)]


def _cell(lane: LaneFrame, name: str, row: int) -> str:
    value = _column(lane, name)[row].item()
    return (
        decimal(value) if name == "crowding" else "new" * value if name == "new" else short(value)
    )


class CrowdingTable(Pane, RowTable):
    HELP = (
        "Every individual, with its rank (1 is the best front) and its crowding distance in the "
        "population as it is now. New ones were born in the latest generation. Click a heading to "
        "sort by it."
    )

    class CursorMoved(Message):
        pass

    is_full = False
    # Nothing is selected until the user asks for it.
    has_selection = False
    sort_column = SORTS[0]
    descending = False

    def order(self, lane: LaneFrame) -> Integers:
        values = _column(lane, self.sort_column).astype(float)
        return np.argsort(-values if self.descending else values, kind="stable")

    def selected_row(self, lane: LaneFrame) -> int:
        """The place in the lane's population of the individual under the cursor."""
        return int(self.order(lane)[min(self.cursor, lane.settings.population - 1)])

    def sort_by(self, column: str, descending: bool = False) -> None:
        self.sort_column, self.descending = column, descending
        self.cursor_moved()

    def sort_by_next(self) -> None:
        self.sort_by(SORTS[(SORTS.index(self.sort_column) + 1) % len(SORTS)])

    def cursor_moved(self) -> None:
        self.has_selection = True
        self.post_message(self.CursorMoved())

    def show(self, sight: Sight) -> None:
        self.row_count = sight.frame.lanes[sight.chosen].settings.population
        super().show(sight)

    def draw_sight(self, grid: Grid, sight: Sight) -> None:
        lanes = sight.frame.lanes
        if self.is_full:
            shown, names = range(sight.chosen, sight.chosen + 1), list(SORTS)
            keys = [key_hint("o", "sort", "sort"), key_hint("b", "bits", "bits")]
            legend = [self._bits(lanes[sight.chosen], grid.width - 6)]
            inside = draw_box(grid, "Every individual", [joined(keys)], legend)
        else:
            shown = sight.lanes_within((grid.width - 3) // NARROWEST_LANE)
            has_ranks = lanes[0].settings.landscape.climbs and (grid.width - 3) // len(shown) >= 19
            names = ["f1", *["rank"] * has_ranks, "crowding"]
            keys = [key_hint("t", "full table, ε, hypervolume", "table")]
            legend = [key_hint("↑↓", "select", "move(1)"), sight.scroll_note(shown)]
            inside = draw_box(grid, "Crowding distances", keys, legend)
        width = (inside.width - 1) // len(shown)
        least = [9 if name == "crowding" else 5 for name in names]
        spare = min(max(width - sum(least), 0) // len(names), 4)
        widths = {name: cells + spare for name, cells in zip(names, least, strict=True)}
        orders = {index: self.order(lanes[index]) for index in shown}
        if sight.lit and sight.lit.lane in orders:
            self._follow(orders[sight.lit.lane].tolist().index(sight.lit.row))

        for place, index in enumerate(shown):
            inside.put_phrases(place * width, 0, sight.name(index, width))
            inside.put_phrases(place * width, 1, self._heading(widths))

        def row(number: int) -> Line:
            return [
                self._entry(lanes[i], orders[i], number, widths, width, sight.lit, i) for i in shown
            ]

        body = inside.window(0, 2)
        top = self.draw_rows(body, row)
        body.on_click(lambda x, y: f"pick({shown[min(x // width, len(shown) - 1)]}, {top + y})")

    def _follow(self, place: int) -> None:
        """What the tour points at must be in view too, with its neighbours."""
        if place != self.cursor:
            self.centre_on(place)

    def _heading(self, widths: dict[str, int]) -> Line:
        mark = {self.sort_column: "↑↓"[self.descending]}
        return [
            (f"{mark.get(name, '') + name:>{width}}", "muted", f"sort_by('{name}')")
            for name, width in widths.items()
        ]

    @staticmethod
    def _entry(
        lane: LaneFrame,
        order: Integers,
        number: int,
        widths: dict[str, int],
        width: int,
        lit: Lit | None,
        index: int,
    ) -> tuple[str, str]:
        if number >= len(order):
            return " " * width, "text"
        row = int(order[number])
        text = "".join(f"{_cell(lane, name, row):>{cells}}" for name, cells in widths.items())
        if lit and lit.lane == index and row == lit.row:
            return f"{text:<{width}}", "cursor"
        if lit and lit.lane == index and row in lit.neighbours:
            return f"{'△' + text[1:] if text[0] == ' ' else text:<{width}}", "strong"
        return f"{text:<{width}}", "text"

    def _bits(self, lane: LaneFrame, width: int) -> Line:
        bits, room = lane.settings.bits, width - len("bits ")
        head = unpack_bits(lane.population.genome_heads[self.selected_row(lane)], bits)[:room]
        text = "".join(map(str, head.astype(int)))
        return [(f"bits {text if len(text) == bits else text[:-1] + '…'}", "muted")]
