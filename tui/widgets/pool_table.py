"""A selection's pool, with the values that its rule goes by."""

from collections.abc import Iterable

import numpy as np

from sim.selection.trace import Step, Trace
from tui.text.wording import digits_apart, fitted, score
from tui.widgets.grid import Grid, Line
from tui.widgets.row_table import RowTable


class PoolTable(RowTable):
    _trace: Trace | None = None

    def show(self, trace: Trace, step: Step, names: list[str] | None, focus: int) -> None:
        """Rows are sorted by rank and f1, and labelled with `names` if there are any."""
        if trace is not self._trace:
            self._digits = (
                0
                if names or trace.points.dtype.kind != "f"
                else digits_apart(trace.points[:, 0].tolist())
            )
            self._name_width = 6 + self._digits
            self._order = np.lexsort((trace.points[:, 0], trace.ranks))
        self._trace = trace
        self._step = step
        self._names = names
        self.row_count = len(trace.points)
        self.centre_on(int(np.flatnonzero(self._order == focus)[0]))
        self.redraw()

    def _aligned(self, mark: str, name: str, rank: str, values: Iterable[str]) -> str:
        cells = [
            f"{mark}{name:>{self._name_width}}",
            f"{rank:>5}",
            *(f"{value:>8}" for value in values),
            " ",
        ]
        spare = max(self.size.width - sum(map(len, cells)) - len("removed") - 3, 0)
        return (" " * min(spare // (len(cells) - 1), 3)).join(cells)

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
        step = self._step
        row = int(self._order[index])
        assert trace is not None
        mark = "▒" if trace.is_offspring[row] else "█"
        values = [score(column[row]) for column in step.columns.values()]
        note = ""
        ink = "text"
        if step.latest and row == step.latest.row:
            mark = "×"
            note = "removed"
            ink = "alert"
        elif not step.present[row]:
            mark = "×"
            values[-1] = "gone"
            ink = "muted"
        elif row == step.rival:
            mark = "△"
            note = "too near"
            ink = "strong"
        elif row == step.next_row:
            mark = "▼"
            note = "↑ next" if step.changed[row] else "next"
            ink = "strong"
        elif step.changed[row]:
            note = "↑ grew"
            ink = "strong"
        name = (
            self._names[row]
            if self._names
            else fitted(trace.points[row, 0].item(), self._name_width, 4 + self._digits)
        )
        return [(self._aligned(mark, name, str(trace.ranks[row] + 1), values) + note, ink)]
