"""The pane with the first lane's settings, and with those in which the other lanes differ."""

from typing import Any, NamedTuple

from rich.cells import cell_len

from sim.comparison.lineup import Lineup, differing_settings, with_changes
from sim.reports.names import lane_colours
from sim.setting_table import SETTINGS, settings_with_flags
from sim.spec import RunSpec
from tui.playback.playback import Playback
from tui.widgets.box import draw_box, key_hint, keyed_title
from tui.widgets.fields import Field, problem_field, setting_fields, value_text
from tui.widgets.form import FIELD_MARGINS, Form
from tui.widgets.grid import Grid, Line, fitting_text, lane_ink
from tui.widgets.layout import BORDERS

MIN_WIDTH = 22
MAX_WIDTH = 28
MIN_VALUE_WIDTH = 7
DIFFERS_MARK = "*"
HELP_ROWS = 3


class _Difference(NamedTuple):
    """A lane whose value is not the one in the field."""

    lane: int
    text: str


class SettingsPane(Form):
    HELP = (
        "Press c or click to reach them. Tab or ↑ ↓ moves between the fields. Type a number, or "
        "change a value with ← → or the wheel; Space opens a menu. Enter applies them and starts "
        "again, and an empty seed draws a new one. The fields show the first lane's values, and "
        "change every lane that has the same. A lane with another value is named below the field, "
        "and a click on it opens that lane's own settings."
    )

    def __init__(self, playback: Playback) -> None:
        super().__init__(playback.launch)
        self._playback = playback

    def lanes_with(self, changes: dict[str, Any]) -> Lineup:
        lanes = self._playback.lanes
        return with_changes(lanes, **changes) if changes else lanes

    def spec_in(self, lanes: Lineup) -> RunSpec:
        return lanes[0]

    def fields_of(self, lanes: Lineup) -> list[Field]:
        wanted = {*settings_with_flags(), *differing_settings(lanes)}
        names = [name for name in SETTINGS if name in wanted]
        problem = problem_field(lanes[0], self.launch.lanes[0].problem)
        return [problem, *setting_fields(lanes[0], names)]

    def choose(self, name: str, text: str) -> None:
        super().choose(name, text)
        self.apply()

    @property
    def wanted_width(self) -> int:
        """That of the longest title and value. It does not change while one types."""
        lanes = self._playback.lanes
        fields = self.fields_of(lanes)
        longest = 0
        for field in fields:
            others = [f"└ 2{each.text}" for each in _differences(lanes, field)]
            mark = DIFFERS_MARK if others else ""
            rows = [field.title + mark + field.shown(field.text), *others]
            longest = max(longest, *map(cell_len, rows))
        return min(max(longest + FIELD_MARGINS + BORDERS, MIN_WIDTH), MAX_WIDTH)

    def draw(self, grid: Grid) -> None:
        if grid.width < MIN_WIDTH or grid.height <= BORDERS:
            return
        lanes = self.drafted_lanes
        fields = self.fields_of(lanes)
        differences = [_differences(lanes, field) for field in fields]
        height = grid.height - BORDERS
        rows = len(fields) + sum(map(len, differences))
        are_listed = rows <= height
        first = max(self.place + 1 - height, 0)
        hidden = max(len(fields) - height, 0)
        legend = self._legend(hidden, is_marked=any(differences) and not are_listed)
        inside = draw_box(grid, keyed_title("Settings", "c", "settings"), legend=legend)

        if grid.width > MAX_WIDTH:
            inside = inside.window(1, 0, inside.width - 2)

        # Boxes that have room stand apart.
        spacing = 1 if rows + len(fields) - 1 <= height else 0
        longest_title = max(cell_len(field.title) for field in fields)
        value_x = min(longest_title, inside.width - MIN_VALUE_WIDTH)
        y = 0
        for place, field in list(enumerate(fields))[first : first + height]:
            mark = DIFFERS_MARK if differences[place] and not are_listed else ""
            self.draw_field(inside.window(0, y, height=1), place, field, value_x, mark)
            y += 1
            for difference in differences[place] if are_listed else ():
                _draw_difference(inside.window(0, y, height=1), lanes, difference)
                y += 1
            y += spacing
        if self.has_focus and height - y >= HELP_ROWS:
            inside.window(0, y).put_paragraph(self.field.help, "muted")

    def _legend(self, hidden: int, is_marked: bool) -> list[Line]:
        if self.drafts:
            return [key_hint("enter", "applies", "app.simulate_key('enter')")]
        legend: list[Line] = []
        if hidden:
            legend.append(key_hint("↓", f"{hidden} more", "last_setting"))
        if is_marked:
            meaning = "varies" if hidden else "lanes differ"
            legend.append([(f"{DIFFERS_MARK} {meaning}", "muted")])
        return legend


def _differences(lanes: Lineup, field: Field) -> list[_Difference]:
    if field.name not in SETTINGS:
        return []
    values = [lane.values_in_use().get(field.name) for lane in lanes]
    texts = [None if value is None else value_text(value) for value in values]
    return [
        _Difference(lane, text) for lane, text in enumerate(texts) if text not in (None, field.text)
    ]


def _draw_difference(row: Grid, lanes: Lineup, difference: _Difference) -> None:
    lane, text = difference
    end = row.width - 1
    variant = lanes[lane].variant
    is_alone = [each.variant for each in lanes].count(variant) == 1
    names = [variant.title, variant.brief_title] if is_alone else []
    x = row.put(0, 0, "└ ", "faint")
    name = fitting_text(end - cell_len(text) - x - 1, [*names, f"lane {lane + 1}", f"{lane + 1}"])
    row.put(x, 0, name, lane_ink(lane_colours(lanes)[lane]))
    row.put_right(end, 0, text, "muted")
    row.on_click(lambda *_: f"edit_lane({lane})")
