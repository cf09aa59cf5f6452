"""The box in which the tour speaks."""

from textual.content import Content

from tui.playback.frames import TourText
from tui.widgets.canvas import Grid, Paragraph


class TourPanel(Paragraph):
    _stop: TourText | None = None

    def show_stop(self, stop: TourText | None) -> None:
        """None hides the box."""
        if stop and (self._stop is None or stop.title != self._stop.title):
            self.border_title, self.border_subtitle = Content(stop.title), Content(stop.keys)
        self._stop, self.display = stop, stop is not None
        self.show(stop.text if stop else "")

    def draw(self, grid: Grid) -> None:
        above = Grid(grid.width, grid.height - 1)
        super().draw(above)
        grid.rows[:-1] = above.rows
        if self._stop and self._stop.invitation:
            grid.put(0, grid.height - 1, f"▶ {self._stop.invitation}", "strong")
