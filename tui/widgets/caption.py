"""The box at the foot of a screen, in which a step, a question or the tour speaks."""

from collections.abc import Sequence

from tui.text.caption import Caption
from tui.widgets.box import draw_box
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, wrapped

# The border, and a space on either side.
MARGINS = 4


def caption_height(caption: Caption, width: int) -> int:
    """Return the rows that it needs, with its border."""
    return len(wrapped(caption.text, width - MARGINS)) + bool(caption.invitation) + 2


def draw_caption(grid: Grid, caption: Caption, notes: Sequence[Line] = ()) -> None:
    inside = draw_box(grid, caption.title, notes)
    inside = inside.window(1, 0, inside.width - 2)
    text = inside.window(0, 0, height=inside.height - bool(caption.invitation))
    text.put_lines(wrapped(caption.text, inside.width))
    if caption.invitation:
        inside.put_line(inside.height - 1, [(caption.invitation, "strong")])


class CaptionPanel(Canvas):
    caption: Caption | None = None

    def show(self, caption: Caption | None) -> None:
        """Hide the box for None."""
        if caption != self.caption:
            self.caption = caption
            self.display = caption is not None
            self.redraw()

    def draw(self, grid: Grid) -> None:
        if self.caption:
            draw_caption(grid, self.caption)
