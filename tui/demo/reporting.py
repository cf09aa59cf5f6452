"""What a guest's process tells the server for a browser: its buttons, or the whole picture."""

import re
from collections.abc import Callable
from typing import Any

from tui.apps.simulator import LabApp
from tui.demo.follower_app import FollowerApp
from tui.demo.line import Report
from tui.screens.base import FullScreen
from tui.terminal.mirror import Mirror
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Always

PICTURE_SECONDS = 0.04
BUTTON_SECONDS = 0.2
MAX_BUTTONS = 8
_NO_BUTTONS = ("q", "question_mark", "slash")
_PAIRS = {"←→": [("left", "←"), ("right", "→")], "↑↓": [("up", "↑"), ("down", "↓")]}
_OF_A_BOX = [*_PAIRS["↑↓"], ("enter", "enter"), ("escape", "close")]
_PICK = re.compile(r"app\.tour_answer\('pick', (\d+)\)")


def _buttons(app: LabApp) -> list[tuple[str, str]]:
    """Return the footer's main keys, each with its label."""
    if not isinstance(app.screen, FullScreen) or app.focused:
        return _OF_A_BOX
    hints = [hint for hint in app.screen.hints() if hint.key not in _NO_BUTTONS]
    while True:
        buttons = [
            each for hint in hints for each in _PAIRS.get(hint.shown, [(hint.key, hint.label)])
        ]
        if len(buttons) <= MAX_BUTTONS:
            return buttons
        hints.remove(max(reversed(hints), key=lambda hint: hint.rank))


def _answer_spots(app: LabApp) -> list[list[int]]:
    """Return the row, the first column, the width and the place of each answer on the screen."""
    spots = []
    for canvas in app.screen.query(Canvas):
        for spot in canvas.grid.spots if canvas.display else ():
            if isinstance(spot.reaction, Always) and (
                pick := _PICK.fullmatch(spot.reaction.action)
            ):
                x, y = canvas.region.offset
                spots.append([y + spot.y, x + spot.x, spot.width, int(pick[1])])
    return spots


def report_buttons(app: LabApp, report: Callable[[Report], object]) -> None:
    latest: dict[str, Any] = {}

    def report_changes() -> None:
        state = {
            "buttons": _buttons(app),
            "follows": isinstance(app, FollowerApp) and app.has_come_back,
        }
        if state != latest:
            latest.update(state)
            report(state)

    app.set_interval(BUTTON_SECONDS, report_changes)


def report_pictures(app: FollowerApp, mirror: Mirror, report: Callable[[Report], object]) -> None:
    def report_changes() -> None:
        if app.is_with_host and (rows := mirror.changed_rows()):
            report({"rows": rows, "spots": _answer_spots(app) if app.is_voting else []})

    app.set_interval(PICTURE_SECONDS, report_changes)
