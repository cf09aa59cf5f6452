"""The last line: what the main keys do just now."""

from typing import NamedTuple

from tui.widgets.box import key_hint
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, joined, width_of


class Hint(NamedTuple):
    # A click presses `key`.
    key: str
    shown: str
    label: str
    # Where room is short, the highest ranks are left out.
    rank: int


class KeyBar(Canvas):
    _hints: list[Hint] = []

    def show(self, hints: list[Hint]) -> None:
        if hints != self._hints:
            self._hints = hints
            self.redraw()

    def draw(self, grid: Grid) -> None:
        shown = list(self._hints)
        while shown and width_of(_line_of(shown)) >= grid.width:
            shown.remove(max(reversed(shown), key=lambda hint: hint.rank))
        grid.put_phrases(1, 0, _line_of(shown))


def _line_of(hints: list[Hint]) -> Line:
    return joined(
        key_hint(hint.shown, hint.label, f"app.simulate_key('{hint.key}')") for hint in hints
    )
