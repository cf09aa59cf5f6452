"""The settings that one lane can have for itself."""

from typing import Any

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding

from sim.comparison.lineup import Lineup
from sim.resolving import changed
from sim.setting_table import lane_settings
from sim.spec import RunSpec
from tui.playback.launch import Launch
from tui.screens.base import Box
from tui.screens.menus import open_menu
from tui.widgets.box import draw_box, key_hint
from tui.widgets.fields import Field, setting_fields, variant_field
from tui.widgets.form import Form
from tui.widgets.grid import Grid

VALUE_X = 18
HELP_ROWS = 4
# The borders, and an empty row above and below the fields.
OTHER_ROWS = 4


class LaneForm(Form):
    def __init__(self, heading: str, lanes: Lineup, index: int, launch: Launch) -> None:
        super().__init__(launch)
        self.heading = heading
        self.lanes = lanes
        self.index = index
        self._fit_fields()

    def _fit_fields(self) -> None:
        self.styles.height = len(self.fields) + HELP_ROWS + OTHER_ROWS

    def redraw(self) -> None:
        self._fit_fields()
        super().redraw()

    def lanes_with(self, changes: dict[str, Any]) -> Lineup:
        lanes = list(self.lanes)
        if changes:
            lanes[self.index] = changed(lanes[self.index], **changes)
        return tuple(lanes)

    def spec_in(self, lanes: Lineup) -> RunSpec:
        return lanes[self.index]

    def fields_of(self, lanes: Lineup) -> list[Field]:
        spec = lanes[self.index]
        names = [setting.name for setting in lane_settings()]
        return [variant_field(spec, self.launch.user_rules), *setting_fields(spec, names)]

    def draw(self, grid: Grid) -> None:
        keys = [
            key_hint("enter", "apply", "app.simulate_key('enter')"),
            key_hint("space", "menu", "app.simulate_key('space')"),
            key_hint("←→", "change", "app.simulate_key('right')"),
            key_hint("esc", "cancel", "dismiss"),
        ]
        inside = draw_box(grid, self.heading, legend=keys)
        inside = inside.window(1, 1, inside.width - 2)
        fields = self.fields
        for place, field in enumerate(fields):
            row = inside.window(0, place, width=2 * VALUE_X, height=1)
            self.draw_field(row, place, field, VALUE_X)
        inside.window(0, len(fields) + 1).put_paragraph(self.field.help, "muted")


class LaneEditor(Box[Lineup | None]):
    """It ends with the lanes, of which the one at `index` is as the user set it."""

    BINDINGS = [Binding("escape", "dismiss", "Cancel")]

    def __init__(self, heading: str, lanes: Lineup, index: int, launch: Launch) -> None:
        super().__init__()
        self.form = LaneForm(heading, lanes, index, launch)

    def compose(self) -> ComposeResult:
        yield self.form

    def on_unmount(self) -> None:
        self.form.discard()

    @on(Form.MenuWanted)
    def _open_menu(self, event: Form.MenuWanted) -> None:
        open_menu(self, event.form, event.field)

    @on(Form.Applied)
    def _close(self, event: Form.Applied) -> None:
        self.dismiss(event.lanes)
