"""The lanes over many seeds: a verdict, and quartile bands of the widest gap."""

from collections import Counter

from textual.app import ComposeResult
from textual.binding import Binding

from sim.experiments.plans import waits_for_extremes
from sim.experiments.summary import CellResults, Summary
from sim.measures.indicators import quartiles
from sim.settings import Settings
from tui.playback.study import SEEDS
from tui.screens.base import FullScreen
from tui.text.lanes import lane_colours, lane_titles, summaries
from tui.text.wording import short
from tui.widgets.canvas import Canvas, Lines
from tui.widgets.grid import Grid, bold, fitting_text, lane_ink
from tui.widgets.key_bar import Hint
from tui.widgets.mei_axis import BOUND_LINE, MeiAxis
from tui.widgets.pane import draw_box, legend_entry, shortened
from tui.widgets.verdict import Verdict

TEXT_ROWS = 3
NARROWEST_PANEL = 19


class Bands(Canvas):
    def __init__(self, summary: Summary) -> None:
        super().__init__()
        self.cells = summary.cells

    def draw(self, grid: Grid) -> None:
        lanes, landscape = list(self.cells), next(iter(self.cells)).landscape
        legend = [
            legend_entry("█", "text", "median"),
            legend_entry("▒", "text", "middle half of the runs"),
        ]
        if any(landscape.bound(lane.population) for lane in lanes):
            legend.append(legend_entry(3 * BOUND_LINE, "muted", "bound"))
        inside = draw_box(grid, "Generation by generation", legend=legend)
        across = len(lanes) if len(lanes) * NARROWEST_PANEL <= inside.width else -(-len(lanes) // 2)
        width, height = inside.width // across, inside.height // -(-len(lanes) // across)
        pooled = [cell.windows[0].pooled for cell in self.cells.values()]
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
            _draw_bands(panel, lane, self.cells[lane], axis, lane_ink(colour))


def _draw_bands(grid: Grid, lane: Settings, results: CellResults, axis: MeiAxis, ink: str) -> None:
    window = results.windows[0]
    if not window.series or grid.width <= axis.gutter:
        return
    numbers = " ".join(map(short, quartiles(window.pooled)))
    grid.put(0, 1, fitting_text(grid.width, [f"quartiles {numbers}", numbers]), "text")
    generations, plot = len(window.series[0]), grid.window(0, TEXT_ROWS - 1)
    per_column = -(-generations // (grid.width - axis.gutter))
    columns = -(-generations // per_column)
    axis.draw(plot, lane.landscape.bound(lane.population), columns)
    for column in range(columns):
        span = slice(column * per_column, (column + 1) * per_column)
        low, median, high = quartiles(Counter(m for run in window.series for _, m, _ in run[span]))
        for y in range(axis.row_of(high), axis.row_of(low) + 1):
            plot.put(axis.gutter + column, y, "█" if y == axis.row_of(median) else "▒", ink)
    plot.put(axis.gutter, axis.rows, "1", "muted")
    plot.put_right(axis.gutter + columns, axis.rows, str(generations), "muted")


class SeedsScreen(FullScreen):
    BINDINGS = [Binding("escape,m", "dismiss", "Back; the runs go on")]

    def __init__(self, summary: Summary) -> None:
        super().__init__()
        self.summary, self.heading = summary, Lines(id="heading")
        self.verdict, self.bands = Verdict(summary), Bands(summary)

    def compose(self) -> ComposeResult:
        yield from (self.heading, self.verdict, self.bands)
        yield from super().compose()

    def hints(self) -> list[Hint]:
        is_done = self.summary.is_complete
        return [Hint("esc", "back" if is_done else "back; the runs go on", "escape")]

    def on_screen_resume(self) -> None:
        self.show()

    def take(self, summary: Summary) -> None:
        """A later state of the same runs."""
        self.summary = self.verdict.summary = summary
        self.bands.cells = summary.cells
        self.show()

    def show(self) -> None:
        plan, done = self.summary.plan, self.summary.finished
        landscape = plan.cells[0].landscape
        first, last = plan.windows[0]
        since = " after both extremes" * waits_for_extremes(plan.cells[0])
        title = f"{landscape.caption}, {SEEDS} seeds: {done} of {len(plan)} runs done"
        missed = sum(cell.runs - len(cell.to_extremes) for cell in self.summary.cells.values())
        self.heading.show(
            [(title, "strong"), (f", {missed} without both extremes" * bool(missed), "alert")],
            [
                (
                    f"The {landscape.gap_title} in generations {first}–{last}{since}",
                    "muted",
                )
            ],
        )
        self.verdict.redraw()
        self.bands.redraw()
        self.show_hints()
