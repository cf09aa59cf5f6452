"""Fields that are edited by keys and by the mouse. Nothing changes until they are applied."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from rich.cells import cell_len
from textual import events
from textual.message import Message

from sim.checks import SettingError
from sim.comparison.lineup import Lineup
from sim.reports.wording import plain
from sim.spec import RunSpec
from tui.playback.launch import Launch
from tui.widgets.canvas import Canvas
from tui.widgets.fields import Field, stepped, value_of
from tui.widgets.grid import Grid, in_field
from tui.widgets.names import shortened

MAX_TEXT_LENGTH = 24
# A field's cells besides its text: a space before it, and a mark behind it.
FIELD_MARGINS = 2
COMPLAINT_SECONDS = 8
_MOVES = {"tab": 1, "down": 1, "shift+tab": -1, "up": -1}
_PASSED_ON = ("question_mark", "c", "q")
_STEPS = {"right": 1, "left": -1}


class Form(Canvas, can_focus=True):
    """Its first field is the problem or the variant."""

    @dataclass
    class Applied(Message):
        lanes: Lineup

    @dataclass
    class MenuWanted(Message):
        form: "Form"
        field: Field

    def __init__(self, launch: Launch) -> None:
        super().__init__()
        self.launch = launch
        # The texts that the user has typed or chosen, by the field's name.
        self.drafts: dict[str, str] = {}
        self._drafted_lanes: Lineup | None = None
        self.place = 0
        # Until the first key, typing replaces the field's text.
        self._is_fresh = True
        self._blamed: str | None = None

    def lanes_with(self, changes: dict[str, Any]) -> Lineup:
        """Return the lanes that these changes would give, or raise a `SettingError`."""
        raise NotImplementedError

    def spec_in(self, lanes: Lineup) -> RunSpec:
        """Return the lane whose values the fields show."""
        raise NotImplementedError

    def fields_of(self, lanes: Lineup) -> list[Field]:
        raise NotImplementedError

    def _drafted(self) -> tuple[Lineup, dict[str, Any]]:
        """Return the lanes with every draft that can be taken, and the values of all drafts."""
        lanes = self.lanes_with({})
        changes: dict[str, Any] = {}
        place = 0
        # A field decides which ones follow it, as the mutation does for its β.
        while place < len(fields := self.fields_of(lanes)):
            name = fields[place].name
            place += 1
            if name in self.drafts:
                changes[name] = value_of(name, self.drafts[name], self.spec_in(lanes))
                with suppress(SettingError):
                    lanes = self.lanes_with(changes)
        return lanes, changes

    @property
    def drafted_lanes(self) -> Lineup:
        return self._drafted_lanes or self.lanes_with({})

    def _note_drafts(self) -> None:
        self._drafted_lanes = self._drafted()[0] if self.drafts else None
        self.place = min(self.place, len(self.fields) - 1)

    @property
    def fields(self) -> list[Field]:
        """Those without a draft follow the others, as the default number of offspring follows N."""
        return self.fields_of(self.drafted_lanes)

    @property
    def field(self) -> Field:
        return self.fields[self.place]

    def text_of(self, field: Field) -> str:
        return self.drafts.get(field.name, field.text)

    # Editing.

    def go_to(self, place: int) -> None:
        self.place = place % len(self.fields)
        self._is_fresh = True
        self.redraw()

    def set_text(self, name: str, text: str) -> None:
        self.drafts[name] = text
        self._note_drafts()
        self._withdraw_complaint()
        self.redraw()

    def copy(self, drafts: dict[str, str], place: int) -> None:
        """Show what a host has typed."""
        self.drafts = drafts
        self._note_drafts()
        self.go_to(place)

    def choose(self, name: str, text: str) -> None:
        """Take a menu's answer."""
        self.set_text(name, text)

    def step(self, direction: int) -> None:
        field = self.field
        spec = self.spec_in(self.drafted_lanes)
        self._is_fresh = True
        self.set_text(field.name, stepped(field, self.text_of(field), direction, spec))

    def _type(self, text: str, erased: int = 0) -> None:
        field = self.field
        kept = "" if self._is_fresh else self.text_of(field)
        kept = kept[: max(len(kept) - erased, 0)]
        self._is_fresh = False
        self.set_text(field.name, (kept + text)[:MAX_TEXT_LENGTH])

    def apply(self) -> None:
        try:
            _, changes = self._drafted()
            lanes = self.lanes_with(changes)
            self.launch.allowance.check(lanes)
        except SettingError as error:
            self._complain(error)
        else:
            self.post_message(self.Applied(lanes))

    def discard(self) -> None:
        self.drafts = {}
        self._note_drafts()
        self._is_fresh = True
        self._withdraw_complaint()
        self.redraw()

    def _complain(self, error: SettingError) -> None:
        self._withdraw_complaint()
        names = [field.name for field in self.fields]
        self._blamed = error.field if error.field in names else self.field.name
        self.go_to(names.index(self._blamed))
        self.notify(plain(str(error)), severity="error", markup=False, timeout=COMPLAINT_SECONDS)

    def _withdraw_complaint(self) -> None:
        if self._blamed:
            self._blamed = None
            self.app.clear_notifications()

    def on_key(self, event: events.Key) -> None:
        key = event.key
        field = self.field
        is_number = not field.options
        if key in _MOVES:
            self.go_to(self.place + _MOVES[key])
        elif key in _STEPS:
            self.step(_STEPS[key])
        elif key == "enter":
            self.apply()
        elif key == "space" and not is_number:
            self.post_message(self.MenuWanted(self, field))
        elif key in ("backspace", "delete", "ctrl+u"):
            if is_number:
                self._type("", erased=1 if key == "backspace" else MAX_TEXT_LENGTH)
        elif key == "end":
            self._is_fresh = False
            self.redraw()
        elif is_number and event.is_printable and key != "question_mark":
            self._type(event.character or "")
        elif event.is_printable and key not in _PASSED_ON:
            # As a key of the screen, it might change the lanes and so drop the drafts.
            pass
        else:
            return
        event.stop()

    def on_paste(self, event: events.Paste) -> None:
        if not self.field.options:
            self._type(event.text.strip())

    def on_focus(self) -> None:
        self.redraw()

    def on_blur(self) -> None:
        self.redraw()

    # Drawing.

    def draw_field(self, row: Grid, place: int, field: Field, value_x: int, mark: str = "") -> None:
        """Write the title, and a box from `value_x` on; a long text takes more of the row."""
        is_current = self.has_focus and place == self.place
        title_end = row.put(0, 0, field.title + mark, "strong" if is_current else "muted")
        text = plain(field.shown(self.text_of(field)))
        room = row.width - title_end - FIELD_MARGINS
        if cell_len(text) > room:
            text = shortened(plain(field.brief(self.text_of(field))), room)
        left = max(min(value_x, row.width - cell_len(text) - FIELD_MARGINS - 1), title_end)
        box = row.window(left, 0)
        box.put(1, 0, " " * (box.width - 1), in_field("text"))

        ink = in_field("strong" if field.name in self.drafts else "text")
        if field.name == self._blamed:
            ink = in_field("alert")
        elif is_current and self._is_fresh:
            ink = "cursor"
        x = box.width - 1 - cell_len(text)
        box.put(x, 0, text, ink)
        row.on_click(partial(self._click, place, field, 0))
        row.on_click(lambda _, direction: self._click(place, field, -direction, 0, 0), "wheel")
        end = box.window(box.width - 1, 0)
        if len(field.options) > 1:
            end.put(0, 0, "▾", in_field("muted"))
        elif is_current and not field.options:
            self._draw_steppers(box, place, field, text_x=x)

    def _draw_steppers(self, box: Grid, place: int, field: Field, text_x: int) -> None:
        if not self._is_fresh:
            box.put(box.width - 1, 0, " ", "cursor")
            return
        for x, glyph, direction in ((min(1, text_x - 1), "‹", -1), (box.width - 1, "›", 1)):
            box.put(x, 0, glyph, in_field("key"))
            box.window(x, 0, width=1).on_click(partial(self._click, place, field, direction))

    def _click(self, place: int, field: Field, direction: int, x: int, y: int) -> None:
        self.screen.set_focus(self)
        self.go_to(place)
        if direction:
            self.step(direction)
        elif len(field.options) > 1:
            self.post_message(self.MenuWanted(self, field))
