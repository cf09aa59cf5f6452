"""How the MEI of a repeated selection is distributed under both rules."""

import math
from collections import Counter
from dataclasses import replace
from statistics import fmean, pstdev

from textual.app import ComposeResult
from textual.containers import Horizontal

from sim.reports.names import variant_colour
from sim.reports.wording import capitalised
from sim.selection.rules import rule_named
from sim.selection.scenarios import Scenario
from tui.playback.scene import Look, Scene
from tui.screens.actions import Action, bindings_of
from tui.screens.base import FullScreen
from tui.widgets.box import draw_box
from tui.widgets.canvas import Canvas, Lines
from tui.widgets.grid import Grid, Line, bold, lane_ink

HEADING_ROWS = 4
# For the label before a bar and the count after it.
TEXT_CELLS = 14


class Distribution(Canvas):
    """Horizontal bars, on the rows of all values that either rule gave."""

    def __init__(self, rule: str, counts: Counter[int], values: list[int], prediction: str) -> None:
        super().__init__()
        self._title = capitalised(rule_named(rule).title)
        self._ink = lane_ink(variant_colour(rule))
        self._counts = counts
        self._values = values
        self._prediction = prediction

    def draw(self, grid: Grid) -> None:
        self._draw_inside(draw_box(grid, [(self._title, bold(self._ink))]))

    def _draw_inside(self, grid: Grid) -> None:
        results = list(self._counts.elements())
        grid.put(0, 0, f"predicted: {self._prediction}")
        grid.put(0, 1, f"observed: mean {fmean(results):.2f}, s.d. {pstdev(results):.2f}", "strong")
        grid.put(0, 3, "   MEI selections", "muted")
        bars = self._bars(rows=max(grid.height - HEADING_ROWS, 1))
        for y, (label, count) in enumerate(bars.items(), start=HEADING_ROWS):
            length = math.ceil(count * (grid.width - TEXT_CELLS) / len(results))
            line: Line = [(f"{label:>6}┤", "muted"), ("█" * length, self._ink)]
            if count:
                line.append((f" {count:,}", "text"))
            grid.put_phrases(0, y, line)

    def _bars(self, rows: int) -> dict[str, int]:
        """Return each bar's count by its label. With too few rows, the last holds the rest."""
        if len(self._values) <= rows:
            return {str(value): self._counts[value] for value in self._values}
        single = self._values[: rows - 1]
        rest = self._values[rows - 1 :]
        bars = {str(value): self._counts[value] for value in single}
        bars[f"{rest[0]}+"] = sum(self._counts[value] for value in rest)
        return bars


class DistributionScreen(FullScreen):
    ACTIONS = {"Repeating": [Action("escape,m", "dismiss", "Back to the pool", "back")]}
    BINDINGS = bindings_of(ACTIONS)

    def __init__(self, scenario: Scenario, counts: dict[str, Counter[int]]) -> None:
        super().__init__()
        self.scenario = scenario
        self.counts = counts

    def scene_over(self, below: Scene) -> Scene:
        return replace(below, opens="seeds", look=Look())

    def compose(self) -> ComposeResult:
        heading = Lines(id="heading", margin=1)
        trials = self.counts["classic"].total()
        title = f"The {self.scenario.name} pool, n = {self.scenario.bits:,}"
        heading.show([(f"{title}: the widest gap (MEI) in {trials:,} selections", "text")])
        yield heading
        values = sorted(set().union(*self.counts.values()))
        with Horizontal(id="panels"):
            for rule, counts in self.counts.items():
                yield Distribution(rule, counts, values, self.scenario.prediction(rule))
        yield from super().compose()
