"""The last line: what the main keys do just now."""

from typing import NamedTuple

from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, joined, width_of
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
        levels = {hint.spare for hint in self._hints}
        for max_spare in sorted(levels, reverse=True):
            line = joined(_clickable(hint) for hint in self._hints if hint.spare <= max_spare)
            if width_of(line) < grid.width or max_spare == 0:
                grid.put_phrases(1, 0, line)
                return


def _clickable(hint: Hint) -> Line:
    key = hint.key or hint.shown
    return key_hint(hint.shown, hint.label, f"app.simulate_key('{key}')")
