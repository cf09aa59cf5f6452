"""What the panes of the live simulation are given to draw."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tui.playback.frames import Frame, LaneFrame
from tui.text.projection import Pair, Projection
from tui.widgets.axis import Axis
from tui.widgets.box import key_hint
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, lane_ink
from tui.widgets.layout import Stack

BREAK_MARK = "~"
# While a terminal is too small, panes can be smaller than this. A message covers them then.
MIN_WIDTH = 20
MIN_HEIGHT = 4


class Highlight(NamedTuple):
    """An individual that is pointed at, and its neighbours: rows of a lane's population."""

    lane: int
    row: int
    neighbours: list[int]


@dataclass(frozen=True, kw_only=True)
class PaneData:
    """A frame, where in it the user is looking, and what the layout has decided."""

    frame: Frame
    view: str
    chosen: int
    highlight: Highlight | None
    # The objectives that are drawn across and upwards.
    pair: Pair
    has_details: bool
    # Both are None in the views that put fronts side by side.
    stack: Stack | None
    axis: Axis | None
    is_ascii: bool

    def projection(self, may_be_triangle: bool = False) -> Projection:
        problem = self.frame.problem
        is_triangle = may_be_triangle and len(problem.objectives) == 3
        view = Projection(problem, self.frame.spans, pair=None if is_triangle else self.pair)
        points = np.concatenate([lane.population.points for lane in self.frame.lanes])
        is_feasible = ~np.isnan(points[:, 0])
        return view.fitted_to(points[is_feasible])

    def highlight_in(self, index: int) -> Highlight | None:
        if self.highlight and self.highlight.lane == index:
            return self.highlight
        return None

    def lanes_within(self, room: int) -> range:
        """Return as many lanes as there is room for, the chosen one among them."""
        count = min(max(room, 1), len(self.frame.lanes))
        first = max(self.chosen + 1 - count, 0)
        return range(first, first + count)

    def scroll_note(self, shown: range) -> Line:
        hidden = len(self.frame.lanes) - len(shown)
        return key_hint("tab", f"{hidden} more", "next_lane(1)") if hidden else []


def ink_of(lane: LaneFrame) -> str:
    return lane_ink(lane.colour)


class Pane(Canvas):
    data: PaneData | None = None

    def show(self, data: PaneData) -> None:
        self.data = data
        self.lanes_in_picture = data.frame.lineup
        self.redraw()

    def draw(self, grid: Grid) -> None:
        if self.data and grid.width >= MIN_WIDTH and grid.height >= MIN_HEIGHT:
            self.draw_data(grid, self.data)

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        raise NotImplementedError
