"""The border of the main pane, which is the same in all its views."""

from collections.abc import Sequence

from tui.playback.scene import VIEWS
from tui.widgets.big_number import number_title
from tui.widgets.box import draw_box, keyed_title
from tui.widgets.grid import Grid, Line, joined
from tui.widgets.names import shortened
from tui.widgets.pane import PaneData


def draw_view_box(
    grid: Grid,
    data: PaneData,
    title: str,
    notes: Sequence[Line],
    legend: Sequence[Line] = (),
    further_notes: Sequence[Line] = (),
) -> Grid:
    """Return the inside. The name of the lanes' numbers stands above their column.

    Where room is short, the notes come before the names of the views, and the further ones after.
    """
    heading = keyed_title(shortened(title, room_for_title(grid)), "v", "next_view")
    column: Line = [(number_title(data.frame), "strong")]
    tabs = joined([_tab(view, data.view) for view in VIEWS])
    return draw_box(grid, heading, [column, *notes, tabs, *further_notes], legend)


def room_for_title(grid: Grid) -> int:
    return grid.width // 2


def _tab(view: str, open_view: str) -> Line:
    if view == open_view:
        return [(f"[{view}]", "text", "next_view")]
    return [(view, "muted", f"view('{view}')")]
