"""The last line: what the main keys do just now."""

from typing import NamedTuple

from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, joined, width_of
from tui.widgets.pane import key_hint


class Hint(NamedTuple):
    shown: str
    label: str
    # The key that a click presses, if `shown` is not its name.
    key: str = ""
    # When room is short, the hints with the highest number go first. Those with 0 stay.
    spare: int = 0


HELP_AND_QUIT = [Hint("?", "help", "question_mark"), Hint("q", "quit")]


class KeyBar(Canvas):
    _hints: list[Hint] = []

    def show(self, hints: list[Hint]) -> None:
        if hints != self._hints:
            self._hints = hints
            self.redraw()

    def draw(self, grid: Grid) -> None:
        for most in sorted({hint.spare for hint in self._hints}, reverse=True):
            line = joined(
                key_hint(hint.shown, hint.label, f"app.simulate_key('{hint.key or hint.shown}')")
                for hint in self._hints
                if hint.spare <= most
            )
            if width_of(line) < grid.width or most == 0:
                grid.put_phrases(1, 0, line)
                return
