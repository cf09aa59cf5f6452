"""Boxes over the screen: a titled text, and a choice from a list."""

from rich.console import RenderableType
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.content import Content
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option

from tui.screens.base import Box


class Dialog(Box[None]):
    BINDINGS = [
        Binding("escape,enter,question_mark", "dismiss", "Close"),
        Binding("q", "app.quit", "Quit"),
    ]

    def __init__(self, heading: str, *parts: RenderableType | Content) -> None:
        super().__init__()
        self.heading = heading
        self.parts = parts

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="box") as box:
            box.border_title = Content(self.heading)
            box.border_subtitle = "↑ ↓ scroll · Esc closes"
            for part in self.parts:
                yield Static(part, markup=False)


class Chooser(Box[str | None]):
    BINDINGS = [Binding("escape", "dismiss", "Close"), Binding("q", "app.quit", "Quit")]

    def __init__(self, heading: str, titles: dict[str, str], first: str = "") -> None:
        """It opens on the choice that is called `first`, if there is one."""
        super().__init__()
        self._first = first
        self.heading = heading
        self.titles = titles

    def compose(self) -> ComposeResult:
        options = [Option(Content(title), name) for name, title in self.titles.items()]
        menu = OptionList(*options, classes="box")
        menu.border_title = Content(self.heading)
        menu.border_subtitle = "Enter chooses · Esc closes"
        menu.highlighted = list(self.titles).index(self._first) if self._first in self.titles else 0
        yield menu

    @on(OptionList.OptionSelected)
    def _choose(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(event.option_id)
