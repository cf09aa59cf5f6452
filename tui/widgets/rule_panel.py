"""One rule at work on a pool."""

from typing import NamedTuple

from textual.app import ComposeResult
from textual.content import Content
from textual.widget import Widget

from sim.reports.names import variant_colour
from sim.reports.wording import capitalised
from sim.selection.rules import rule_named
from sim.selection.trace import Step, Trace
from tui.text.narration import sentence
from tui.widgets.budget import BudgetView
from tui.widgets.canvas import Lines, Paragraph
from tui.widgets.grid import lane_ink
from tui.widgets.pool_histogram import PoolPlot
from tui.widgets.pool_table import PoolTable


class Side(NamedTuple):
    colour: int
    title: str

    @classmethod
    def of_rule(cls, rule: str, remark: str = "") -> "Side":
        title = capitalised(rule_named(rule).title)
        return cls(variant_colour(rule), title + remark)


class RulePanel(Widget):
    def __init__(self, side: Side, plot: PoolPlot) -> None:
        super().__init__(classes=f"colour-{side.colour}")
        self.border_title = Content(side.title)
        plot.ink = lane_ink(side.colour)
        self.summary = Lines()
        self.plot = plot
        self.narration = Paragraph()
        self.table = PoolTable()
        self.budget = BudgetView()
        self.budget.ink = plot.ink

    def compose(self) -> ComposeResult:
        yield self.summary
        yield self.plot
        yield self.narration
        yield self.table
        yield self.budget

    def show(self, trace: Trace, step: Step, names: list[str] | None, focus: int) -> None:
        self.plot.show(trace, step)
        self.narration.show(sentence(trace, step, names))
        self.table.show(trace, step, names, focus)
