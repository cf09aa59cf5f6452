"""A selection's pool, with initial and current crowding distances side by side."""

import numpy as np

from sim.selection.trace import Step, Trace
from tui.text.wording import decimal, short
from tui.widgets.grid import Grid, Line
from tui.widgets.row_table import RowTable


class PoolTable(RowTable):
    _trace: Trace | None = None

    def show(self, trace: Trace, step: Step, names: list[str] | None) -> None:
        """Rows are sorted by rank and f1, and labelled with `names` if there are any."""
        if trace is not self._trace:
            self._order = np.lexsort((trace.points[:, 0], trace.ranks))
        self._trace, self._step, self._names, self.row_count = trace, step, names, len(trace.points)
        self.centre_on(int(np.flatnonzero(self._order == step.focus)[0]))
        self.redraw()

    def _aligned(self, mark: str, name: str, rank: str, initial: str, current: str) -> str:
        spare = " " * min(max(self.size.width - 39, 0) // 4, 3)
        return spare.join((f"{mark}{name:>6}", f"{rank:>5}", f"{initial:>8}", f"{current:>8}", " "))

    def on_resize(self) -> None:
        self.page = max(self.size.height - 1, 1)
        self.centre_on(self.cursor)

    def draw(self, grid: Grid) -> None:
        if self._trace:
            name = "line" if self._names else "f1"
            grid.put(0, 0, self._aligned(" ", name, "rank", "initial", "current"), "muted")
            self.draw_rows(grid.window(0, 1), self._row)

    def _row(self, index: int) -> Line:
        trace, step, row = self._trace, self._step, int(self._order[index])
        assert trace is not None
        mark = "▒" if trace.is_offspring[row] else "█"
        current, note, ink = decimal(step.distances[row]), "", "text"
        if step.latest and row == step.latest.row:
            mark, current, note, ink = (
                "×",
                decimal(step.latest.current_distance),
                "removed",
                "alert",
            )
        elif not step.present[row]:
            mark, current, ink = "×", "gone", "muted"
        elif row == step.next_row:
            mark, note, ink = "▼", "↑ next" if step.changed[row] else "next", "strong"
        elif step.changed[row]:
            note, ink = "↑ grew", "strong"
        name = self._names[row] if self._names else short(trace.points[row, 0].item())
        rank, initial = str(trace.ranks[row] + 1), decimal(trace.initial_distances[row])
        return [(self._aligned(mark, name, rank, initial, current) + note, ink)]
