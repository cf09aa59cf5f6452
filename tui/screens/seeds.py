"""Quartile bands of the MEI over many seeds."""

import math
from collections import Counter

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import Footer

from sim.experiments.summary import CellResults
from sim.measures.indicators import quartiles
from sim.settings import VARIANTS, Settings
from tui.playback.study import SEEDS, SeedStudy
from tui.screens.base import FullScreen
from tui.text.wording import bound_text, problem_text
from tui.widgets.canvas import Canvas, Grid, Lines, colour_class
from tui.widgets.mei_axis import MeiAxis, gutter_for

TEXT_ROWS = 4


class Bands(Canvas):
    peak = 0

    def __init__(self, settings: Settings, results: CellResults) -> None:
        super().__init__()
        self.settings, self.results = settings, results
        self.add_class(colour_class(settings.variant))
        self.border_title = VARIANTS[settings.variant].title
        if settings.effective_mating != settings.mating:
            self.border_subtitle = "random mating"

    def draw(self, grid: Grid) -> None:
        settings, window = self.settings, self.results.windows[0]
        grid.put(0, 1, f"{len(window.series)} of {SEEDS} runs", "muted")
        if missed := self.results.runs - len(window.series):
            grid.put(0, 2, f"{missed} found no extremes", "alert")
        rows, gutter = grid.height - TEXT_ROWS - 1, gutter_for(settings)
        if not window.series or rows < 2 or grid.width <= gutter:
            return
        grid.put(0, 0, "quartiles {} {} {}".format(*quartiles(window.pooled)), "strong")

        axis = MeiAxis(settings, self.peak, rows, top=TEXT_ROWS)
        generations = len(window.series[0])
        # Panels can differ by a cell, and must still share their axes.
        narrowest = min(bands.size.width for bands in self.screen.query(Bands))
        per_column = -(-generations // max(narrowest - gutter, 1))
        columns = -(-generations // per_column)
        grid.put(0, TEXT_ROWS - 1, f"{'MEI':>{gutter}}", "muted")
        axis.draw_frame(grid)
        axis.draw_level(grid, axis.row_of(axis.best), str(axis.best), "┈" * columns)
        if axis.bound is not None:
            axis.draw_level(grid, axis.row_of(axis.bound), bound_text(axis.bound), "╌" * columns)
        for column in range(columns):
            span = slice(column * per_column, (column + 1) * per_column)
            low, median, high = quartiles(
                Counter(m for run in window.series for _, m, _ in run[span])
            )
            for y in range(axis.row_of(high), axis.row_of(low) + 1):
                grid.put(gutter + column, y, "█" if y == axis.row_of(median) else "▒", "lane")
        grid.put(gutter, grid.height - 1, f"1{'generation':^{columns - 4}}{generations}", "muted")


class SeedsScreen(FullScreen):
    BINDINGS = [Binding("escape,m", "dismiss", "back; the runs go on")]

    def __init__(self, study: SeedStudy) -> None:
        super().__init__()
        self.study, self.heading = study, Lines(id="heading")
        self.bands = [Bands(settings, results) for settings, results in study.summary.cells.items()]

    def compose(self) -> ComposeResult:
        yield from (self.heading, Horizontal(*self.bands, id="panels"), Footer(compact=True))
        yield from super().compose()

    def on_screen_resume(self) -> None:
        self.show()

    def show(self) -> None:
        plan, done = self.study.plan, self.study.finished
        title = f"{problem_text(plan.cells[0])}, {SEEDS} seeds, once both extremes are found"
        progress = f" · {done} of {len(plan)} runs" if done < len(plan) else ""
        legend = "█ median   ▒ first to third quartile   ╌ bound   ┈ best possible"
        self.heading.show([(title, "text"), (progress, "strong")], [(legend, "muted")])
        pooled = [bands.results.windows[0].pooled for bands in self.bands]
        peak = max((quartiles(tally)[2] for tally in pooled if tally), default=0)
        for bands in self.bands:
            # Room for the columns that lie above the pooled quartile.
            bands.peak = math.ceil(peak * 1.25)
            bands.redraw()
