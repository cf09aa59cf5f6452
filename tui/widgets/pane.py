"""Titled boxes that hold all lanes, with their legend in the border."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from tui.playback.frames import Frame, LaneFrame
from tui.text.projection import Pair, Projection
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, bold, fitting, joined, lane_ink, width_of

# Cells of a border that its corners and the margins of one text take.
BORDER_MARGIN = 6
BREAK_MARK = "~"


class Highlight(NamedTuple):
    """An individual that is pointed at, and its neighbours: rows of a lane's population."""

    lane: int
    row: int
    neighbours: list[int]


@dataclass(frozen=True)
class PaneData:
    """A frame, and where in it the user is looking."""

    frame: Frame
    chosen: int
    highlight: Highlight | None
    # The objectives that are drawn across and upwards.
    pair: Pair = (0, 1)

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

    def name(self, index: int, width: int = 1000) -> Line:
        """Return a lane's title, marked if it is the chosen one. A click chooses it."""
        lane = self.frame.lanes[index]
        mark = "▸" if index == self.chosen and len(self.frame.lanes) > 1 else " "
        title = shortened(lane.title, width - 1)
        return [(mark + title, bold(ink_of(lane)), f"choose({index})")]

    def scroll_note(self, shown: range) -> Line:
        count = len(self.frame.lanes)
        if len(shown) == count:
            return []
        first = shown[0] + 1
        last = shown[-1] + 1
        which = f"lane {first}" if first == last else f"lanes {first}–{last}"
        return key_hint("tab", f"{which} of {count}", "next_lane(1)")


def ink_of(lane: LaneFrame) -> str:
    return lane_ink(lane.colour)


def shortened(title: str, width: int) -> str:
    """Cut a title to the width. The first word gives way, because the rest tells lanes apart."""
    first, space, rest = title.partition(" ")
    room = width - cell_len(space + rest)
    if len(first) <= room:
        return title
    stub = first[: max(room - 1, 3)]
    return f"{stub}…{space}{rest}"[:width]


def key_hint(key: str, label: str, action: str) -> Line:
    return [(key, "strong", action), (f" {label}", "muted", action)]


def legend_entry(mark: str, ink: str, meaning: str) -> Line:
    return [(mark, ink), (f" {meaning}", "muted")]


def _as_many_as_fit(entries: Sequence[Line], width: int) -> Line:
    line: Line = []
    for entry in entries:
        longer = joined([line, entry])
        if width_of(longer) <= width:
            line = longer
    return line


def draw_box(
    grid: Grid, title: str, notes: Sequence[Line] = (), legend: Sequence[Line] = ()
) -> Grid:
    """Draw the border and return the inside.

    Of `notes`, the first that fits stands beside the title. The legend's earlier entries come first
    where the lower border cannot hold all.
    """
    width = grid.width
    bottom = grid.height - 1
    grid.put(0, 0, f"╭{'─' * (width - 2)}╮", "faint")
    grid.put(0, bottom, f"╰{'─' * (width - 2)}╯", "faint")
    for y in range(1, bottom):
        grid.put(0, y, "│", "faint")
        grid.put(width - 1, y, "│", "faint")
    end = grid.put(2, 0, f" {title} ", "strong")
    if note := fitting(width - end - BORDER_MARGIN + 1, [*notes, []]):
        grid.put_phrases(width - 4 - width_of(note), 0, _padded(note))
    if entries := _as_many_as_fit(legend, width - BORDER_MARGIN):
        grid.put_phrases(2, bottom, _padded(entries))
    return grid.window(1, 1, width=width - 2, height=bottom - 1)


def _padded(line: Line) -> Line:
    return [(" ", "text"), *line, (" ", "text")]


class Pane(Canvas):
    data: PaneData | None = None

    def show(self, data: PaneData) -> None:
        self.data = data
        self.redraw()

    def draw(self, grid: Grid) -> None:
        if self.data and grid.width > 20 and grid.height > 4:
            self.draw_data(grid, self.data)

    def draw_data(self, grid: Grid, data: PaneData) -> None:
        raise NotImplementedError
