"""A scrolling table that formats only the rows in view, so that its length costs nothing."""

from collections.abc import Callable

from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line


class RowTable(Canvas):
    cursor = 0
    row_count = 0
    page = 1
    _top = 0

    def cursor_moved(self) -> None:
        self.redraw()

    def move_cursor(self, index: int) -> None:
        self.cursor = min(max(index, 0), max(self.row_count - 1, 0))
        self.cursor_moved()

    def centre_on(self, index: int) -> None:
        self.cursor, self._top = index, index - self.page // 2

    def on_mouse_scroll_down(self) -> None:
        self.scroll_rows(3)

    def on_mouse_scroll_up(self) -> None:
        self.scroll_rows(-3)

    def scroll_rows(self, rows: int) -> None:
        self._top += rows
        self.move_cursor(self.cursor + rows)

    def draw_rows(self, grid: Grid, row: Callable[[int], Line]) -> int:
        """Fill the grid with the rows around the cursor and a scroll bar. Return the first."""
        self.page = page = max(grid.height, 1)
        self.cursor = min(self.cursor, self.row_count - 1)
        top = min(max(self._top, self.cursor - page + 1), self.cursor, self.row_count - page)
        self._top = top = max(top, 0)
        for y, index in enumerate(range(top, min(top + page, self.row_count))):
            grid.put_phrases(0, y, row(index))
        if self.row_count > page:
            thumb = round(top / (self.row_count - page) * (page - 1))
            for y in range(page):
                grid.put(grid.width - 1, y, *(("┃", "muted") if y == thumb else ("│", "faint")))
        return top
