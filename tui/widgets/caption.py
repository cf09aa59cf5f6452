"""The box at the foot of a screen, in which a step, a question or the tour speaks."""

from rich.cells import cell_len, set_cell_size

from tui.text.caption import Caption, Choice
from tui.widgets.box import NOTE_MARGIN, draw_box
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, in_field, width_of, wrapped

# The border, and a space on either side.
MARGINS = 4
# An answer's mark and digit stand before it.
CHOICE_INDENT = 6
# A text that comes with an invitation changes as the run plays, and the picture must not jump.
STEADY_HEIGHT = 6
STEADY_NARROW_HEIGHT = 7
WIDE_WIDTH = 120


def _choice_lines(place: int, choice: Choice, width: int) -> list[Line]:
    action = f"app.tour_answer('pick', {place})"
    start: Line = [(f" {choice.mark} ", choice.ink), (f"{place + 1}) ", "key")]
    lines: list[Line] = []
    for words in wrapped(choice.text, width - CHOICE_INDENT):
        line = [(" " * CHOICE_INDENT, "text")] if lines else start
        line = [*line, *((each[0], choice.ink if each[1] == "text" else each[1]) for each in words)]
        line.append((" " * (width - width_of(line)), "text"))
        if choice.is_pointed_at:
            line = [(each[0], in_field(each[1])) for each in line]
        lines.append([(each[0], each[1], action) for each in line])
    return lines


def _lines_of(caption: Caption, width: int) -> list[Line]:
    lines = wrapped(caption.text, width) if caption.text else []
    for place, choice in enumerate(caption.choices):
        lines += _choice_lines(place, choice, width)
    return lines + (wrapped(caption.verdict, width) if caption.verdict else [])


def caption_height(caption: Caption, width: int) -> int:
    """Return the rows that it needs, with its border."""
    return len(_lines_of(caption, width - MARGINS)) + bool(caption.invitation) + 2


def draw_caption(grid: Grid, caption: Caption) -> None:
    title = caption.title
    if cell_len(title) > grid.width - NOTE_MARGIN:
        title = set_cell_size(title, grid.width - NOTE_MARGIN - 1) + "…"
    inside = draw_box(grid, title, [[(caption.score, "text")] if caption.score else []])
    inside = inside.window(1, 0, inside.width - 2)
    text = inside.window(0, 0, height=inside.height - bool(caption.invitation))
    text.put_lines(_lines_of(caption, inside.width))
    if caption.invitation:
        inside.put_line(inside.height - 1, [(caption.invitation, "strong")])


class CaptionPanel(Canvas):
    caption: Caption | None = None

    def show(self, caption: Caption | None) -> None:
        """Hide the box for None."""
        if caption != self.caption:
            self.caption = caption
            self.display = caption is not None
            self._fit()
            self.redraw()

    def on_resize(self) -> None:
        self._fit()

    def _fit(self) -> None:
        if self.caption:
            width = self.size.width or self.app.size.width
            height = caption_height(self.caption, width)
            if self.caption.invitation and not self.caption.choices:
                height = max(height, STEADY_HEIGHT if width >= WIDE_WIDTH else STEADY_NARROW_HEIGHT)
            self.styles.height = height

    def draw(self, grid: Grid) -> None:
        if self.caption:
            draw_caption(grid, self.caption)
