"""A user's own front in the selection view."""

from textual.screen import Screen

from sim.reports.wording import plain
from sim.selection.trace import Step, Trace
from sim.tables.choice import Choice
from tui.apps.base import BaseApp
from tui.screens.actions import Action, bindings_of
from tui.screens.selection import SelectionScreen
from tui.terminal.link import Link
from tui.text.front_report import quality
from tui.text.glossary import WORDS, Topics
from tui.widgets.box import legend_entry
from tui.widgets.grid import Line
from tui.widgets.rule_panel import RulePanel, Side
from tui.widgets.scatter import Scatter


class FrontScreen(SelectionScreen):
    ACTIONS = {
        **SelectionScreen.ACTIONS,
        "Thinning": [
            Action("minus", "keep(-1)", "Keep one fewer", "fewer"),
            Action("plus,equals_sign", "keep(1)", "Keep one more", "more"),
            Action("left_square_bracket", "keep(-10)", "Keep ten fewer"),
            Action("right_square_bracket", "keep(10)", "Keep ten more"),
            Action("h,x", "axis(0)", "The next objective across", "axes", rank=2, pair="h y"),
            Action("y", "axis(1)", "The next objective upwards"),
        ],
    }
    BINDINGS = bindings_of(ACTIONS)

    def __init__(self, choice: Choice, rules: tuple[str, ...], keep: int, link: Link) -> None:
        self._choice = choice
        self._rules = rules
        self.keep = min(keep, choice.most)
        self.table = choice.table
        self.thinning = choice.thinning
        self.scatters = [Scatter([plain(name) for name in self.table.names]) for _ in rules]
        panels = [
            RulePanel(Side.of_rule(rule), scatter)
            for rule, scatter in zip(rules, self.scatters, strict=True)
        ]
        super().__init__(self._select(), panels, link)
        rows = choice.feasible[self.thinning.distinct_rows]
        self.row_names = [str(line) for line in self.table.places[rows, 0]]
        self.number = self.total

    def _select(self) -> tuple[Trace, ...]:
        return tuple(self._choice.trace(self.keep, rule) for rule in self._rules)

    def title_text(self) -> str:
        rows = len(self._choice.feasible)
        distinct = len(self.thinning.points)
        copies = f" ({distinct:,} distinct; copies go first)" if distinct < rows else ""
        return f"Keep {self.keep:,} of {rows:,} rows{copies}: {plain(self.table.source.name)}"

    def legend(self) -> list[Line]:
        return [
            legend_entry("●", "text", "kept"),
            legend_entry("▼", "strong", "next to go"),
            legend_entry("·", "alert", "removed"),
        ]

    def summary(self, trace: Trace, step: Step) -> Line:
        measures = quality(self.thinning, trace, step.number, is_brief=True)
        return [(" · ".join(measures), "strong")]

    def action_keep(self, more: int) -> None:
        self.set_playing(False)
        self.keep = min(max(self.keep + more, 1), self._choice.most)
        self.traces = self._select()
        self.go_to(self.total)

    def action_axis(self, axis: int) -> None:
        """Put the next objective on an axis. If the other axis has it, the two change places."""
        shown = list(self.scatters[0].objectives)
        following = (shown[axis] + 1) % len(self.table.names)
        other_axis = 1 - axis
        if following == shown[other_axis]:
            shown[other_axis] = shown[axis]
        shown[axis] = following
        across, upwards = shown
        for scatter in self.scatters:
            scatter.objectives = (across, upwards)
            scatter.redraw()


class FrontApp(BaseApp):
    def __init__(self, choice: Choice, rules: tuple[str, ...], keep: int, link: Link) -> None:
        super().__init__(link)
        self._choice = choice
        self._rules = rules
        self._keep = keep

    def get_default_screen(self) -> Screen[None]:
        self.view = FrontScreen(self._choice, self._rules, self._keep, self.link)
        return self.view

    def topics(self) -> Topics:
        measures = (
            "The gap is the longest step between neighbouring non-dominated points, with both "
            "objectives scaled to a range of 1. HV is the hypervolume; larger is better."
        )
        return {
            "This view": SelectionScreen.HELP,
            "Gap and HV": measures,
            "Crowding distance": WORDS["Crowding distance (CD)"],
        }
