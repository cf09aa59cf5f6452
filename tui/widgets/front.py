"""A lane's population in objective space, against the true front. A cell holds four places."""

import numpy as np
from rich.cells import cell_len

from sim.arrays import Integers, Numbers
from sim.fronts.base import Span
from sim.fronts.coverage import Gap
from tui.playback.frames import LaneFrame
from tui.text.judging import wording_of
from tui.text.projection import Projection
from tui.text.wording import within
from tui.widgets.grid import QUADRANTS, Grid, Line
from tui.widgets.histogram import highlight_legend, too_wide_text, turnover_marks
from tui.widgets.pane import BREAK_MARK, Highlight, ink_of, legend_entry

WIDEST_GAP = "widest gap"
# In half cells across; a half cell upwards counts twice, being twice as tall.
CLICK_RADIUS = 8
# Its cells across for each row.
WIDEST_TRIANGLE = 3


def direction_text(view: Projection) -> str:
    if view.pair is None:
        return "towards a name, that objective is worse"
    ways = ["higher" if view.problem.objectives[each].maximised else "lower" for each in view.pair]
    if ways[0] == ways[1]:
        return f"{ways[0]} is better in both"
    first, second = (name[:12] for name in view.names)
    return f"{ways[0]} {first} and {ways[1]} {second} are better"


def front_legend(
    lanes: tuple[LaneFrame, ...], view: Projection, highlight: Highlight | None
) -> list[Line]:
    """Only for the marks that can be in view."""
    problem = lanes[0].problem
    entries: list[Line] = [[(direction_text(view), "text")]]
    if any(lane.measures.off_front > lane.measures.infeasible for lane in lanes):
        entries.append(legend_entry("▙", "text", wording_of(lanes[0].spec).on_front))
        entries.append(legend_entry("○", "text", wording_of(lanes[0].spec).off_front))
    if any(lane.measures.infeasible for lane in lanes):
        entries.append(legend_entry("×", "muted", "infeasible"))
    if len(problem.front.sample(1)) and not problem.has_many_objectives:
        entries.append(legend_entry("·", "muted", "true front"))
    if not all(lane.measures.is_spreading for lane in lanes):
        entries.append(
            legend_entry("+" if problem.has_many_objectives else "▼◀", "strong", WIDEST_GAP)
        )
    if any(lane.coverage.is_break.any() for lane in lanes):
        entries.append(legend_entry(BREAK_MARK, "muted", "break"))
    if too_wide := too_wide_text(lanes):
        entries.append(legend_entry("░!", "alert", f"gap {too_wide}"))
    return entries + highlight_legend(highlight)


def _even_size(span: Span, room: int) -> int:
    """With a whole number of places to a value, if they allow it: equal steps must look equal."""
    steps = int(span.extent)
    return (room - 1) // steps * steps + 1 if span.whole and steps < room else room


