"""A scrolling table that formats only the rows in view, so that its length costs nothing."""

from collections.abc import Callable

from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line

WHEEL_ROWS = 3


class RowTable(Canvas):
    cursor = 0
    row_count = 0
    page = 1
    _top = 0

    def cursor_moved(self) -> None:
        self.redraw()

    def move_cursor(self, index: int) -> None:
        last_row = max(self.row_count - 1, 0)
        self.cursor = min(max(index, 0), last_row)
        self.cursor_moved()

    def centre_on(self, index: int) -> None:
        self.cursor = index
        self._top = index - self.page // 2

    def scroll_rows(self, rows: int) -> None:
        self._top += rows
        self.move_cursor(self.cursor + rows)

    def draw_rows(self, grid: Grid, row: Callable[[int], Line]) -> int:
        """Fill the grid with the rows around the cursor and a scroll bar. Return the first."""
        grid.on_click(lambda _, direction: self.scroll_rows(WHEEL_ROWS * direction), "wheel")
        self.page = max(grid.height, 1)
        self.cursor = min(self.cursor, self.row_count - 1)
        self._scroll_to_cursor()
        end = min(self._top + self.page, self.row_count)
        for y, index in enumerate(range(self._top, end)):
            grid.put_phrases(0, y, row(index))
        if self.row_count > self.page and grid.height:
            draw_scroll_bar(grid, self._top, self.row_count)
        return self._top

    def _scroll_to_cursor(self) -> None:
        min_top = self.cursor - self.page + 1
        max_top = min(self.cursor, self.row_count - self.page)
        top = min(max(self._top, min_top), max_top)
        self._top = max(top, 0)


def draw_scroll_bar(grid: Grid, top: int, row_count: int) -> None:
    """Draw it in the last column. There must be more rows than the grid has."""
    share_scrolled = top / (row_count - grid.height)
    thumb = round(share_scrolled * (grid.height - 1))
    x = grid.width - 1
    for y in range(grid.height):
        if y == thumb:
            grid.put(x, y, "┃", "muted")
        else:
            grid.put(x, y, "│", "faint")
