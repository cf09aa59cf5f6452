"""Labelled fields for the values of `Settings`."""

import asyncio
from collections.abc import Sequence
from typing import Any

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Horizontal
from textual.content import Content
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input, Label, Select

from sim.checks import SettingError
from sim.problems import PROBLEMS, built_in_problem
from sim.setting_table import SETTINGS, draw_seed
from sim.spec import RunSpec
from sim.user_code.names import NEW_PROBLEM_COMMAND, NEW_RULE_COMMAND
from sim.variants import SCRIPT_VARIANT, VARIANTS, Variant
from tui.text.glossary import OWN_PROBLEM, OWN_RULE, WORDS
from tui.text.wording import plain

# The last entry of a menu, which only says how to get one's own.
_YOUR_OWN = "your own"
_LABELS = {
    "bits": "bits n",
    "population": "population N",
    "crossover_probability": "SBX p",
    "crossover_eta": "η",
    "mutation_probability": "mut. p",
    "mutation_eta": "η",
}


async def catch_up(field: Widget) -> None:
    """Wait until a field has taken in all that was typed."""
    caught_up = asyncio.Event()
    if field.call_later(caught_up.set):
        await caught_up.wait()


def applies(name: str, spec: RunSpec) -> bool:
    """Return whether there is anything to choose on this problem."""
    if name in SETTINGS:
        return SETTINGS[name].applies(spec.case) and spec.request().get(name) != "polynomial"
    return name == "variant" or not spec.algorithm.script


def _text_of(name: str, spec: RunSpec) -> str:
    value = spec.offspring if name == "offspring" else spec.request()[name]
    return f"{value:.3g}" if isinstance(value, float) else str(value)


def _menu_of(name: str, spec: RunSpec, user_rules: Sequence[Variant]) -> dict[str, str]:
    """Return the title of each value that can be chosen; nothing for a number."""
    if name == "problem":
        # Only the problem that the app was started with can be a file.
        titles = {problem: built_in_problem(problem).title for problem in PROBLEMS}
        titles[spec.problem.name] = spec.problem.title
        return titles | {_YOUR_OWN: f"Your own …\n  {NEW_PROBLEM_COMMAND}"}
    if name == "variant":
        variants = [*VARIANTS.values(), *user_rules]
        if spec.algorithm.script:
            variants.insert(0, SCRIPT_VARIANT)
        titles = {variant.name: variant.title for variant in variants}
        return titles | {_YOUR_OWN: f"Your own …\n  {NEW_RULE_COMMAND}"}
    if name == "mating":
        # A closed menu shows the first line only.
        return {
            mating: f"{mating}\n  {each.meaning}" for mating, each in SETTINGS[name].choices.items()
        }
    if name == "mutation":
        return {mutation: mutation for mutation in ("one-bit", "bit-wise")}
    return {}


def _choices_of(menu: dict[str, str]) -> list[tuple[Content, str]]:
    return [(Content(title), value) for value, title in menu.items()]


class Field(Horizontal):
    """A label, a menu or a place to type, and a place for a complaint right below them."""

    def __init__(self, setting: str, menu: dict[str, str]) -> None:
        self.setting = setting
        self._menu = menu
        self._complaint = Label(classes="complaint", markup=False)
        self._complaint.display = False
        self.control: Select[str] | Input
        self.shown_text = ""
        if menu:
            self.control = Select(_choices_of(menu), allow_blank=False, id=setting, compact=True)
        else:
            self.control = Input(id=setting, compact=True, max_length=24)
            # A blinking cursor would keep a paused app busy.
            self.control.cursor_blink = False
        label = Label(_LABELS.get(setting, setting), classes="name")
        super().__init__(self._complaint, label, self.control, id=f"{setting}-field")

    @property
    def value(self) -> object:
        """The parsed value. An empty seed draws one; empty offspring means the default."""
        text = str(self.control.value)
        if text == _YOUR_OWN and isinstance(self.control, Select):
            topic = OWN_PROBLEM if self.setting == "problem" else OWN_RULE
            raise SettingError(self.setting, WORDS[topic])
        is_empty = not text.strip()
        if is_empty and self.setting == "seed":
            return draw_seed()
        if is_empty and self.setting == "offspring":
            return None
        return SETTINGS[self.setting].parse(text) if self.setting in SETTINGS else text

    def show(self, spec: RunSpec) -> None:
        """A menu gains the value if it lacks it, as with another member of a family of problems."""
        self.shown_text = _text_of(self.setting, spec)
        if isinstance(self.control, Select) and self.shown_text not in self._menu:
            menu = self._menu | _menu_of(self.setting, spec, ())
            self._menu = dict(sorted(menu.items(), key=lambda item: item[0] == _YOUR_OWN))
            self.control.set_options(_choices_of(self._menu))
        self.control.value = self.shown_text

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
        self, names: Sequence[str], spec: RunSpec, id: str, user_rules: Sequence[Variant] = ()
    ) -> None:
        super().__init__(id=id)
        self._initial_spec = spec
        self.fields = {name: Field(name, _menu_of(name, spec, user_rules)) for name in names}

    def compose(self) -> ComposeResult:
        yield from self.fields.values()

    def on_mount(self) -> None:
        self.fill_in(self._initial_spec)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Leave Enter to a menu that is open."""
        return action != "apply" or isinstance(self.screen.focused, Input | Select)

    async def action_apply(self) -> None:
        if self.screen.focused:
            await catch_up(self.screen.focused)
        self.apply()

    def apply(self) -> None:
        self.post_message(self.Submitted())

    @property
    def values(self) -> dict[str, Any]:
        """The values that the user has changed."""
        return {
            name: field.value
            for name, field in self.fields.items()
            if field.display and field.control.value != field.shown_text
        }

    def fill_in(self, spec: RunSpec) -> None:
        self.complain(None)
        for name, field in self.fields.items():
            field.display = applies(name, spec)
            if field.display:
                field.show(spec)
        self.set_class(spec.problem.bits is None, "-reals")

    def follow(self, name: str, spec: RunSpec) -> None:
        """Show a field's value in this spec, unless the user has changed that field."""
        field = self.fields[name]
        if field.control.value == field.shown_text:
            field.show(spec)

    def complain(self, error: SettingError | None) -> None:
        """Show the error at the field that is to blame, or else at the first."""
        first = next(iter(self.fields.values()))
        blamed = self.fields.get(error.field, first) if error else None
        for field in self.fields.values():
            field.complain(error if field is blamed else None)
