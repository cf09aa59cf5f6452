"""Every individual of a lane, with its crowding distance."""

import numpy as np
from textual import events
from textual.message import Message

from sim.engine.snapshot import Population, unpack_bits
from tui.text.wording import decimal
from tui.widgets.canvas import Grid
from tui.widgets.row_table import RowTable

COLUMNS = {"f1": "f1", "f2": "f2", "rank": "ranks", "crowding": "distances", "new": "is_new"}


class CrowdingTable(RowTable):
    HELP = (
        "Every individual, with its rank (1 is the best front) and its crowding distance in the "
        "population as it is now. New ones were born in the latest generation. Click a heading to "
        "sort by it."
    )
    FOOT_ROWS = 1

    class CursorMoved(Message):
        pass

    sort_column = 0
    descending = False
    _population: Population | None = None
    _bits = 0

    @property
    def selected_row(self) -> int:
        """The selected individual's place in the population."""
        return int(self._order[min(self.cursor, self.row_count - 1)])

    def show(self, population: Population, bits: int) -> None:
        self._population, self._bits, self.row_count = population, bits, len(population.f1)
        values = getattr(population, list(COLUMNS.values())[self.sort_column]).astype(float)
        self._order = np.argsort(-values if self.descending else values, kind="stable")
        self.redraw()

    def sort_by(self, column: int, descending: bool = False) -> None:
        self.sort_column, self.descending = column % len(COLUMNS), descending
        self.cursor_moved()

    def cursor_moved(self) -> None:
        self.post_message(self.CursorMoved())

    def on_click(self, event: events.Click) -> None:
        if event.y == 0:
            column = int(np.searchsorted(np.cumsum(self._widths()), event.x, side="right"))
            if column < len(COLUMNS):
                self.sort_by(column, column == self.sort_column and not self.descending)

    def _widths(self) -> list[int]:
        spare = min(max(self.size.width - 37, 0) // 5, 4)
        return [width + spare for width in (6, 7, 7, 11, 5)]

    def _aligned(self, *cells: object) -> str:
        return "".join(
            f"{cell:>{width}}" for cell, width in zip(cells, self._widths(), strict=True)
        )

    def heading(self) -> str:
        names = list(COLUMNS)
        names[self.sort_column] = "↑↓"[self.descending] + names[self.sort_column]
        return self._aligned(*names)

    def row(self, index: int) -> tuple[str, str]:
        population, row = self._population, self._order[index]
        assert population is not None
        distance, new = decimal(population.distances[row]), "new" if population.is_new[row] else ""
        f1, f2, rank = population.f1[row], population.f2[row], population.ranks[row] + 1
        return self._aligned(f1, f2, rank, distance, new), "text"

    def draw(self, grid: Grid) -> None:
        super().draw(grid)
        if self._population is None or not self.shows_cursor:
            return
        head = unpack_bits(self._population.genome_heads[self.selected_row], self._bits)
        text, room = "".join(map(str, head.astype(int))), min(grid.width - len("bits "), len(head))
        if self._bits > room:
            text = text[: room - len("… b: all")] + "… b: all"
        grid.put(0, grid.height - 1, f"bits {text}", "muted")
