"""A selection's pool, with the values that its rule goes by."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sim.reports.wording import digits_apart, fitted, score
from sim.selection.trace import Step, Trace
from tui.widgets.grid import Grid, Line
from tui.widgets.row_table import RowTable


class _Look(NamedTuple):
    """How a row shows what has become of its individual."""

    mark: str
    ink: str
    note: str = ""


_REMOVED_NOW = _Look("×", "alert", "removed")
_GONE = _Look("×", "muted")


def _look_of(trace: Trace, step: Step, row: int) -> _Look:
    if step.latest and row == step.latest.row:
        return _REMOVED_NOW
    if not step.present[row]:
        return _GONE
    if row == step.rival:
        return _Look("△", "strong", "too near")
    if row == step.next_row:
        return _Look("▼", "strong", "↑ next" if step.changed[row] else "next")
    mark = "▒" if trace.is_offspring[row] else "█"
    if step.changed[row]:
        return _Look(mark, "strong", "↑ grew")
    return _Look(mark, "text")


class PoolTable(RowTable):
    _trace: Trace | None = None

    def show(self, trace: Trace, step: Step, names: list[str] | None, focus: int) -> None:
        """Show the rows by rank and f1, labelled with `names` if there are any."""
        if trace is not self._trace:
            f1 = trace.points[:, 0]
            shows_reals = not names and f1.dtype.kind == "f"
            self._extra_digits = digits_apart(f1.tolist()) if shows_reals else 0
            self._name_width = 6 + self._extra_digits
            self._order = np.lexsort((f1, trace.ranks))
        self._trace = trace
        self._step = step
        self._names = names
        self.row_count = len(trace.points)
        self.centre_on(int(np.flatnonzero(self._order == focus)[0]))
        self.redraw()

    def on_resize(self) -> None:
        self.page = max(self.size.height - 1, 1)
        self.centre_on(self.cursor)

    def draw(self, grid: Grid) -> None:
        if self._trace:
            problem = self._trace.problem
            name = problem.objectives[0].name[: self._name_width] if problem else "line"
            grid.put(0, 0, self._aligned(" ", name, "rank", self._step.columns), "muted")
            self.draw_rows(grid.window(0, 1), self._row)

    def _row(self, index: int) -> Line:
        trace = self._trace
        assert trace is not None
        row = int(self._order[index])
        look = _look_of(trace, self._step, row)
        values = [score(column[row]) for column in self._step.columns.values()]
        if look is _GONE:
            values[-1] = "gone"
        rank = str(trace.ranks[row] + 1)
        text = self._aligned(look.mark, self._name_of(trace, row), rank, values)
        return [(text + look.note, look.ink)]

    def _name_of(self, trace: Trace, row: int) -> str:
        if self._names:
            return self._names[row]
        return fitted(trace.points[row, 0].item(), self._name_width, 4 + self._extra_digits)

    def _aligned(self, mark: str, name: str, rank: str, values: Iterable[str]) -> str:
        """Spread the cells over the width, and leave room for the longest note."""
        cells = [mark + name.rjust(self._name_width), rank.rjust(5)]
        cells += [value.rjust(8) for value in values]
        cells.append(" ")
        used = sum(map(len, cells)) + len(_REMOVED_NOW.note) + 3
        spare = max(self.size.width - used, 0)
        spacing = min(spare // (len(cells) - 1), 3)
        return (" " * spacing).join(cells)
