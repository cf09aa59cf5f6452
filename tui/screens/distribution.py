"""How the MEI of a repeated selection is distributed under both rules."""

from collections import Counter
from statistics import fmean, pstdev

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal

from sim.selection.rules import rule_named
from sim.selection.scenarios import Scenario
from tui.screens.base import FullScreen
from tui.text.lanes import variant_colour
from tui.text.wording import capitalised
from tui.widgets.canvas import Canvas, Lines
from tui.widgets.grid import Grid, Line, lane_ink
from tui.widgets.key_bar import Hint


class Distribution(Canvas):
    """Horizontal bars, on the rows of all values that either rule gave."""

    def __init__(self, rule: str, counts: Counter[int], values: list[int], prediction: str) -> None:
        super().__init__()
        self.add_class(f"colour-{variant_colour(rule)}")
        self.border_title = capitalised(rule_named(rule).title)
        self._ink = lane_ink(variant_colour(rule))
        self._counts = counts
        self._values = values
        self._prediction = prediction

    def draw(self, grid: Grid) -> None:
        results = list(self._counts.elements())
        trials = self._counts.total()
        grid.put(0, 0, f"predicted: {self._prediction}")
        grid.put(0, 1, f"observed: mean {fmean(results):.2f}, s.d. {pstdev(results):.2f}", "strong")
        grid.put(0, 3, "   MEI selections", "muted")
        room = max(grid.height - 4, 1)
        for y, value in enumerate(self._values[:room], start=4):
            is_rest = y == room + 3 and len(self._values) > room
            count = sum(v >= value for v in results) if is_rest else self._counts[value]
            length = -(-count * (grid.width - 14) // trials)
            label = f"{f'{value}+' if is_rest else value:>6}┤"
            bar: Line = [("█" * length, self._ink), (f" {count:,}" if count else "", "text")]
            grid.put_phrases(0, y, [(label, "muted"), *bar])


class DistributionScreen(FullScreen):
    BINDINGS = [Binding("escape,m", "dismiss", "back")]

    def __init__(self, scenario: Scenario, counts: dict[str, Counter[int]]) -> None:
        super().__init__()
        self.scenario = scenario
        self.counts = counts

    def hints(self) -> list[Hint]:
        return [Hint("esc", "back", "escape")]

    def compose(self) -> ComposeResult:
        heading = Lines(id="heading")
        trials = self.counts["classic"].total()
        title = f"The {self.scenario.name} pool, n = {self.scenario.bits:,}"
        heading.show([(f"{title}: the widest gap (MEI) in {trials:,} selections", "text")])
        yield heading
        values = sorted(set().union(*self.counts.values()))
        with Horizontal(id="panels"):
            for rule, counts in self.counts.items():
                yield Distribution(rule, counts, values, self.scenario.prediction(rule))
        yield from super().compose()
