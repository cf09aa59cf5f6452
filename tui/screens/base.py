"""What all screens have in common."""

from typing import TypeVar

from textual import events
from textual.app import App, ComposeResult
from textual.await_complete import AwaitComplete
from textual.screen import ModalScreen, Screen
from textual.widgets import Static

from sim.comparison.lineup import Lineup
from tui.playback.commands import Command
from tui.playback.scene import Scene
from tui.screens.actions import (
    ANSWERING,
    EVERYWHERE,
    SAVING,
    TOURING,
    Action,
    Groups,
    Labels,
    all_in,
)
from tui.text.caption import Caption, Count
from tui.widgets.caption import CaptionPanel
from tui.widgets.key_bar import Hint, KeyBar
from tui.widgets.messages import RunAction, Steer

MIN_WIDTH = 80
MIN_HEIGHT = 24
WIDE_WIDTH = 120

Result = TypeVar("Result")


def uncover(app: App[None]) -> None:
    """Close all that lies over the app's first screen."""
    while len(app.screen_stack) > 1:
        app.pop_screen()


class ClosingOnce(Screen[Result]):
    def dismiss(self, result: Result | None = None) -> AwaitComplete:
        # Keys that arrive together all get here, and Textual would close a screen for each.
        if not self.is_active:
            return AwaitComplete()
        return super().dismiss(result)


# Textual takes styles from the first base only.
class Box(ModalScreen[Result], ClosingOnce[Result]):
    """A box that lies over the screen, and takes all keys. A click beside it closes it."""

    def on_click(self, event: events.Click) -> None:
        # The second click of a double click may be the first that this box gets.
        is_beside = not any(box.region.contains(*event.screen_offset) for box in self.children)
        if is_beside and event.chain == 1:
            self.dismiss()


class FullScreen(ClosingOnce[None]):
    """A screen with a line of keys, covered by a message while the terminal is too small."""

    ACTIONS: Groups = {}
    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (WIDE_WIDTH, "-wide")]

    def __init__(self) -> None:
        super().__init__()
        self._key_bar = KeyBar()
        self.tour_panel = CaptionPanel()
        self.tour_labels: Labels = {}
        # The app's own keys that matter just now. They come before all others.
        self.app_hints: list[Hint] = []
        # Left to the first resize, this would have every widget styled twice.
        self.add_class("-wide" if self.app.size.width >= WIDE_WIDTH else "-narrow")

    def compose(self) -> ComposeResult:
        yield self.tour_panel
        yield self._key_bar
        yield Static(id="too-small")

    def scene_over(self, below: Scene) -> Scene | None:
        """Return the scene that this screen makes of the one below, if a command can open it."""
        return None

    def show_tour(self, caption: Caption | None, count: Count | None = None) -> None:
        self.tour_panel.show(caption.with_count(count) if caption and caption.choices else caption)
        self.tour_labels = caption.labels if caption else {}
        self.show_hints()

    def caption(self) -> Caption | None:
        return self.tour_panel.caption

    def labels(self) -> Labels:
        """Return the footer's words that differ, just now, from those that the actions have."""
        return {}

    def actions_for_footer(self) -> list[Action]:
        own = sorted(all_in(self.ACTIONS), key=lambda action: action.key == "escape")
        return [*TOURING, *ANSWERING, *own, *SAVING, *EVERYWHERE]

    def hints(self) -> list[Hint]:
        labels = self.labels() | self.tour_labels
        hints = {hint.key: hint for hint in self.app_hints}
        for action in self.actions_for_footer():
            if label := labels.get(action.call, action.label):
                # Of two actions with one key, the earlier is the one that gets it.
                hint = Hint(action.key, action.pair or action.key_name, label, action.rank)
                hints.setdefault(action.key, hint)
        return list(hints.values())

    def show_hints(self) -> None:
        self._key_bar.show(self.hints())

    def steer(self, command: Command, lanes_in_picture: Lineup | None = None) -> None:
        self.post_message(Steer(command, lanes_in_picture))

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
