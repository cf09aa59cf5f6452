"""What a guest's process tells the server for a browser: its buttons, or the whole picture."""

from collections.abc import Callable

from tui.apps.simulator import LabApp
from tui.demo.follower_app import FollowerApp
from tui.demo.line import Report
from tui.demo.polling import MAX_POINTS
from tui.screens.base import FullScreen
from tui.terminal.mirror import Mirror
from tui.text.caption import words_of
from tui.widgets.canvas import Canvas
from tui.widgets.caption import pick_action
from tui.widgets.grid import Always

PICTURE_SECONDS = 0.04
BUTTON_SECONDS = 0.2
MAX_BUTTONS = 8
# The page has its own for following, and a slip of the thumb must not leave a lesson.
_NO_BUTTONS = ("q", "question_mark", "slash", "f")
_LEAVING = "leave"
_PAIRS = {"←→": [("left", "←"), ("right", "→")], "↑↓": [("up", "↑"), ("down", "↓")]}
_OF_A_BOX = [*_PAIRS["↑↓"], ("enter", "enter"), ("escape", "close")]
_PLACES = {Always(pick_action(place)): place for place in range(MAX_POINTS)}


def _buttons(app: LabApp) -> list[tuple[str, str]]:
    """Return the footer's main keys, each with its label."""
    if not isinstance(app.screen, FullScreen) or app.focused:
        return _OF_A_BOX
    hints = [
        hint
        for hint in app.screen.hints()
        if hint.key not in _NO_BUTTONS and hint.label != _LEAVING
    ]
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
            if isinstance(spot.reaction, Always) and spot.reaction in _PLACES:
                x, y = canvas.region.offset
                spots.append([y + spot.y, x + spot.x, spot.width, _PLACES[spot.reaction]])
    return spots


def report_buttons(app: LabApp, report: Callable[[Report], object]) -> None:
    latest: Report = {}

    def report_changes() -> None:
        state = app.tour.state
        is_in_lesson = state is not None and state.lesson is app.launch.lesson
        now = {"buttons": _buttons(app), "stop": state.index if state and is_in_lesson else None}
        if now != latest:
            latest.update(now)
            report(now)

    app.set_interval(BUTTON_SECONDS, report_changes)


def report_pictures(app: FollowerApp, mirror: Mirror, report: Callable[[Report], object]) -> None:
    def report_changes() -> None:
        if app.is_with_host and (rows := mirror.changed_rows()):
            caption = app.screen_in_view.caption()
            extras = {
                "caption": [caption.title, words_of(caption.text)] if caption else None,
                "spots": _answer_spots(app) if app.is_voting else [],
            }
            report({"rows": rows, "extras": extras})

    app.set_interval(PICTURE_SECONDS, report_changes)