class _Plot:
    def __init__(self, grid: Grid, spans: tuple[Span, ...]) -> None:
        self._lows, self._extents = np.array([(span.low, span.extent) for span in spans]).T
        self._last = np.array([_even_size(spans[0], 2 * grid.width), 2 * grid.height]) - 1
        self.grid = grid.window(0, 0, int(self._last[0]) // 2 + 1)
        self.floor = Grid(0, 0)
        self._taken: set[tuple[int, int]] = set()

    def places(self, points: Numbers) -> Integers:
        """In half cells from the upper left; −1 for what lies outside, or is NaN."""
        shares = (points - self._lows) / self._extents
        is_inside = ((shares >= 0) & (shares <= 1)).all(axis=1, keepdims=True)
        turned = np.abs(shares - (0, 1))
        places: Integers = np.where(is_inside, np.round(turned * self._last), -1).astype(int)
        return places

    def mark(self, points: Numbers, glyph: str, ink: str) -> None:
        for x, y in set(map(tuple, (self.places(points) // 2).tolist())):
            self.grid.put(x, y, glyph, ink)

    def fill(self, points: Numbers, ink: str) -> None:
        quarters: dict[tuple[int, int], int] = {}
        for x, y in set(map(tuple, self.places(points).tolist())):
            cell = x // 2, y // 2
            quarters[cell] = quarters.get(cell, 0) | 1 << (x % 2 + 2 * (y % 2))
        for cell, bits in quarters.items():
            self.grid.put(*cell, QUADRANTS[bits], ink)
        self._taken.update(quarters)

    def point_at(self, ends: Numbers, label: str) -> None:
        """From above where the front is flat, and from the right where it is steep."""
        x, y = (self.places(ends.mean(axis=0, keepdims=True))[0] // 2).tolist()
        across, down = np.abs(ends[1] - ends[0]) / self._extents * self._last
        is_steep = 2 * down > across or y == 0
        while (x, y) in self._taken:
            x, y = (x + 1, y) if is_steep else (x, y - 1)
        x = min(x, self.grid.width - 1)
        y = max(y, 0)
        beside = range(x + 1, x + 2 + len(label))
        has_room = beside[-1] < self.grid.width and self._taken.isdisjoint((b, y) for b in beside)
        self.grid.put(x, y, "▼◀"[int(is_steep)] + f" {label}" * has_room, "strong")


def _triangle(grid: Grid, view: Projection) -> _Plot | None:
    """As nearly equilateral as the room allows."""
    rows = grid.height - 2
    width = min(grid.width - 2, round(rows * WIDEST_TRIANGLE))
    if rows < 2 or width < 4:
        return None
    left = (grid.width - width) // 2
    (first, second, third) = view.names
    grid.put(left + (width - cell_len(third[:width])) // 2, 0, third[:width], "muted")
    grid.put(left, rows + 1, first[: width // 2 - 1], "muted")
    grid.put_right(left + width, rows + 1, second[: width // 2 - 1], "muted")
    return _Plot(grid.window(left, 1, width, rows), view.spans)


def _axes(grid: Grid, view: Projection) -> _Plot | None:
    names = view.names
    spans = view.spans
    (left, right), (bottom, top) = (
        [within(end, span.extent) for end in span[:2]] for span in spans
    )
    gutter = max(len(bottom), len(top), min(cell_len(names[1]), 4)) + 1
    if grid.width - gutter < 4 or grid.height < 4:
        return None
    plot = _Plot(grid.window(gutter, 0, grid.width - gutter - 1, grid.height - 2), spans)
    width = plot.grid.width
    rows = plot.grid.height
    plot.floor = grid.window(gutter, rows)
    for y in range(rows):
        grid.put(gutter - 1, y, "│", "faint")
    grid.put(gutter - 1, rows, "└" + "─" * width, "faint")
    for y, label in (
        ((rows - 1) // 2, names[1][: gutter - 1] * (rows > 2)),
        (0, top),
        (rows - 1, bottom),
    ):
        grid.put_right(gutter - 1, y, label, "muted")
    name = names[0][: max(width - len(left + right) - 4, 0)]
    grid.put(gutter, rows + 1, f"{left}{name:^{max(width - len(left + right), 1)}}{right}", "muted")
    return plot


def draw_front(
    grid: Grid, index: int, lane: LaneFrame, view: Projection, highlight: Highlight | None
) -> None:
    plot = _axes(grid, view) if view.pair else _triangle(grid, view)
    if plot is None:
        return
    problem = lane.problem
    population = lane.population
    gap = lane.measures.gap
    points = view.flat(population.objectives)
    is_feasible = population.violations == 0

    def middle(gap: Gap) -> Numbers:
        return view.flat(population.ends_of(gap).mean(axis=0, keepdims=True))

    # A true front of more objectives would fill the picture.
    front = view.flat(
        problem.front.sample(0 if problem.has_many_objectives else 2 * plot.grid.width)
    )
    plot.mark(front, "·", "faint")
    for wide in lane.coverage.wider_than(lane.bound):
        plot.mark(front[lane.coverage.are_within(front, wide)], "░", "alert")
        plot.floor.put(int(plot.places(middle(wide))[0, 0]) // 2, 0, "!", "alert")
    plot.mark(points[~is_feasible], "×", "muted")
    plot.mark(points[is_feasible & ~population.on_front], "○", ink_of(lane))
    for each in lane.coverage.breaks[: plot.grid.width]:
        plot.mark(middle(each), BREAK_MARK, "muted")
    plot.fill(points[population.on_front], ink_of(lane))
    if gap and not lane.measures.is_spreading:
        if problem.has_many_objectives:
            plot.mark(middle(gap), "+", "strong")
        else:
            plot.point_at(population.ends_of(gap), WIDEST_GAP)
    for point, mark, ink in turnover_marks(lane):
        plot.mark(view.flat(point[None]), mark, ink)
    if highlight:
        plot.mark(points[highlight.neighbours], "△", "strong")
        plot.mark(points[[highlight.row]], "▲", "strong")

    def select_nearest(x: int, y: int) -> str | None:
        places = plot.places(points)
        distances = np.hypot(*((places - (2 * x + 0.5, 2 * y + 0.5)) * (1, 2)).T)
        distances[places[:, 0] < 0] = np.inf
        row = int(distances.argmin())
        return f"select({index}, {row})" if distances[row] <= CLICK_RADIUS else None

    plot.grid.on_click(select_nearest)
