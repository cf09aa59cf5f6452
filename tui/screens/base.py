"""What all full screens have in common."""

from textual import events
from textual.app import ComposeResult
from textual.screen import Screen
from textual.widgets import Static

from tui.playback.commands import Command
from tui.screens.messages import Steer, Wish

SMALLEST_WIDTH, SMALLEST_HEIGHT = 80, 24


class FullScreen(Screen[None]):
    """Covers itself with a message while the terminal is too small."""

    def compose(self) -> ComposeResult:
        yield Static(id="too-small")

    def steer(self, command: Command) -> None:
        self.post_message(Steer(command))

    def action_wish(self, action: str) -> None:
        self.post_message(Wish(action))

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        notice = self.query_one("#too-small", Static)
        notice.display = width < SMALLEST_WIDTH or height < SMALLEST_HEIGHT
        if notice.display:
            notice.update(
                f"This terminal is {width}×{height}.\n"
                f"nsga-lab needs {SMALLEST_WIDTH}×{SMALLEST_HEIGHT}.\nEnlarge it, or press q."
            )
