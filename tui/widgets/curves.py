"""Each lane's median and highest value over many seeds, generation by generation, on one scale."""

import math
from collections.abc import Callable, Iterable
from statistics import median_low

import numpy as np

from sim.arrays import Floats
from sim.experiments.summary import Summary
from sim.reports.names import lane_colours, measure_title
from sim.reports.wording import capitalised, reference_text
from sim.spec import RunSpec
from tui.widgets.box import draw_box, legend_entry
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, joined
from tui.widgets.strip_chart import VARIED, Strip, draw_side_by_side, side_by_side_columns

MIN_ROWS = 3
# With fewer, whole cells are too coarse to show a median below the highest value.
ROWS_FOR_HIGHEST = 16

# By generation.
Curve = dict[int, float]


def curve_of(
    summary: Summary,
    lane: RunSpec,
    of_hypervolume: bool,
    pool: Callable[[Iterable[float]], float] = median_low,
) -> Curve:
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
    values = {at: pool(curve[at] for curve in curves) for at in generations}
    return {at: value for at, value in values.items() if math.isfinite(value)}


class Curves(Canvas):
    shows_hypervolume = False

    def __init__(self, summary: Summary) -> None:
        super().__init__()
        self.summary = summary

    def draw(self, grid: Grid) -> None:
        if grid.height < MIN_ROWS:
            return
        lanes = tuple(self.summary.cells)
        first = lanes[0]
        measure = "hypervolume" if self.shows_hypervolume else first.assessment.deciding_indicator
        inside = draw_box(grid, capitalised(measure_title(first, measure)), self._notes(first))
        columns = side_by_side_columns(len(lanes), inside.width)
        if inside.height < MIN_ROWS or columns < 2:
            inside.put(1, 0, "The curves need a taller window.", "muted")
            return

        window = self.summary.plan.windows[0]
        generations = np.linspace(*window, columns)
        strips = []
        for lane, colour in zip(lanes, lane_colours(lanes), strict=True):
            medians = _at(generations, curve_of(self.summary, lane, self.shows_hypervolume))
            highest = medians
            if self._shows_highest:
                highest = np.fmax(
                    medians, _at(generations, curve_of(self.summary, lane, False, max))
                )
            strips.append(Strip(colour, medians, highest, None if measure else lane.bound))
        with_border = grid.window(1, 1, inside.width)
        draw_side_by_side(with_border, lanes, strips, not self.shows_hypervolume, window)

    @property
    def _shows_highest(self) -> bool:
        return not self.shows_hypervolume and self.size.height >= ROWS_FOR_HIGHEST

    def _notes(self, lane: RunSpec) -> list[Line]:
        legend = [legend_entry("█", "text", "the median over the seeds")]
        if self._shows_highest:
            legend.append(legend_entry(VARIED, "text", "the highest"))
        notes = [joined(legend)]
        if self.shows_hypervolume and (reference := self.summary.plan.reference_of(lane)):
            notes.append([(reference_text(reference), "muted")])
        return notes


def _at(generations: Floats, curve: Curve) -> Floats:
    """Return its values at these generations; NaN outside it."""
    if not curve:
        return np.full(len(generations), np.nan)
    return np.interp(generations.round(), [*curve], [*curve.values()], left=np.nan, right=np.nan)
