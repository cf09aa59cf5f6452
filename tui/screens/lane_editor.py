"""The settings that one lane can have for itself."""

from contextlib import suppress

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.widgets import Button, Input, Select

from sim.checks import SettingError
from sim.comparison.lineup import Lineup
from sim.resolving import changed
from sim.setting_table import lane_settings
from tui.playback.launch import Launch
from tui.screens.base import Box
from tui.widgets.fields import Form


class LaneEditor(Box[Lineup | None]):
    """It ends with the lanes, of which the one at `index` is as the user set it."""

    BINDINGS = [Binding("escape", "dismiss", "Cancel")]

    def __init__(self, heading: str, lanes: Lineup, index: int, launch: Launch) -> None:
        super().__init__()
        self.heading = heading
        self.lanes = lanes
        self.index = index
        self.launch = launch
        self.form = Form(
            ("variant", *(each.name for each in lane_settings())),
            lanes[index],
            "lane",
            launch.user_rules,
        )

    def compose(self) -> ComposeResult:
        with Vertical(classes="box") as box:
            box.border_title = self.heading
            box.border_subtitle = "Tab next · Space opens a menu · Enter applies · Esc cancels"
            yield self.form
            yield Button("Apply", compact=True)

    @on(Select.Changed)
    @on(Input.Changed)
    def _show_offspring(self) -> None:
        """Their default depends on the variant and on N."""
        with suppress(SettingError):
            self.form.follow("offspring", changed(self.lanes[self.index], **self.form.values))

    @on(Form.Submitted)
    @on(Button.Pressed)
    def _apply(self) -> None:
        lanes = list(self.lanes)
        try:
            lanes[self.index] = changed(lanes[self.index], **self.form.values)
            self.launch.allowance.check(tuple(lanes))
        except SettingError as error:
            self.form.complain(error)
        else:
            self.dismiss(tuple(lanes))
