"""A lane's population in objective space, against the true front. A cell holds four places."""

from collections import defaultdict

import numpy as np
from rich.cells import cell_len

from sim.arrays import Integers, Numbers
from sim.fronts.base import Span
from sim.fronts.coverage import Gap
from sim.problems.spec import Objective
from sim.reports.wording import within
from tui.playback.frames import LaneFrame
from tui.text.judging import wording_of
from tui.text.projection import Projection
from tui.widgets.box import legend_entry
from tui.widgets.grid import QUADRANTS, Grid, Line
from tui.widgets.histogram import (
    MISSING_ENTRY,
    MISSING_MARK,
    highlight_legend,
    too_wide_entry,
    turnover_marks,
)
from tui.widgets.names import shortened
from tui.widgets.pane import BREAK_MARK, Highlight, ink_of

WIDEST_GAP = "widest gap"
MAX_AXIS_NAME = 4
# In half cells across; a half cell upwards counts twice, being twice as tall.
CLICK_RADIUS = 8
TRIANGLE_CELLS_A_ROW = 3


def direction_text(view: Projection) -> str:
    if view.pair is None:
        return "towards a name, that objective is worse"
    across = view.problem.objectives[view.pair[0]]
    upwards = view.problem.objectives[view.pair[1]]
    if across.maximised == upwards.maximised:
        return f"{_better(across)} is better in both"
    first = f"{_better(across)} {across.name[:12]}"
    second = f"{_better(upwards)} {upwards.name[:12]}"
    return f"{first} and {second} are better"


def _better(objective: Objective) -> str:
    return "higher" if objective.maximised else "lower"


def front_legend(
    lanes: tuple[LaneFrame, ...], view: Projection, highlight: Highlight | None
) -> list[Line]:
    """Return the entries of the marks that can be in view."""
    problem = lanes[0].problem
    entries: list[Line] = [[(direction_text(view), "text")]]
    if any(lane.measures.off_front > lane.measures.infeasible for lane in lanes):
        mark = "●" if wording_of(lanes[0].spec).marks_missing else "▙"
        entries.append(legend_entry(mark, "text", wording_of(lanes[0].spec).on_front))
        entries.append(legend_entry("○", "text", wording_of(lanes[0].spec).off_front))
    if any(lane.measures.infeasible for lane in lanes):
        entries.append(legend_entry("×", "muted", "infeasible"))
    if wording_of(lanes[0].spec).marks_missing:
        return [*entries, MISSING_ENTRY, *highlight_legend(highlight)]
    if len(problem.front.sample(1)) and not problem.has_many_objectives:
        entries.append(legend_entry("·", "muted", "true front"))
    if not all(lane.measures.is_spreading for lane in lanes):
        mark = "+" if problem.has_many_objectives else "▼◀"
        entries.append(legend_entry(mark, "strong", WIDEST_GAP))
    if any(lane.coverage.is_break.any() for lane in lanes):
        entries.append(legend_entry(BREAK_MARK, "muted", "break"))
    entries.append(too_wide_entry(lanes))
    return entries + highlight_legend(highlight)


def _even_size(span: Span, room: int) -> int:
    """Return the places to use: a whole number to a value, so that equal steps look equal."""
    steps = int(span.extent)
    if not span.whole or steps >= room:
        return room
    places_per_step = (room - 1) // steps
    return places_per_step * steps + 1


