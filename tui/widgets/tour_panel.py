"""The box in which the tour speaks."""

from textual.content import Content

from tui.widgets.canvas import Grid, Paragraph


class TourPanel(Paragraph):
    _invitation = ""

    def show_stop(self, title: str, text: str, invitation: str, is_last: bool) -> None:
        if not self.display or invitation != self._invitation:
            self.display, self._invitation = True, invitation
            self.border_title = Content(title)
            self.border_subtitle = (
                f"Enter {'ends' if is_last else 'next'} · Backspace back · Esc leaves"
            )
        self.show(text)

    def draw(self, grid: Grid) -> None:
        above = Grid(grid.width, grid.height - 1)
        super().draw(above)
        grid.rows[:-1] = above.rows
        grid.put(0, grid.height - 1, f"▶ {self._invitation}", "strong")
