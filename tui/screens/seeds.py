"""The lanes over many seeds: a verdict, and quartile bands of the measure that decides it."""

import math
from collections import Counter

from textual.app import ComposeResult
from textual.binding import Binding

from sim.assessment.outcome import Spread
from sim.assessment.results import CellResults
from sim.comparison.lineup import shared_bound
from sim.experiments.summary import Summary
from sim.spec import RunSpec
from sim.statistics import quartiles
from tui.screens.base import FullScreen
from tui.text.judging import measure_title, wording_of
from tui.text.lanes import lane_colours, lane_titles, summaries
from tui.text.wording import capitalised, count_of
from tui.widgets.canvas import Canvas, Lines
from tui.widgets.grid import Grid, bold, fitting_text, lane_ink
from tui.widgets.key_bar import Hint
from tui.widgets.mei_axis import BOUND_LINE, MeiAxis
from tui.widgets.pane import draw_box, legend_entry, shortened
from tui.widgets.verdict import VerdictPane

TEXT_ROWS = 3
NARROWEST_PANEL = 19


class Bands(Canvas):
    def __init__(self, summary: Summary) -> None:
        super().__init__()
        self.cells = summary.cells

    def draw(self, grid: Grid) -> None:
        lanes = list(self.cells)
        legend = [
            legend_entry("█", "text", "median"),
            legend_entry("▒", "text", "middle half of the runs"),
        ]
        if bound := shared_bound(lanes):
            legend.append(legend_entry(3 * BOUND_LINE, "muted", "bound"))
        title = capitalised(measure_title(lanes[0], lanes[0].assessment.deciding_indicator))
        inside = draw_box(grid, f"{title}, generation by generation", legend=legend)
        across = len(lanes) if len(lanes) * NARROWEST_PANEL <= inside.width else -(-len(lanes) // 2)
        width = inside.width // across
        height = inside.height // -(-len(lanes) // across)
        pooled = [_tally(cell.windows[0].series) for cell in self.cells.values()]
        peak = max((quartiles(tally)[2] for tally in pooled if tally), default=0)
        # Room for the columns that lie above the pooled quartile.
        axis = MeiAxis(lanes, peak * 1.25, max(height - TEXT_ROWS, 1))
        named = zip(lanes, lane_titles(lanes), lane_colours(lanes), strict=True)
        for place, (lane, title, colour) in enumerate(named):
            panel = inside.window(
                place % across * width + 1, place // across * height, width - 1, height
            )
            x = panel.put(0, 0, shortened(title, panel.width), bold(lane_ink(colour))) + 1
            panel.put(x, 0, fitting_text(panel.width - x, summaries(lane)), "muted")
            _draw_bands(panel, lane, self.cells[lane], axis, bound, lane_ink(colour))


def _tally(runs: list[list[Spread]], span: slice = slice(None)) -> Counter[float]:
    return Counter(value for run in runs for _, value, _ in run[span] if value < math.inf)


def _draw_bands(
    grid: Grid, lane: RunSpec, results: CellResults, axis: MeiAxis, bound: float | None, ink: str
) -> None:
    series = results.windows[0].series
    if not (pooled := _tally(series)) or grid.width <= axis.gutter:
        return
    written = wording_of(lane).write_main_value
    numbers = " ".join(map(written, quartiles(pooled)))
    grid.put(0, 1, fitting_text(grid.width, [f"quartiles {numbers}", numbers]), "text")
    if axis.rows < 2:
        return
    generations = len(series[0])
    plot = grid.window(0, TEXT_ROWS - 1)
    per_column = -(-generations // (grid.width - axis.gutter))
    columns = -(-generations // per_column)
    axis.draw(plot, bound, columns)
    for column in range(columns):
        if tally := _tally(series, slice(column * per_column, (column + 1) * per_column)):
            low, median, high = map(axis.row_of, quartiles(tally))
            for y in range(high, low + 1):
                plot.put(axis.gutter + column, y, "█" if y == median else "▒", ink)
    first, last = lane.assessment.default_window(lane)
    plot.put(axis.gutter, axis.rows, str(first), "muted")
    plot.put_right(axis.gutter + columns, axis.rows, str(last), "muted")


class SeedsScreen(FullScreen):
    BINDINGS = [
        Binding("escape,m", "dismiss", "Back; the runs go on"),
        Binding("s", "ask_app('stop_study')", "Stop, and judge by the seeds that are done"),
    ]

    def __init__(self, summary: Summary, may_save: bool = False) -> None:
        super().__init__()
        self._may_save = may_save
        self.summary = summary
        self.heading = Lines(id="heading")
        self.verdict = VerdictPane(summary)
        self.bands = Bands(summary)

    def compose(self) -> ComposeResult:
        yield from (self.heading, self.verdict, self.bands)
        yield from super().compose()

    def hints(self) -> list[Hint]:
        if not self.summary.is_complete:
            return [
                Hint("esc", "back; the runs go on", "escape"),
                Hint("s", "stop, and judge what is done"),
            ]
        return [Hint("esc", "back", "escape"), *[Hint("x", "save")] * self._may_save]

    def on_screen_resume(self) -> None:
        self.show()

    def take(self, summary: Summary) -> None:
        """A later state of the same runs."""
        self.summary = summary
        self.bands.cells = summary.cells
        self.show()

    def show(self) -> None:
        plan = self.summary.plan
        done = self.summary.finished
        problem = plan.cells[0].problem
        first, last = plan.windows[0]
        since = wording_of(plan.cells[0]).windows_note
        title = f"{problem.caption}, {count_of(plan.runs, 'seed')}: {done} of {len(plan)} runs done"
        counts = {
            "failed": len(self.summary.failures),
            "without both extremes": self.summary.runs_without_extremes,
        }
        troubles = "".join(f", {count} {kind}" for kind, count in counts.items() if count)
        self.heading.show(
            [(title, "strong"), (troubles, "alert")],
            [(f"Judged in generations {first}–{last}{since}", "muted")],
        )
        self.verdict.show(self.summary)
        self.bands.redraw()
        self.show_hints()
