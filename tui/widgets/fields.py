"""Labelled fields for the values of `Settings`."""

import asyncio
from collections.abc import Sequence
from typing import Any

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Horizontal
from textual.content import Content
from textual.message import Message
from textual.widgets import Input, Label, Select

from sim.checks import SettingError
from sim.comparison.lineup import parse_setting
from sim.problems import PROBLEMS, built_in
from sim.settings import (
    MATING_MEANINGS,
    MUTATIONS,
    OPERATORS,
    SCRIPT,
    VARIANTS,
    Settings,
    draw_seed,
    variant_of,
)
from tui.text.wording import plain

_LABELS = {
    "bits": "bits n",
    "population": "population N",
    "crossover_probability": "SBX p",
    "crossover_eta": "η",
    "mutation_probability": "mut. p",
    "mutation_eta": "η",
}


def applies(name: str, settings: Settings) -> bool:
    """Whether there is anything to choose on this problem."""
    if settings.landscape.is_script:
        return name in ("variant", "population", "seed", "offspring")
    if name in OPERATORS or name == "mutation":
        return (name in OPERATORS) == (settings.bits is None)
    return name != "bits" or settings.landscape.has_size


def _text_of(name: str, settings: Settings) -> str:
    value = getattr(settings, name)
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def _choices(
    name: str, settings: Settings, rules: Sequence[str]
) -> list[tuple[str | Content, str]]:
    """Titles and values; none for a number."""
    if name == "problem":
        # Only the problem that the app was started with can be a file.
        titles = {problem: built_in(problem).title for problem in PROBLEMS}
        titles.setdefault(settings.problem, settings.landscape.title)
        return [(Content(title), problem) for problem, title in titles.items()]
    if name == "variant":
        return [
            (Content(variant_of(variant).title), variant)
            for variant in (*[SCRIPT] * settings.landscape.is_script, *VARIANTS, *rules)
        ]
    if name == "mating":
        # A closed menu shows the first line only.
        return [(f"{mating}\n  {meaning}", mating) for mating, meaning in MATING_MEANINGS.items()]
    return [(value, value) for value in MUTATIONS if name == "mutation"]


class Field(Horizontal):
    """A label, a menu or a place to type, and a place for a complaint right below them."""

    def __init__(self, setting: str, settings: Settings, rules: Sequence[str]) -> None:
        self.setting = setting
        self._complaint = Label(classes="complaint", markup=False)
        self._complaint.display = False
        self.control: Select[str] | Input
        self.shown_text = ""
        if choices := _choices(setting, settings, rules):
            self.control = Select(choices, allow_blank=False, id=setting, compact=True)
        else:
            self.control = Input(id=setting, compact=True, max_length=24)
            # A blinking cursor would keep a paused app busy.
            self.control.cursor_blink = False
        label = Label(_LABELS.get(setting, setting), classes="name")
        super().__init__(self._complaint, label, self.control, id=f"{setting}-field")

    @property
    def value(self) -> object:
        """An empty seed draws one, and an empty number of offspring is the usual one."""
        text = str(self.control.value)
        if self.setting in ("seed", "offspring") and not text.strip():
            return draw_seed() if self.setting == "seed" else None
        return parse_setting(self.setting, text)

    def complain(self, error: SettingError | None) -> None:
        self._complaint.display = error is not None
        if error:
            self._complaint.update(plain(str(error)))


class Form(Container):
    # With priority these take effect at once, so that keys typed ahead go to the right place.
    BINDINGS = [
        Binding("tab", "app.focus_next", priority=True),
        Binding("shift+tab", "app.focus_previous", priority=True),
        Binding("enter", "apply", priority=True),
    ]

    class Submitted(Message):
        pass

    def __init__(
        self, names: Sequence[str], settings: Settings, id: str, rules: Sequence[str] = ()
    ) -> None:
        super().__init__(id=id)
        self._first_values = settings
        self.fields = {name: Field(name, settings, rules) for name in names}

    def compose(self) -> ComposeResult:
        yield from self.fields.values()

    def on_mount(self) -> None:
        self.fill_in(self._first_values)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """In an open menu, Enter is the menu's."""
        return action != "apply" or isinstance(self.screen.focused, Input | Select)

    async def action_apply(self) -> None:
        # The field may not yet have taken in all that was typed.
        caught_up = asyncio.Event()
        if self.screen.focused and self.screen.focused.call_later(caught_up.set):
            await caught_up.wait()
        self.apply()

    def apply(self) -> None:
        self.post_message(self.Submitted())

    @property
    def values(self) -> dict[str, Any]:
        """Those that the user has changed."""
        fields = (field for field in self.fields.values() if field.display)
        return {f.setting: f.value for f in fields if f.control.value != f.shown_text}

    def fill_in(self, settings: Settings) -> None:
        self.complain(None)
        for name, field in self.fields.items():
            field.display = applies(name, settings)
            if field.display:
                field.control.value = field.shown_text = _text_of(name, settings)
        self.set_class(settings.bits is None, "-reals")

    def complain(self, error: SettingError | None) -> None:
        """At the field that is to blame, or else at the first."""
        blamed = error and self.fields.get(error.field, next(iter(self.fields.values())))
        for field in self.fields.values():
            field.complain(error if field is blamed else None)
