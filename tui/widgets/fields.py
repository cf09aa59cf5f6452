"""Labelled fields for the values of `Settings`."""

from collections.abc import Sequence
from typing import Any

from textual.app import ComposeResult
from textual.containers import Container, Horizontal
from textual.widgets import Input, Label, Select

from sim.checks import SettingError
from sim.engine.lineup import parse_setting
from sim.problems import PROBLEMS, built_in
from sim.settings import MATINGS, MUTATIONS, VARIANTS, Settings, draw_seed
from tui.text.wording import plain

_LABELS = {"bits": "bits n", "population": "population N"}


def _choices(name: str) -> list[tuple[str, str]]:
    """Titles and values; none for a number."""
    if name == "problem":
        return [(built_in(problem).title, problem) for problem in PROBLEMS]
    if name == "variant":
        return [(variant.title, name) for name, variant in VARIANTS.items()]
    return [(value, value) for value in {"mating": MATINGS, "mutation": MUTATIONS}.get(name, ())]


class Field(Horizontal):
    """A label, a menu or a place to type, and a place for a complaint right below them."""

    def __init__(self, setting: str, settings: Settings) -> None:
        self.setting, self._complaint = setting, Label(classes="complaint", markup=False)
        self._complaint.display = False
        self.control: Select[str] | Input
        value = getattr(settings, setting)
        if choices := _choices(setting):
            self.control = Select(choices, value=value, allow_blank=False, id=setting, compact=True)
        else:
            self.control = Input(id=setting, compact=True, max_length=24)
            # A blinking cursor would keep a paused app busy.
            self.control.cursor_blink = False
        label = Label(_LABELS.get(setting, setting), classes="name")
        super().__init__(self._complaint, label, self.control, id=f"{setting}-field")

    @property
    def value(self) -> object:
        """An empty seed draws one."""
        text = str(self.control.value)
        return (
            draw_seed()
            if self.setting == "seed" and not text.strip()
            else parse_setting(self.setting, text)
        )

    def complain(self, error: SettingError | None) -> None:
        self._complaint.display = error is not None
        if error:
            self._complaint.update(plain(str(error)))


class Form(Container):
    def __init__(self, names: Sequence[str], settings: Settings, id: str) -> None:
        super().__init__(id=id)
        self._first_values = settings
        self.fields = {name: Field(name, settings) for name in names}

    def compose(self) -> ComposeResult:
        yield from self.fields.values()

    def on_mount(self) -> None:
        self.fill_in(self._first_values)

    @property
    def values(self) -> dict[str, Any]:
        return {name: field.value for name, field in self.fields.items()}

    def fill_in(self, settings: Settings) -> None:
        self.complain(None)
        for name, field in self.fields.items():
            field.control.value = str(getattr(settings, name))

    def complain(self, error: SettingError | None) -> None:
        """At the field that is to blame, or else at the first."""
        blamed = error and self.fields.get(error.field, next(iter(self.fields.values())))
        for field in self.fields.values():
            field.complain(error if field is blamed else None)
