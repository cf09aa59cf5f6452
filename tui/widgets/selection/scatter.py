"""A selection's points over two of their objectives, with their names."""

import math
from itertools import pairwise

import numpy as np
from rich.cells import cell_len

from sim.arrays import Flags, Integers, Numbers
from sim.fronts.coverage import Gap
from sim.reports.wording import further_digits
from sim.selection.walk import Stage
from tui.text.selection.names import length_text, name_of, objective_name
from tui.widgets.box import legend_entry
from tui.widgets.grid import Grid, Line, bold
from tui.widgets.selection.showing import Place, Side

MAX_ZOOM = 12
# With more points, only the one in the spotlight and its neighbours have their names beside them.
MAX_LABELLED = 30
ROWS_A_TICK = 2
CELLS_A_TICK = 6
TICK_FACTORS = (1, 2, 4, 5, 10, 20, 40)
# For even ticks, an axis may shrink to this share of its room.
MIN_USE = 0.8
MIN_TICKS = 3
# A point can be chosen by a click this many cells beside it.
CLICK_REACH = 4


class _Scale:
    """One axis: the values that it spans, and the cell of each."""

    def __init__(self, values: Numbers, zoom: int, centre: float) -> None:
        low = float(values.min())
        high = float(values.max())
        if high == low:
            low -= abs(low) / 2 or 1
            high += abs(high) / 2 or 1
        self.extent = (high - low) / 2**zoom or high - low
        self.low = min(max(centre - self.extent / 2, low), high - self.extent)
        self.is_whole = bool((values == np.round(values)).all())
        self._step = self.extent
        self._cells_per_extent = 1.0
        self._last_cell = 0
        # The values that stand a little off their place.
        self._moved: dict[float, int] = {}

    def fit(self, cells: int, spacing: int) -> None:
        """Choose round ticks, at least `spacing` apart, that fall on evenly spaced cells."""
        room = max(cells - 1, 1)
        self._last_cell = room
        least = max(self.extent * spacing / room, 1 if self.is_whole else 1e-300)
        power = 10.0 ** math.floor(math.log10(least))
        finest, next_finest, *_ = (power * each for each in TICK_FACTORS if power * each >= least)
        steps = [finest, next_finest] if self.extent / next_finest >= MIN_TICKS else [finest]

        def used(step: float) -> float:
            return math.floor(room * step / self.extent + 1e-9) * self.extent / step

        self._step = max(steps, key=used)
        self._cells_per_extent = used(self._step) if used(self._step) >= MIN_USE * room else room

    def cells_of(self, values: Numbers) -> Integers:
        shares = np.clip((values - self.low) / self.extent, -1, 2)
        cells: Integers = np.floor(shares * self._cells_per_extent + 0.5 + 1e-9).astype(np.int64)
        for value, cell in self._moved.items():
            cells[values == value] = cell
        return cells

    def keep_apart(self, values: Numbers, are_rivals: Flags) -> None:
        """Give rivals cells of their own, if there is room. In one, a rival looks dominated."""
        distinct, places = np.unique(values, return_inverse=True)
        needs_room = np.zeros((len(distinct), len(distinct)), bool)
        ones, others = np.nonzero(are_rivals)
        needs_room[places[ones], places[others]] = True
        cells = self.cells_of(distinct)
        for place in range(1, len(cells)):
            cells[place] = max(cells[place], (cells[:place] + needs_room[place, :place]).max())
        cells[-1] = min(cells[-1], self._last_cell)
        for place in reversed(range(len(cells) - 1)):
            later = slice(place + 1, None)
            cells[place] = min(cells[place], (cells[later] - needs_room[place, later]).min())
        if cells[0] >= 0:
            self._moved = dict(zip(distinct.tolist(), cells.tolist(), strict=True))

    def cell_of(self, value: float) -> int:
        return int(self.cells_of(np.array([value]))[0])

    def ticks(self) -> dict[float, str]:
        high = self.low + self.extent
        digits = 6 + further_digits(high, self.extent)
        first = math.ceil(self.low / self._step - 1e-9)
        last = math.floor(high / self._step + 1e-9)
        values = [tick * self._step for tick in range(first, last + 1)]
        if len(values) < 2:
            return {value: f"{value:.{digits - 2}g}" for value in (self.low, high)}
        return {value: f"{value:.{digits}g}" for value in values}


