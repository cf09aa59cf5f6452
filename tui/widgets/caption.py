"""The box at the foot of a screen, in which a step, a question or the tour speaks."""

import math
from collections.abc import Sequence

from rich.cells import cell_len, set_cell_size

from tui.text.caption import Caption, Choice
from tui.widgets.box import NOTE_MARGIN, draw_box
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, Phrase, in_field, width_of, wrapped

# The border, and a space on either side.
MARGINS = 4
# An answer's mark and digit stand before it.
CHOICE_INDENT = 6
SHORT_CHOICE = 26
MAX_SHORT_CHOICES_BELOW_EACH_OTHER = 5
BAR_WIDTH = 12
# A text that comes with an invitation changes as the run plays, and the picture must not jump.
STEADY_HEIGHT = 6
STEADY_NARROW_HEIGHT = 7
WIDE_WIDTH = 120


def pick_action(place: int) -> str:
    return f"app.tour_answer('pick', {place})"


def _start_of(place: int, choice: Choice) -> Line:
    """Only nine have a digit."""
    return [(f" {choice.mark} ", choice.ink), (f"{place + 1}) " if place < 9 else "", "key")]


def _inked(words: Sequence[Phrase], choice: Choice) -> Line:
    return [(each[0], choice.ink if each[1] == "text" else each[1]) for each in words]


def _clickable(line: Line, place: int, choice: Choice) -> Line:
    action = pick_action(place)
    return [
        (each[0], in_field(each[1]) if choice.is_pointed_at else each[1], action) for each in line
    ]


def _bar_of(votes: tuple[int, ...], place: int) -> Line:
    cells = math.ceil(BAR_WIDTH * votes[place] / max(*votes, 1))
    return [(f" {votes[place]:>4,} ", "strong"), (("▇" * cells).ljust(BAR_WIDTH), "key")]


def _one_to_a_line(caption: Caption, width: int) -> list[Line]:
    lines: list[Line] = []
    if caption.votes:
        # The bars stand close to what they count.
        longest = max(width_of(choice.text) for choice in caption.choices)
        width = min(width, CHOICE_INDENT + longest + width_of(_bar_of(caption.votes, 0)))
    for place, choice in enumerate(caption.choices):
        start = _start_of(place, choice)
        end = _bar_of(caption.votes, place) if caption.votes else []
        room = width - CHOICE_INDENT - width_of(end)
        for words in wrapped(choice.text, room):
            line = [*start, *_inked(words, choice)]
            line.append((" " * (width - width_of(line) - width_of(end)), "text"))
            lines.append(_clickable([*line, *end], place, choice))
            start = [(" " * CHOICE_INDENT, "text")]
            end = []
    return lines


def _side_by_side(caption: Caption, width: int) -> list[Line]:
    lines: list[Line] = [[]]
    for place, choice in enumerate(caption.choices):
        votes = f" ({caption.votes[place]:,}) " if caption.votes else " "
        item = [*_start_of(place, choice), *_inked(choice.text, choice), (votes, "key")]
        if lines[-1] and width_of(lines[-1]) + width_of(item) > width:
            lines.append([])
        lines[-1] += _clickable(item, place, choice)
    return lines


def _lines_of(caption: Caption, width: int) -> list[Line]:
    lines = wrapped(caption.text, width) if caption.text else []
    are_short = all(width_of(choice.text) <= SHORT_CHOICE for choice in caption.choices)
    if are_short and len(caption.choices) > MAX_SHORT_CHOICES_BELOW_EACH_OTHER:
        lines += _side_by_side(caption, width)
    else:
        lines += _one_to_a_line(caption, width)
    return lines + (wrapped(caption.verdict, width) if caption.verdict else [])


def caption_height(caption: Caption, width: int) -> int:
    """Return the rows that it needs, with its border."""
    return len(_lines_of(caption, width - MARGINS)) + bool(caption.invitation) + 2


def draw_caption(grid: Grid, caption: Caption) -> None:
    title = caption.title
    room = grid.width - NOTE_MARGIN - (len(caption.score) + 2 if caption.score else 0)
    if cell_len(title) > room:
        title = set_cell_size(title, max(room - 1, 0)) + "…"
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
