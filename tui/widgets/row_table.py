"""A scrolling table that formats only the rows in view, so that its length costs nothing."""

from textual import events

from tui.widgets.canvas import Canvas, Grid


class RowTable(Canvas):
    """A heading, rows with a cursor, and `FOOT_ROWS` lines for the subclass."""

    FOOT_ROWS = 0

    cursor = 0
    row_count = 0
    shows_cursor = False
    _top = 0

    def heading(self) -> str:
        raise NotImplementedError

    def row(self, index: int) -> tuple[str, str]:
        """The text of a row, and its ink."""
        raise NotImplementedError

    def cursor_moved(self) -> None:
        self.redraw()

    @property
    def page(self) -> int:
        return max(self.size.height - 1 - self.FOOT_ROWS, 1)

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

    def on_click(self, event: events.Click) -> None:
        if 1 <= event.y <= self.page:
            self.move_cursor(self._top + event.y - 1)

    def draw(self, grid: Grid) -> None:
        if not self.row_count:
            return
        page, self.cursor = self.page, min(self.cursor, self.row_count - 1)
        top = min(max(self._top, self.cursor - page + 1), self.cursor, self.row_count - page)
        self._top = top = max(top, 0)
        grid.put(0, 0, self.heading(), "muted")
        for y, index in enumerate(range(top, min(top + page, self.row_count)), start=1):
            text, ink = self.row(index)
            if index == self.cursor and self.shows_cursor:
                text, ink = f"{text:<{grid.width - 1}}", "cursor"
            grid.put(0, y, text, ink)
        if self.row_count > page:
            thumb = round(top / (self.row_count - page) * (page - 1))
            for y in range(page):
                grid.put(grid.width - 1, 1 + y, "█" if y == thumb else "│", "muted")
