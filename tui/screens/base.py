"""What all screens have in common."""

from typing import TypeVar

from textual import events
from textual.app import ComposeResult
from textual.await_complete import AwaitComplete
from textual.screen import ModalScreen, Screen
from textual.widgets import Static

from tui.playback.commands import Command
from tui.widgets.key_bar import HELP_AND_QUIT, Hint, KeyBar
from tui.widgets.messages import RunAction, Steer

MIN_WIDTH = 80
MIN_HEIGHT = 24
WIDE_WIDTH = 120
WIDE_HEIGHT = 36

Result = TypeVar("Result")


class ClosingOnce(Screen[Result]):
    def dismiss(self, result: Result | None = None) -> AwaitComplete:
        # Keys that arrive together all get here, and Textual would close a screen for each.
        if not self.is_active:
            return AwaitComplete()
        return super().dismiss(result)


class Box(ClosingOnce[Result], ModalScreen[Result]):
    """A box that lies over the screen, and takes all keys."""


class FullScreen(ClosingOnce[None]):
    """A screen with a line of keys, covered by a message while the terminal is too small."""

    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (WIDE_WIDTH, "-wide")]

    def __init__(self) -> None:
        super().__init__()
        self._key_bar = KeyBar()
        # Left to the first resize, this would have every widget styled twice.
        self.add_class("-wide" if self.app.size.width >= WIDE_WIDTH else "-narrow")

    def compose(self) -> ComposeResult:
        yield self._key_bar
        yield Static(id="too-small")

    def hints(self) -> list[Hint]:
        """Return what the main keys do just now."""
        return []

    def show_hints(self) -> None:
        self._key_bar.show([*self.hints(), *HELP_AND_QUIT])

    def steer(self, command: Command) -> None:
        self.post_message(Steer(command))

    def action_ask_app(self, action: str) -> None:
        self.post_message(RunAction(action, self))

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        notice = self.query_one("#too-small", Static)
        notice.display = width < MIN_WIDTH or height < MIN_HEIGHT
        if notice.display:
            notice.update(
                f"This terminal is {width}×{height}.\n"
                f"nsga-lab needs {MIN_WIDTH}×{MIN_HEIGHT}.\nEnlarge it, or press q."
            )
        self.show_hints()