class _Plot:
    """The room within the axes. It knows which cells are taken, so that no label covers any."""

    def __init__(self, grid: Grid, across: _Scale, upwards: _Scale, points: Numbers) -> None:
        self.grid = grid
        self.across = across
        self.upwards = upwards
        known = np.nan_to_num(points)
        self.xs = across.cells_of(known[:, 0]) + 1
        self.ys = grid.height - 1 - upwards.cells_of(known[:, 1])
        self.is_shown: Flags = ~np.isnan(points[:, 0]) & (self.xs >= 0) & (self.xs < grid.width)
        self.is_shown &= (self.ys >= 0) & (self.ys < grid.height)
        self._taken: set[tuple[int, int]] = set()

    def x_of(self, value: float) -> int:
        return self.across.cell_of(value) + 1

    def y_of(self, value: float) -> int:
        return self.grid.height - 1 - self.upwards.cell_of(value)

    def cell_of(self, row: int) -> tuple[int, int]:
        return int(self.xs[row]), int(self.ys[row])

    def mark(self, rows: Flags, glyph: str, ink: str) -> None:
        width = self.grid.width
        shown = rows & self.is_shown
        # With one number for each cell, points that share a cell are quick to find.
        for cell in np.unique(self.ys[shown] * width + self.xs[shown]).tolist():
            y, x = divmod(cell, width)
            self.grid.put_cell(x, y, glyph, ink)
            self._taken.add((x, y))

    def write(self, text: str, ink: str, places: list[tuple[int, int]], air: int = 1) -> bool:
        """Write at the first place that is free, with `air` free cells on either side."""
        width = cell_len(text)
        for x, y in places:
            is_inside = 0 <= x <= self.grid.width - width and 0 <= y < self.grid.height
            cells = [(each, y) for each in range(x - air, x + width + air)]
            if is_inside and self._taken.isdisjoint(cells):
                self.grid.put(x - air, y, " " * (width + 2 * air))
                self.grid.put(x, y, text, ink)
                self._taken.update(cells[air : air + width])
                return True
        return False

    def label(self, x: int, y: int, text: str, ink: str) -> None:
        width = cell_len(text)
        beside = [(x + 2, y), (x - 1 - width, y)]
        close = [(x + 1, y), (x - width, y)]
        around = [(x + dx, y + dy) for dx in (0, 1, -width) for dy in (-1, 1)]
        if not self.write(text, ink, beside):
            self.write(text, ink, close + around, air=0)

    def join(self, one: tuple[int, int], other: tuple[int, int], glyph: str, ink: str) -> None:
        """Draw a dotted line between two cells."""
        x, y = one
        width = other[0] - x
        height = other[1] - y
        dots = max(abs(width) // 2, abs(height))
        for dot in range(1, dots):
            share = dot / dots
            self.grid.put_cell(x + round(width * share), y + round(height * share), glyph, ink)

    def area(self, xs: list[int], ys: list[int]) -> Grid:
        left = max(min(xs), 0)
        top = max(min(ys), 0)
        return self.grid.window(left, top, max(xs) - left + 1, max(ys) - top + 1)


def draw_scatter(grid: Grid, side: Side, place: Place) -> None:
    points = side.trace.points[:, place.pair].astype(float)
    feasible = points[~np.isnan(points[:, 0])]
    if len(feasible) == 0:
        grid.put_paragraph("No point of this pool is feasible.", "muted")
        return
    if grid.height < 4 or grid.width < 16:
        return
    centre = np.median(feasible, axis=0)
    if side.spotlight.row is not None and not np.isnan(points[side.spotlight.row, 0]):
        centre = points[side.spotlight.row]
    zoom = min(place.zoom or 0, MAX_ZOOM)
    across = _Scale(feasible[:, 0], zoom, centre[0])
    upwards = _Scale(feasible[:, 1], zoom, centre[1])
    inside = _draw_axes(grid, side, place, across, upwards)
    if zoom == 0 and side.trace.names and len(points) <= MAX_LABELLED:
        gains = side.trace.pool.gains[:, list(place.pair)]
        are_rivals = np.sign(gains[:, None] - gains).prod(axis=2) < 0
        across.keep_apart(points[:, 0], are_rivals)
        upwards.keep_apart(points[:, 1], are_rivals)
    plot = _Plot(inside, across, upwards, points)
    _draw_fronts(plot, side)
    _draw_gap_and_removed(plot, side)
    _draw_points(plot, side, place)
    _draw_labels(plot, side, place)
    _shade(plot, side, place)

    def choose(x: int, y: int) -> str | None:
        rows = [row for row in side.order if plot.is_shown[row]]
        distances = np.hypot(plot.xs[rows] - x, 2 * (plot.ys[rows] - y))
        is_near = bool(rows) and distances.min() <= CLICK_REACH
        return f"choose({rows[int(distances.argmin())]})" if is_near else None

    plot.grid.on_click(choose)


def _draw_axes(grid: Grid, side: Side, place: Place, across: _Scale, upwards: _Scale) -> Grid:
    """Return the room within them."""
    x_name, y_name = (objective_name(side.trace, objective) for objective in place.pair)
    floor = grid.height - 2
    upwards.fit(floor - 1, ROWS_A_TICK)
    y_ticks = upwards.ticks()
    left = min(max(map(len, y_ticks.values())) + 1, grid.width // 3)
    inside = grid.window(left + 1, 1, height=floor - 1)
    # The margins keep the points off the axis, and leave room for a name.
    across.fit(inside.width - 4, CELLS_A_TICK)

    grid.put(left, 0, f"↑ {y_name}", "text")
    for y in range(1, floor):
        grid.put_cell(left, y, "│", "faint")
    for value, label in y_ticks.items():
        y = floor - 1 - upwards.cell_of(value)
        grid.put_right(left, y, label, "muted")
        grid.put_cell(left, y, "┤", "faint")

    grid.put(left, floor, "└" + "─" * inside.width, "faint")
    free_from = 0
    for value, label in across.ticks().items():
        x = left + 2 + across.cell_of(value)
        start = min(x - (len(label) - 1) // 2, grid.width - len(label))
        if start >= free_from:
            grid.put_cell(x, floor, "┬", "faint")
            free_from = grid.put(start, floor + 1, label, "muted") + 1
    grid.put_right(grid.width, floor, f" {x_name} →", "text")
    return inside


def _draw_fronts(plot: _Plot, side: Side) -> None:
    """Join the points of each front that has been found with a dotted line."""
    trace = side.trace
    sight = side.sight
    is_sorting = sight.moment.stage in (Stage.FRONTS, Stage.CUT)
    if not is_sorting or trace.points.shape[1] > 2 or len(trace.points) > MAX_LABELLED:
        return
    for front in trace.pool.fronts:
        rows = front[sight.is_ranked[front] & plot.is_shown[front]]
        ink = side.ink if len(rows) and _is_prominent(side)[rows[0]] else "faint"
        cells = sorted(plot.cell_of(row) for row in rows[np.argsort(trace.points[rows, 0])])
        for one, other in pairwise(cells):
            plot.join(one, other, "·", ink)


def _widest_gap(side: Side) -> Gap | None:
    """Return the gap that the picture marks, which it does in the result."""
    trace = side.trace
    if side.sight.moment.stage is not Stage.RESULT or trace.points.shape[1] > 2:
        return None
    return trace.coverage_after(len(trace.removals)).widest()


def _draw_gap(plot: _Plot, side: Side) -> None:
    if gap := _widest_gap(side):
        trace = side.trace
        is_best = side.sight.step.present & (trace.ranks == 0)
        ends = [(is_best & (trace.points[:, 0] == f1)).argmax() for f1 in (gap.left, gap.right)]
        one, other = (plot.cell_of(int(row)) for row in ends)
        plot.join(one, other, "-", "alert")


def _draw_gap_and_removed(plot: _Plot, side: Side) -> None:
    is_removed = ~side.sight.step.present
    if len(is_removed) <= MAX_LABELLED:
        _draw_gap(plot, side)
        plot.mark(is_removed, "×", "muted")
    else:
        # So many would hide the gap and, as crosses, the points that stay.
        plot.mark(is_removed, "·", "muted")
        _draw_gap(plot, side)


def _is_prominent(side: Side) -> Flags:
    """Return the rows that the step is about, which are drawn in colour."""
    sight = side.sight
    ranks = side.trace.ranks
    moment = sight.moment
    flags: Flags = sight.step.present
    if moment.stage is Stage.FRONTS:
        flags = ~sight.is_ranked if moment.is_question else ranks == moment.number - 1
    elif moment.stage in (Stage.CUT, Stage.DISTANCES, Stage.REMOVAL):
        is_cut = ranks == side.trace.critical_rank
        flags = flags & (is_cut | (not side.trace.explainer.goes_by_front(side.trace.pool)))
    return flags


def _shows_ancestry(side: Side) -> bool:
    return side.sight.moment.stage in (Stage.BIRTH, Stage.POOL) and side.trace.parents is not None


def _draw_points(plot: _Plot, side: Side, place: Place) -> None:
    sight = side.sight
    step = sight.step
    spotlight = side.spotlight
    rows = np.arange(len(step.present))
    is_hollow = side.trace.is_offspring & _shows_ancestry(side)
    is_prominent = _is_prominent(side)
    plot.mark(step.present & ~is_prominent & sight.is_ranked, "●", "faint")
    plot.mark(step.present & ~is_prominent & ~sight.is_ranked, "○", "text")
    plot.mark(is_prominent & is_hollow, "○", side.ink)
    plot.mark(is_prominent & ~is_hollow, "●", side.ink)
    if len(rows) > MAX_LABELLED and not spotlight.shows_dominance:
        plot.mark(np.isin(rows, spotlight.related), "△", "strong")
    if spotlight.row is not None and step.present[spotlight.row]:
        plot.mark(rows == spotlight.row, "○" if is_hollow[spotlight.row] else "●", "strong")
    if step.next_row is not None:
        plot.mark(rows == step.next_row, "▼", "strong")
    if step.latest:
        plot.mark(rows == step.latest.row, "×", "alert")
    plot.mark(np.isin(rows, list(place.marked)), "✓", "strong")


def _draw_labels(plot: _Plot, side: Side, place: Place) -> None:
    trace = side.trace
    spotlight = side.spotlight
    rows = [] if spotlight.row is None else [spotlight.row]
    if trace.names and len(trace.points) <= MAX_LABELLED:
        rows += spotlight.related + list(range(len(trace.points)))
    elif place.chosen is None and side.sight.moment.row is None:
        return
    rows_by_cell: dict[tuple[int, int], list[int]] = {}
    for row in dict.fromkeys(rows):
        if plot.is_shown[row]:
            rows_by_cell.setdefault(plot.cell_of(row), []).append(row)
    is_prominent = _is_prominent(side)
    for (x, y), sharers in rows_by_cell.items():
        first = sharers[0]
        ink = bold(side.ink) if is_prominent[first] else "muted"
        if first == spotlight.row:
            ink = "cursor"
        elif not side.sight.is_ranked[first] and not is_prominent[first]:
            ink = "text"
        plot.label(x, y, ",".join(name_of(trace, row) for row in sharers), ink)


def _shade(plot: _Plot, side: Side, place: Place) -> None:
    """Shade all that the point dominates, or the box between its neighbours."""
    trace = side.trace
    spotlight = side.spotlight
    terms = {term.objective: term for term in spotlight.terms}
    if spotlight.shows_dominance and spotlight.row is not None and trace.points.shape[1] == 2:
        x, y = plot.cell_of(spotlight.row)
        is_x_maximised, is_y_maximised = np.broadcast_to(trace.pool.maximised, 2)[list(place.pair)]
        worst_x = 0 if is_x_maximised else plot.grid.width - 1
        worst_y = plot.grid.height - 1 if is_y_maximised else 0
        # A point that is slightly better may share its row or column, and must stay outside.
        gains = trace.pool.gains[:, list(place.pair)]
        is_better = plot.is_shown[:, None] & (gains > gains[spotlight.row])
        if (is_better[:, 0] & (plot.xs == x)).any():
            x += -1 if is_x_maximised else 1
        if (is_better[:, 1] & (plot.ys == y)).any():
            y += 1 if is_y_maximised else -1
        if 0 <= x < plot.grid.width and 0 <= y < plot.grid.height:
            plot.area([x, worst_x], [y, worst_y]).shade()
    elif all(objective in terms for objective in place.pair):
        wide, tall = (terms[objective] for objective in place.pair)
        xs = [plot.x_of(wide.lower), plot.x_of(wide.upper)]
        ys = [plot.y_of(tall.lower), plot.y_of(tall.upper)]
        if len(trace.points) <= MAX_LABELLED:
            width = f"↔ {length_text(trace, wide.step)} of {length_text(trace, wide.extent)}"
            height = f"↕ {length_text(trace, tall.step)} of {length_text(trace, tall.extent)}"
            _write_sides(plot, xs, ys, width, height)
        plot.area(xs, ys).shade()


def _write_sides(plot: _Plot, xs: list[int], ys: list[int], width: str, height: str) -> None:
    left, right = sorted(xs)
    top, bottom = sorted(ys)
    centred = (left + right + 1 - len(width)) // 2
    shifts = (0, -2, 2, -4, 4)
    plot.write(width, "text", [(centred + dx, y) for y in (bottom + 1, top - 1) for dx in shifts])
    middle = (top + bottom) // 2
    rows = sorted(range(top, bottom + 1), key=lambda y: abs(y - middle))
    plot.write(height, "text", [(x, y) for x in (right + 2, left - 1 - len(height)) for y in rows])


def scatter_legend(side: Side, place: Place) -> list[Line]:
    sight = side.sight
    step = sight.step
    moment = sight.moment
    spotlight = side.spotlight
    is_small = len(step.present) <= MAX_LABELLED
    legend = []
    if _shows_ancestry(side):
        legend += [legend_entry("●", side.ink, "parent"), legend_entry("○", side.ink, "offspring")]
    if moment.stage is Stage.FRONTS and moment.is_question:
        legend.append(legend_entry("✓", "strong", "marked"))
    elif moment.stage is Stage.FRONTS:
        legend.append(legend_entry("●", side.ink, f"front {moment.number}"))
        if not sight.is_ranked.all():
            legend.append(legend_entry("○", "text", "no rank yet"))
    if step.next_row is not None:
        legend.append(legend_entry("▼", "strong", "next"))
    if not step.present.all():
        legend.append(legend_entry("×" if is_small else "·", "muted", "removed"))
    if _widest_gap(side):
        legend.append(legend_entry("- -", "alert", "widest gap"))
    if spotlight.shows_dominance and side.trace.points.shape[1] == 2:
        legend.append(legend_entry(" ", "text/field", spotlight.relation))
    elif spotlight.related and not is_small and not spotlight.shows_dominance:
        legend.append(legend_entry("△", "strong", spotlight.relation))
    return legend
