"""Each lane's median over many seeds, generation by generation, on one axis."""

import math
from collections.abc import Sequence
from statistics import median_low

import numpy as np

from sim.comparison.lineup import shared_bound
from sim.experiments.summary import Summary
from sim.spec import RunSpec
from tui.text.judging import measure_title, wording_of
from tui.text.lanes import lane_colours, lane_titles
from tui.text.wording import capitalised, reference_text
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, lane_ink
from tui.widgets.mei_axis import MeiAxis
from tui.widgets.pane import draw_box, shortened

# A mark for each lane, so that they stay apart without colours too.
MARKS = "●×▲○+▼"
MAX_TITLE_WIDTH = 26
MIN_ROWS = 3

# The median, by generation.
Curve = dict[int, float]


def curve_of(summary: Summary, lane: RunSpec, of_hypervolume: bool) -> Curve:
    """A finished study counts the same seeds as its verdict, so that the two agree."""
    results = summary.cells[lane]
    working = [cell for cell, each in summary.cells.items() if each.runs]
    counted = summary.shared_runs(working) if summary.is_complete and working else results.indices
    runs = results.indices.intersection(counted)
    if of_hypervolume:
        curves = [results.volumes[run] for run in runs]
    else:
        first = summary.plan.windows[0].first
        series = [results.windows[0].series.get(run, []) for run in runs]
        curves = [{first + at: spread.median for at, spread in enumerate(each)} for each in series]
    curves = [curve for curve in curves if curve]
    generations = sorted(curves[0]) if curves else []
    medians = {at: median_low(curve[at] for curve in curves) for at in generations}
    return {at: median for at, median in medians.items() if math.isfinite(median)}


class Curves(Canvas):
    shows_hypervolume = False

    def __init__(self, summary: Summary) -> None:
        super().__init__()
        self.summary = summary

    def draw(self, grid: Grid) -> None:
        lanes = list(self.summary.cells)
        first = lanes[0]
        measure = "hypervolume" if self.shows_hypervolume else first.assessment.deciding_indicator
        bound = None if measure else shared_bound(lanes)
        title = f"{capitalised(measure_title(first, measure))}: the median over the seeds"
        legend: list[Line] = []
        if self.shows_hypervolume and (reference := self.summary.plan.reference_of(first)):
            legend.append([(reference_text(reference), "muted")])
        inside = draw_box(grid, title, legend=legend)
        if inside.height < max(len(lanes), MIN_ROWS + 1):
            inside.put(1, 0, "The curves need a taller window.", "muted")
            return
        names_width = self._draw_names(inside, lanes)

        curves = [curve_of(self.summary, lane, self.shows_hypervolume) for lane in lanes]
        values = [value for curve in curves for value in curve.values()]
        rows = inside.height - 1
        if not values:
            return
        floor = min(values) if self.shows_hypervolume else None
        axis = MeiAxis(lanes, max(values), rows, floor)
        plot = inside.window(1, 0, inside.width - names_width - 3)
        columns = plot.width - axis.gutter
        if columns > 1:
            axis.draw(plot, bound, columns)
            self._draw_curves(plot.window(axis.gutter, 0), lanes, curves, axis)
            self._draw_generations(plot.window(axis.gutter, rows), first)

    def _draw_names(self, grid: Grid, lanes: Sequence[RunSpec]) -> int:
        """Return the width that they take, at the right."""
        titles = [shortened(title, MAX_TITLE_WIDTH) for title in lane_titles(lanes)]
        width = 2 + max(map(len, titles))
        for y, (title, colour) in enumerate(zip(titles, lane_colours(lanes), strict=True)):
            grid.put(grid.width - width - 1, y, f"{MARKS[y]} {title}", lane_ink(colour))
        return width

    def _draw_curves(
        self, grid: Grid, lanes: Sequence[RunSpec], curves: list[Curve], axis: MeiAxis
    ) -> None:
        generations = np.linspace(*self.summary.plan.windows[0], grid.width)
        lanes_at: dict[tuple[int, int], list[int]] = {}
        for index, curve in enumerate(curves):
            if not curve:
                continue
            values = np.interp(generations, [*curve], [*curve.values()], left=np.nan, right=np.nan)
            for x in np.flatnonzero(~np.isnan(values)).tolist():
                y = axis.row_of(values[x] - axis.floor)
                lanes_at.setdefault((x, y), []).append(index)
        colours = lane_colours(lanes)
        for (x, y), indices in lanes_at.items():
            # Lanes that run together take turns, so that none is hidden.
            index = indices[x % len(indices)]
            grid.put(x, y, MARKS[index], lane_ink(colours[index]))

    def _draw_generations(self, grid: Grid, lane: RunSpec) -> None:
        first, last = self.summary.plan.windows[0]
        label = f"generation{wording_of(lane).windows_note}"
        grid.put((grid.width - len(label)) // 2, 0, label, "muted")
        grid.put(0, 0, str(first), "muted")
        grid.put_right(grid.width, 0, str(last), "muted")
