"""The fields that set up a simulation."""

from dataclasses import dataclass
from functools import partial

from textual.message import Message
from textual.widgets import Select

from sim.checks import SettingError
from sim.comparison.lineup import Lineup, with_changes
from sim.setting_table import shared_flags
from tui.playback.launch import Allowance
from tui.widgets.fields import Form

FIELDS = ("problem", *shared_flags())


class Controls(Form):
    HELP = (
        "Tab moves between the fields, and Space opens a menu. Enter applies them,"
        " starts again and returns to the lanes; "
        "an empty seed draws a new one. The fields show the first lane's values, and change every "
        "lane that has the same."
    )

    @dataclass
    class Applied(Message):
        lanes: Lineup

    def __init__(self, lanes: Lineup, allowance: Allowance) -> None:
        super().__init__(FIELDS, lanes[0], id="controls")
        self.lanes = lanes
        self._allowance = allowance

    def on_mount(self) -> None:
        for menu in self.query(Select):
            self.watch(menu, "expanded", partial(self._note_menu, menu), init=False)

    def show(self, lanes: Lineup) -> None:
        self.lanes = lanes
        self.fill_in(lanes[0])

    def _note_menu(self, menu: Select[str], is_open: bool) -> None:
        """Apply the fields when a menu closes, even if the same value was chosen again."""

        def apply_if_focused() -> None:
            if menu.has_focus:
                self.apply()

        if not is_open:
            self.call_after_refresh(apply_if_focused)

    def apply(self) -> None:
        try:
            lanes = with_changes(self.lanes, **self.values)
            self._allowance.check(lanes)
        except SettingError as error:
            self.complain(error)
        else:
            self.screen.set_focus(None)
            self.screen.post_message(self.Applied(lanes))