class _Plot:
    """The part of a grid in which points are drawn."""

    def __init__(self, grid: Grid, spans: tuple[Span, ...], has_dots: bool = False) -> None:
        """With `has_dots` a point takes a whole cell, and so do the steps between points."""
        self._lows = np.array([span.low for span in spans])
        self._extents = np.array([span.extent for span in spans])
        last_x = _even_size(spans[0], 2 * grid.width) - 1
        last_y = 2 * grid.height - 1
        if has_dots:
            last_x = 2 * (_even_size(spans[0], grid.width) - 1)
            last_y = 2 * (_even_size(spans[1], grid.height) - 1)
        self._last_place = np.array([last_x, last_y])
        self.grid = grid.window(0, 0, width=last_x // 2 + 1, height=last_y // 2 + 1)
        self._taken: set[tuple[int, int]] = set()

    def places(self, points: Numbers) -> Integers:
        """Return half cells from the upper left; −1 for what lies outside, or is NaN."""
        shares = (points - self._lows) / self._extents
        is_inside = ((shares >= 0) & (shares <= 1)).all(axis=1, keepdims=True)
        from_upper_left = np.abs(shares - (0, 1))
        rounded = np.round(from_upper_left * self._last_place)
        places: Integers = np.where(is_inside, rounded, -1).astype(int)
        return places

    def cells(self, points: Numbers) -> Integers:
        return self.places(points) // 2

    def mark(self, points: Numbers, glyph: str, ink: str) -> None:
        for x, y in _distinct(self.cells(points)):
            self.grid.put(x, y, glyph, ink)

    def fill(self, points: Numbers, ink: str) -> None:
        """Fill a quarter of a cell for each point."""
        quarters: defaultdict[tuple[int, int], int] = defaultdict(int)
        for x, y in _distinct(self.places(points)):
            quarter = x % 2 + 2 * (y % 2)
            quarters[x // 2, y // 2] |= 1 << quarter
        for (x, y), bits in quarters.items():
            self.grid.put(x, y, QUADRANTS[bits], ink)
        self._taken.update(quarters)

    def point_at(self, ends: Numbers, label: str) -> None:
        """Point at a gap: from above where the front is flat, from the right where it is steep."""
        middle = ends.mean(axis=0, keepdims=True)
        x, y = self.cells(middle)[0].tolist()
        across, down = np.abs(ends[1] - ends[0]) / self._extents * self._last_place
        is_steep = 2 * down > across or y == 0
        while (x, y) in self._taken:
            if is_steep:
                x += 1
            else:
                y -= 1
        x = min(x, self.grid.width - 1)
        y = max(y, 0)
        text = "◀" if is_steep else "▼"
        if self._is_free(x + 1, y, width=len(label) + 1):
            text += f" {label}"
        self.grid.put(x, y, text, "strong")

    def _is_free(self, left: int, y: int, width: int) -> bool:
        if left + width > self.grid.width:
            return False
        return self._taken.isdisjoint((x, y) for x in range(left, left + width))

    def nearest(self, points: Numbers, x: int, y: int) -> int | None:
        """Return the row of the point that a click on this cell means, if any is near."""
        places = self.places(points)
        across = places[:, 0] - (2 * x + 0.5)
        down = places[:, 1] - (2 * y + 0.5)
        distances = np.hypot(across, 2 * down)
        is_outside = places[:, 0] < 0
        distances[is_outside] = np.inf
        row = int(distances.argmin())
        return row if distances[row] <= CLICK_RADIUS else None


def _distinct(places: Integers) -> set[tuple[int, int]]:
    return set(map(tuple, places.tolist()))


def _draw_triangle(grid: Grid, view: Projection) -> _Plot | None:
    """Name the corners of a nearly equilateral triangle, and return its plot if there is room.

    The names stand beside the corners if they can, and else take a row above and below.
    """
    left_name, right_name, top_name = view.names
    # A space on either side of a name keeps it from the next lane's.
    margin = max(map(cell_len, view.names)) + 2
    is_beside = grid.width - 2 * margin >= (grid.height - 1) * TRIANGLE_CELLS_A_ROW
    rows = grid.height if is_beside else grid.height - 2
    width = min(grid.width - 2 * (margin if is_beside else 1), rows * TRIANGLE_CELLS_A_ROW)
    if rows < 2 or width < 4:
        return None
    left = (grid.width - width) // 2
    if is_beside:
        grid.put_right(left - 1, rows - 1, left_name, "muted")
        grid.put(left + width + 1, rows - 1, right_name, "muted")
        grid.put(left + round(_end_of_top_row(view, rows) * width) + 2, 0, top_name, "muted")
        return _Plot(grid.window(left, 0, width, rows), view.spans)
    top_name = shortened(top_name, width)
    room = width // 2 - 1
    grid.put(left + (width - cell_len(top_name)) // 2, 0, top_name, "muted")
    grid.put(left, rows + 1, shortened(left_name, room), "muted")
    grid.put_right(left + width, rows + 1, shortened(right_name, room), "muted")
    return _Plot(grid.window(left, 1, width, rows), view.spans)


def _end_of_top_row(view: Projection, rows: int) -> float:
    """Return the share of the plot's width up to which the triangle reaches in its top row."""
    across, upwards = view.spans
    height = upwards.high - upwards.extent / rows
    right_edge = 1 - height / 2
    return min((right_edge - across.low) / across.extent, 1)


def _draw_axes(grid: Grid, view: Projection, has_dots: bool) -> _Plot | None:
    """Draw both axes with their labels, and return the plot between them if there is room."""
    x_name, y_name = view.names
    x_span, y_span = view.spans
    bottom = within(y_span.low, y_span.extent)
    top = within(y_span.high, y_span.extent)
    name_width = cell_len(y_name) if cell_len(y_name) <= MAX_AXIS_NAME else 0
    gutter = max(len(bottom), len(top), name_width) + 1
    if grid.width - gutter < 4 or grid.height < 3:
        return None
    room = grid.window(gutter, 0, grid.width - gutter - 1, grid.height - 1)
    plot = _Plot(room, view.spans, has_dots)
    width = plot.grid.width
    rows = plot.grid.height

    axis_x = gutter - 1
    for y in range(rows):
        grid.put(axis_x, y, "│", "faint")
    grid.put(axis_x, rows, "└" + "─" * width, "faint")
    # The pane's title has the name too.
    if rows > 2 and cell_len(y_name) <= axis_x:
        grid.put_right(axis_x, (rows - 1) // 2, y_name, "muted")
    grid.put_right(axis_x, 0, top, "muted")
    grid.put_right(axis_x, rows - 1, bottom, "muted")
    _draw_x_labels(grid.window(gutter, rows, width), x_name, x_span)
    return plot


def _draw_x_labels(floor: Grid, name: str, span: Span) -> None:
    """Write them into the line of the axis, as far as they fit."""
    left = f"{within(span.low, span.extent)} "
    right = f" {within(span.high, span.extent)}"
    between = floor.width - len(left) - len(right)
    if between >= 0:
        floor.put(0, 0, left, "muted")
        floor.put_right(floor.width, 0, right, "muted")
    if between >= MAX_AXIS_NAME + 2:
        name = f" {shortened(name, between - 2)} "
        floor.put(len(left) + (between - cell_len(name)) // 2, 0, name, "muted")


def draw_front(
    grid: Grid, index: int, lane: LaneFrame, view: Projection, highlight: Highlight | None
) -> None:
    has_dots = wording_of(lane.spec).marks_missing
    plot = _draw_axes(grid, view, has_dots) if view.pair else _draw_triangle(grid, view)
    if plot is None:
        return
    population = lane.population
    points = view.flat(population.objectives)
    is_feasible = population.violations == 0

    # Later marks cover earlier ones.
    _draw_true_front(plot, lane, view)
    plot.mark(points[~is_feasible], "×", "muted")
    plot.mark(points[is_feasible & ~population.on_front], "○", ink_of(lane))
    if has_dots:
        plot.mark(points[population.on_front], "●", ink_of(lane))
        plot.mark(view.flat(lane.problem.front.missing(population.points)), MISSING_MARK, "alert")
    else:
        for gap in lane.coverage.breaks[: plot.grid.width]:
            plot.mark(_middle_of(gap, lane, view), BREAK_MARK, "muted")
        plot.fill(points[population.on_front], ink_of(lane))
        _draw_widest_gap(plot, lane, view)
    for mark in turnover_marks(lane):
        plot.mark(view.flat(mark.point[np.newaxis]), mark.glyph, mark.ink)
    if highlight:
        plot.mark(points[highlight.neighbours], "△", "strong")
        plot.mark(points[[highlight.row]], "▲", "strong")

    def select_nearest(x: int, y: int) -> str | None:
        row = plot.nearest(points, x, y)
        return None if row is None else f"select({index}, {row})"

    plot.grid.on_click(select_nearest)


def _middle_of(gap: Gap, lane: LaneFrame, view: Projection) -> Numbers:
    ends = lane.population.ends_of(gap)
    return view.flat(ends.mean(axis=0, keepdims=True))


def _draw_true_front(plot: _Plot, lane: LaneFrame, view: Projection) -> None:
    """Draw the true front, and mark its parts that lie in a gap above the bound."""
    # A true front of more objectives would fill the picture.
    samples = 0 if lane.problem.has_many_objectives else 2 * plot.grid.width
    front = view.flat(lane.problem.front.sample(samples))
    plot.mark(front, "·", "faint")
    for gap in lane.coverage.wider_than(lane.bound):
        plot.mark(front[lane.coverage.are_within(front, gap)], "░", "alert")


def _draw_widest_gap(plot: _Plot, lane: LaneFrame, view: Projection) -> None:
    gap = lane.measures.gap
    if gap is None or lane.measures.is_spreading:
        return
    if lane.problem.has_many_objectives:
        plot.mark(_middle_of(gap, lane, view), "+", "strong")
    else:
        plot.point_at(lane.population.ends_of(gap), WIDEST_GAP)
