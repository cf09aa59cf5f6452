"""A titled piece of text over the screen."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Static


class Dialog(ModalScreen[None]):
    BINDINGS = [
        Binding("escape,enter,question_mark", "dismiss", "Close"),
        Binding("q", "app.quit", "Quit"),
    ]

    def __init__(self, heading: str, text: str | Content, classes: str = "") -> None:
        super().__init__(classes=classes)
        self.heading, self.text = heading, text

    def compose(self) -> ComposeResult:
        with VerticalScroll() as box:
            box.border_title = Content(self.heading)
            box.border_subtitle = "↑ ↓ scroll · Esc closes"
            yield Static(self.text, markup=False)
