"""The fields that set up a simulation."""

import re
from dataclasses import dataclass, replace
from typing import Any

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Horizontal
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Checkbox, Input, Label, Select

from sim.checks import SettingError
from sim.selection.scenarios import SCENARIOS
from sim.settings import (
    MATINGS,
    MUTATIONS,
    PRESETS,
    PROBLEMS,
    VARIANTS,
    Settings,
    checked_variants,
    draw_seed,
)
from tui.playback.launch import Allowance
from tui.text.wording import plain

_CHOICES = {
    "problem": [(title, name) for name, title in PROBLEMS.items()],
    "mating": [(name, name) for name in MATINGS],
    "mutation": [(name, name) for name in MUTATIONS],
}
_NUMBERS = {"bits": "n", "population": "N", "seed": "seed"}
_WHOLE_NUMBER = re.compile(r"\d+|\d{1,3}(,\d{3})+", re.ASCII)


class Field(Horizontal):
    """A label, its controls, and a place for a complaint right below them."""

    def __init__(self, name: str, label: str, *controls: Widget) -> None:
        self.complaint = Label(classes="complaint", markup=False)
        self.complaint.display = False
        super().__init__(
            self.complaint, Label(label, classes="name"), *controls, id=f"{name}-field"
        )


class LaneBox(Checkbox):
    """Textual's own box tells on from off by colour alone."""

    @property
    def BUTTON_INNER(self) -> str:  # type: ignore[override]
        return "X" if self.value else " "


class Controls(Container):
    HELP = (
        "Tab moves between the fields. Enter applies the numbers and restarts; an empty seed draws "
        "a new one. Esc returns to the lanes."
    )

    BINDINGS = [
        Binding("tab", "app.focus_next", "next field (Enter applies it)"),
        Binding("escape", "screen.cancel", "back to the lanes"),
    ]

    @dataclass
    class Changed(Message):
        settings: Settings
        variants: tuple[str, ...]

    @dataclass
    class ScenarioChosen(Message):
        name: str

    def __init__(self, settings: Settings, variants: tuple[str, ...], allowance: Allowance) -> None:
        super().__init__(id="controls")
        self.settings, self.variants, self._allowance = settings, variants, allowance

    def compose(self) -> ComposeResult:
        presets = [(preset.title, name) for name, preset in PRESETS.items()]
        presets += [(f"Scenario: {name} pool", name) for name in SCENARIOS]
        preset = Select(presets, prompt="(custom)", id="preset", compact=True)
        yield Field("preset", "preset", preset)
        for name, options in _CHOICES.items():
            value = getattr(self.settings, name)
            select = Select(options, value=value, allow_blank=False, id=name, compact=True)
            yield Field(name, name, select)
        boxes = [
            LaneBox(variant.title, name in self.variants, id=f"show-{name}", compact=True)
            for name, variant in VARIANTS.items()
        ]
        yield Field("variant", "lanes", *boxes)
        for name, label in _NUMBERS.items():
            number = Input(id=name, compact=True, max_length=24)
            # A blinking cursor would keep a paused app busy.
            number.cursor_blink = False
            yield Field(name, label, number)

    def on_mount(self) -> None:
        self.show(self.settings, self.variants)

    def show(self, settings: Settings, variants: tuple[str, ...]) -> None:
        self.settings, self.variants = settings, variants
        self._complain(None)
        sizes = (settings.problem, settings.bits, settings.population)
        preset = next((name for name, p in PRESETS.items() if p[1:] == sizes), Select.NULL)
        with self.prevent(Select.Changed, Checkbox.Changed):
            self.query_one("#preset", Select).value = preset
            for name in _CHOICES:
                self.query_one(f"#{name}", Select).value = getattr(settings, name)
            for name in _NUMBERS:
                self.query_one(f"#{name}", Input).value = str(getattr(settings, name))
            for name in VARIANTS:
                self.query_one(f"#show-{name}", Checkbox).value = name in variants

    def revert(self) -> None:
        """Show the running simulation's values again."""
        self.show(self.settings, self.variants)

    @on(Select.Changed)
    def _choice_made(self, event: Select.Changed) -> None:
        name, value = event.select.id or "", event.value
        if value != event.select.value:
            return
        if name in _CHOICES:
            if value != getattr(self.settings, name):
                self._propose({**self._typed_numbers(), name: value})
        elif value in PRESETS:
            _, problem, bits, population = PRESETS[str(value)]
            self._propose({"problem": problem, "bits": bits, "population": population})
        else:
            self.revert()
            if value in SCENARIOS:
                self.post_message(self.ScenarioChosen(str(value)))

    @on(Input.Submitted)
    def _numbers_entered(self) -> None:
        choices = {name: self.query_one(f"#{name}", Select).value for name in _CHOICES}
        self._propose({**choices, **self._typed_numbers()})

    @on(Checkbox.Changed)
    def _lane_toggled(self) -> None:
        shown = [name for name in VARIANTS if self.query_one(f"#show-{name}", Checkbox).value]
        if shown:
            self.post_message(self.Changed(self.settings, checked_variants(shown)))
        else:
            self.revert()
            self._complain(SettingError("variant", "at least one lane has to stay"))

    def _typed_numbers(self) -> dict[str, Any]:
        numbers: dict[str, Any] = {}
        for name in _NUMBERS:
            text = self.query_one(f"#{name}", Input).value.strip()
            numbers[name] = int(text.replace(",", "")) if _WHOLE_NUMBER.fullmatch(text) else text
        return {**numbers, "seed": draw_seed()} if numbers["seed"] == "" else numbers

    def _propose(self, changes: dict[str, Any]) -> None:
        try:
            settings = replace(self.settings, **changes)
            self._allowance.check(settings)
        except SettingError as error:
            self._complain(error)
        else:
            self.post_message(self.Changed(settings, self.variants))

    def _complain(self, error: SettingError | None) -> None:
        for field in self.query(Field):
            field.complaint.display = error is not None and field.id == f"{error.field}-field"
            if field.complaint.display:
                field.complaint.update(plain(str(error)))
