"""A lane's population in objective space, against the true front."""

import numpy as np

from sim.arrays import Integers, Numbers
from sim.problems.landscape import Span
from tui.playback.frames import LaneFrame
from tui.text.wording import short
from tui.widgets.grid import Grid, Line
from tui.widgets.histogram import lit_legend, too_wide_text
from tui.widgets.pane import Lit, ink_of, legend_entry


def front_legend(lanes: tuple[LaneFrame, ...], lit: Lit | None) -> list[Line]:
    landscape = lanes[0].settings.landscape
    entries = [legend_entry("●", "text", landscape.front_words[0])]
    if landscape.climbs:
        entries.append(legend_entry("○", "text", "dominated"))
    if any(lane.measures.infeasible for lane in lanes):
        entries.append(legend_entry("×", "muted", "infeasible"))
    if len(landscape.true_front(1)):
        entries.append(legend_entry("·", "muted", "the true front"))
    if too_wide := too_wide_text(lanes):
        entries.append(legend_entry("░!", "alert", f"gap {too_wide}"))
    return entries + lit_legend(lit)


def _places(values: Numbers, span: Span, cells: int) -> Integers:
    places: Integers = np.round((values - span.low) / (span.high - span.low) * (cells - 1))
    return places.astype(int)


def _even_size(span: Span, room: int) -> int:
    """With a whole number of cells to a value, if they allow it: equal steps must look equal."""
    steps = int(span.high - span.low)
    return (room - 1) // steps * steps + 1 if span.whole and steps < room else room


def draw_front(grid: Grid, lane: LaneFrame, spans: tuple[Span, Span], lit: Lit | None) -> None:
    landscape, population, (across, upwards) = lane.settings.landscape, lane.population, spans
    names = [objective.name for objective in landscape.objectives]
    gutter = max(len(short(upwards.low)), len(short(upwards.high)), min(len(names[1]), 4)) + 1
    if grid.width - gutter < 4 or grid.height < 4:
        return
    width, rows = _even_size(across, grid.width - gutter - 1), grid.height - 2
    for y in range(rows):
        grid.put(gutter - 1, y, "│", "faint")
    grid.put(gutter - 1, rows, "└" + "─" * width, "faint")
    grid.put_right(gutter - 1, (rows - 1) // 2, names[1][: gutter - 1], "muted")
    grid.put_right(gutter - 1, 0, short(upwards.high), "muted")
    grid.put_right(gutter - 1, rows - 1, short(upwards.low), "muted")
    grid.put(gutter, rows + 1, f"{names[0][: width // 2]:^{width}}", "muted")
    grid.put(gutter, rows + 1, short(across.low), "muted")
    grid.put_right(gutter + width, rows + 1, short(across.high), "muted")
    plot = grid.window(gutter, 0, width, rows)

    def mark(points: Numbers, glyph: str, ink: str) -> None:
        lows, highs = (across.low, upwards.low), (across.high, upwards.high)
        points = points[((points >= lows) & (points <= highs)).all(axis=1)]
        x, y = _places(points[:, 0], across, width), _places(points[:, 1], upwards, rows)
        for cell in set(zip(x.tolist(), (rows - 1 - y).tolist(), strict=True)):
            plot.put(*cell, glyph, ink)

    front, points = landscape.true_front(width), np.column_stack([population.f1, population.f2])
    mark(front, "·", "muted")
    for gap in lane.coverage.wider_than(lane.measures.bound):
        mark(front[(front[:, 0] > gap.left) & (front[:, 0] < gap.right)], "░", "alert")
        grid.put(gutter + int(_places(np.array(gap.middle), across, width)), rows, "!", "alert")
    mark(points[population.violations > 0], "×", "muted")
    mark(population.points[~population.on_front], "○", ink_of(lane))
    mark(points[population.on_front], "●", ink_of(lane))
    if lit:
        mark(points[lit.neighbours], "△", "strong")
        mark(points[[lit.row]], "▲", "strong")
