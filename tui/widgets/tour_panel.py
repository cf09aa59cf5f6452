"""The box in which the tour speaks. With a picture, it is a whole page."""

from tui.text.primer import TourText
from tui.widgets.box import draw_box
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, lane_ink

PAGE_WIDTH = 74
PAGE_TEXT_LINES = 4
_PICTURE_INKS = {"●": lane_ink(1), "○": "muted", "█": lane_ink(1), "▌": lane_ink(1), "×": "alert"}


class TourPanel(Canvas):
    _stop: TourText | None = None

    def show_stop(self, stop: TourText | None) -> None:
        """Show a stop of the tour, or hide the box for None."""
        if stop != self._stop:
            self._stop = stop
            self.display = stop is not None
            has_picture = stop is not None and bool(stop.picture)
            self.set_class(has_picture, "-page")
            self.redraw()

    def draw(self, grid: Grid) -> None:
        stop = self._stop
        if stop is None:
            return
        inside = draw_box(grid, stop.title)
        inside = inside.window(1, 0, inside.width - 2)
        if stop.picture:
            self._draw_page(inside, stop)
        else:
            above_invitation = inside.window(0, 0, height=inside.height - 1)
            above_invitation.put_paragraph(stop.text)
        inside.put(0, inside.height - 1, stop.invitation, "strong")

    @staticmethod
    def _draw_page(grid: Grid, stop: TourText) -> None:
        picture = stop.picture.strip("\n").splitlines()
        height = PAGE_TEXT_LINES + 1 + len(picture)
        left = max(grid.width - PAGE_WIDTH, 0) // 2
        top = max(grid.height - 1 - height, 0) // 2
        page = grid.window(left, top, PAGE_WIDTH)
        # From step to step, the picture keeps its place.
        text_lines = max(page.put_paragraph(stop.text), PAGE_TEXT_LINES)
        for y, line in enumerate(picture, start=text_lines + 1):
            for x, character in enumerate(line):
                page.put(x, y, character, _ink_of(character))


def _ink_of(character: str) -> str:
    if character in _PICTURE_INKS:
        return _PICTURE_INKS[character]
    is_box_drawing = "\u2500" <= character <= "\u257f"
    return "muted" if is_box_drawing else "text"
