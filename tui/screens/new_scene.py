"""Asking for what a new scene of a lesson needs: its title, its caption and the file."""

from collections.abc import Callable
from typing import NamedTuple

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import Input, Label, Static

from sim.errors import InputError
from sim.reports.wording import plain
from tui.screens.base import Box

MAX_LENGTH = 2000


class Draft(NamedTuple):
    title: str
    caption: str
    file: str


_PLACEHOLDERS = Draft(
    title="a few words",
    caption="what the class reads; *emphasis* and `code` work",
    file="lesson.md",
)


class NewSceneBox(Box[None]):
    """It stays open, with all that has been typed, for as long as saving fails."""

    BINDINGS = [
        Binding("escape", "dismiss", "Cancel"),
        Binding("down", "app.focus_next", "The next field"),
        Binding("up", "app.focus_previous", "The field before"),
    ]

    def __init__(self, command: str, draft: Draft, save: Callable[[Draft], object]) -> None:
        super().__init__()
        self._command = command
        self._save = save
        self._fields = [
            Input(text, placeholder, max_length=MAX_LENGTH, compact=True)
            for text, placeholder in zip(draft, _PLACEHOLDERS, strict=True)
        ]
        self._complaint = Static(id="complaint", markup=False)

    @property
    def draft(self) -> Draft:
        return Draft(*(field.value.strip() for field in self._fields))

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = Content("Add this scene to a lesson")
            box.border_subtitle = "Enter goes on, and adds it after the last field · Esc closes"
            yield Static(plain(self._command), id="command", markup=False)
            for name, field in zip(Draft._fields, self._fields, strict=True):
                yield Horizontal(Label(name), field)
            yield self._complaint

    @on(Input.Submitted)
    def _go_on(self) -> None:
        # Repeats of Enter that arrive together all come from the field where the first began.
        if self.focused is not self._fields[-1]:
            self.focus_next()
        elif self.is_active:
            try:
                self._save(self.draft)
            except (InputError, OSError) as error:
                reason = getattr(error, "strerror", None) or str(error)
                self._complaint.update(f"Nothing was added: {plain(reason)}.")
            else:
                self.dismiss()
