"""The box in which the tour speaks. With a picture, it is a whole page."""

from tui.text.primer import PICTURES, TourText
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, joined, lane_ink
from tui.widgets.pane import draw_box, key_hint

PAGE_WIDTH = 74
_PICTURE_INKS = {"●": lane_ink(1), "○": "muted", "█": lane_ink(1), "▌": lane_ink(1), "×": "alert"}


class TourPanel(Canvas):
    _stop: TourText | None = None

    def show_stop(self, stop: TourText | None) -> None:
        """None hides the box."""
        if stop != self._stop:
            self._stop = stop
            self.display = stop is not None
            self.set_class(bool(stop and stop.picture), "-page")
            self.redraw()

    def draw(self, grid: Grid) -> None:
        stop = self._stop
        if stop is None:
            return
        keys = [
            key_hint(key, label, f"app.simulate_key('{name}')") for key, label, name in stop.keys
        ]
        inside = draw_box(grid, stop.title, legend=[joined(keys)])
        inside = inside.window(1, 0, inside.width - 2)
        if stop.picture:
            self._draw_page(inside, stop)
        else:
            inside.window(0, 0, height=inside.height - 1).put_paragraph(stop.text)
        inside.put(0, inside.height - 1, stop.invitation, "strong")

    @staticmethod
    def _draw_page(grid: Grid, stop: TourText) -> None:
        picture = PICTURES[stop.picture].strip("\n").splitlines()
        height = len(picture) + 2 + len(stop.text) // (PAGE_WIDTH - 6)
        left = max(grid.width - PAGE_WIDTH, 0) // 2
        top = max(grid.height - 1 - height, 0) // 2
        page = grid.window(left, top, PAGE_WIDTH)
        for y, line in enumerate(picture, start=page.put_paragraph(stop.text) + 1):
            for x, character in enumerate(line):
                is_line = "\u2500" <= character <= "\u257f"
                page.put(
                    x, y, character, _PICTURE_INKS.get(character, "muted" if is_line else "text")
                )
