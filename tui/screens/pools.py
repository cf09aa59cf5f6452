"""What the selection views of a lane's pool and of a scenario have in common."""

import math
from typing import TYPE_CHECKING, NamedTuple

from textual import on

from sim.arrays import Integers
from sim.fronts.coverage import Gap
from sim.reports.wording import decimal
from sim.selection.budget import DistanceBudget, has_budget
from sim.selection.trace import Step, Trace
from tui.playback import commands
from tui.playback.frames import Progress
from tui.screens.actions import NEXT_OBJECTIVES, Action, Labels, bindings_of
from tui.screens.selection import SelectionScreen
from tui.terminal.link import Link
from tui.text.narration import WHY_THE_BOUND_HOLDS
from tui.text.projection import next_pair
from tui.widgets.axis import Axis
from tui.widgets.box import legend_entry
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Line
from tui.widgets.pool_histogram import PoolHistogram, gutter_for
from tui.widgets.rule_panel import RulePanel, Side
from tui.widgets.scatter import Scatter
from tui.widgets.status import progress_phrases

if TYPE_CHECKING:
    from sim.comparison.traces import LaneSelection

# A gap that is explained takes at most this share of the axis.
GAP_SHARE = 0.75


class Place(NamedTuple):
    """Where the user stands in a selection."""

    number: int
    only_gap: bool
    shows_budget: bool


class PoolScreen(SelectionScreen):
    ACTIONS = {
        **SelectionScreen.ACTIONS,
        "Looking": [
            Action("z", "zoom(1)", "Zoom both sides in", rank=5),
            Action("Z", "zoom(-1)", "Zoom both sides out"),
            *NEXT_OBJECTIVES,
            Action(
                "b", "toggle_budget", "On OneMinMax: why the bound holds, or back", also="proof"
            ),
            Action(
                "exclamation_mark", "past_limit", "The next removal that breaks the proof", rank=2
            ),
            Action("escape", "leave", "Back to the lanes, or cancel a wait", "lanes"),
        ],
    }
    BINDINGS = bindings_of(ACTIONS)

    selection: "LaneSelection | commands.ScenarioSelection"
    # The gap whose removals alone are stepped through; None for all removals.
    gap: Gap | None = None
    # The gap that this selection's removals made, if it is about one.
    explained_gap: Gap | None = None

    def __init__(self, traces: tuple[Trace, ...], sides: list[Side], link: Link) -> None:
        assert traces[0].problem
        names = [objective.name for objective in traces[0].problem.objectives]
        self.histograms: list[PoolHistogram] = []
        self.scatters: list[Scatter] = []
        if len(names) == 2:
            self.histograms = [PoolHistogram() for _ in traces]
        else:
            # A histogram over one of many objectives would show gaps that are none.
            self.scatters = [Scatter(names, traces[0].problem.telling_pair) for _ in traces]
        plots = [*self.histograms, *self.scatters]
        panels = [RulePanel(side, plot) for side, plot in zip(sides, plots, strict=True)]
        super().__init__(traces, panels, link)
        self._progress: Progress | None = None
        # None until the user zooms: then it suits the gap.
        self._zoom: int | None = None
        self._centre = 0.0
        self._budgets = budgets_of(traces)
        self._account = ""

    @property
    def shows_budget(self) -> bool:
        return self.has_class("-budget")

    @property
    def place(self) -> Place:
        return Place(self.number, only_gap=bool(self.gap), shows_budget=self.shows_budget)

    @property
    def past_limit(self) -> list[int]:
        """The numbers of the first side's removals that the proof would not allow."""
        return self.budget.past_limit.tolist() if self.budget else []

    @property
    def budget(self) -> DistanceBudget | None:
        return self._budgets[0] if self._budgets else None

    @property
    def question(self) -> commands.Command:
        """The command that asks for this very screen."""
        raise NotImplementedError

    def stand_at(self, number: int, only_gap: bool, shows_budget: bool) -> None:
        gap = self.explained_gap if only_gap else None
        if (number, gap, shows_budget) != (self.number, self.gap, self.shows_budget):
            self.gap = gap
            self.set_class(shows_budget, "-budget")
            self.go_to(number)

    def show_progress(self, progress: Progress | None) -> None:
        if progress != self._progress:
            self._progress = progress
            self.show_heading()

    def stops(self, trace: Trace) -> Integers:
        return trace.removals_within(self.gap) if self.gap else super().stops(trace)

    def position_text(self) -> str:
        text = super().position_text()
        return f"{text} in the gap" if self.gap else text

    def legend(self) -> list[Line]:
        if self._progress:
            return [progress_phrases(self._progress)]
        if self.shows_budget:
            return [
                legend_entry("█", "text", "distances, in order of f1"),
                legend_entry("↑", "text", "higher, or inf"),
            ]
        if self.scatters:
            return [
                legend_entry("●", "text", "present"),
                legend_entry("▼", "strong", "next to go"),
                legend_entry("·", "alert", "removed"),
            ]
        if self.traces[0].parents is None:
            entries = [legend_entry("█", "text", "present")]
        else:
            entries = [legend_entry("█", "text", "parent"), legend_entry("▒", "text", "offspring")]
        entries.append(legend_entry("▼", "strong", "next to go"))
        entries.append(legend_entry("×", "alert", "removed"))
        return entries

    def labels(self) -> Labels:
        labels = super().labels()
        if self.histograms and not self.shows_budget:
            labels["zoom(1)"] = "zoom"
        if self.scatters:
            labels["next_objective(0)"] = "objectives"
        if self._budgets:
            labels["toggle_budget"] = "pool" if self.shows_budget else "proof"
        if self.shows_budget and self.past_limit:
            labels["past_limit"] = "past the limit"
        return labels

    def show_steps(self, steps: list[Step]) -> None:
        if self.histograms:
            self._centre_on(steps[0])
            self._share_axis()
        super().show_steps(steps)
        self.account.show(WHY_THE_BOUND_HOLDS if self.shows_budget else self._account)
        for panel, budget, step in zip(self.panels, self._budgets, steps, strict=False):
            _show_budget(panel, budget, step, is_in_view=self.shows_budget)

    def _centre_on(self, step: Step) -> None:
        """Centre the zoom on the gap, or else on the step's individual if that is feasible."""
        row = step.focus or 0
        f1 = self.gap.middle if self.gap else float(self.traces[0].points[row, 0])
        if not math.isnan(f1):
            self._centre = f1

    def action_toggle_budget(self) -> None:
        if self._budgets:
            self.stand_at(self.number, only_gap=bool(self.gap), shows_budget=not self.shows_budget)
        else:
            self.notify(
                "The bound is proven for crowding distances on OneMinMax, with N of 4 or more."
            )

    def action_past_limit(self) -> None:
        """Go to the next removal that is past the limit. After the last comes the first."""
        if not self.past_limit:
            self.notify("No removal of this selection is past the limit.")
            return
        trace = self.traces[0]
        made = self.removals_made(trace)
        later = [number for number in self.past_limit if number > made]
        wanted = later[0] if later else self.past_limit[0]
        if wanted not in self.stops(trace):
            self.gap = None
        self.set_playing(False)
        self.add_class("-budget")
        stop = self.stops(trace).tolist().index(wanted) + 1
        self.go_to(stop, cause=commands.GoToWorst(0))

    @on(Canvas.Resized)
    def _redraw_histograms(self) -> None:
        self._share_axis()
        for histogram in self.histograms:
            histogram.redraw()

    def _axis(self, zoom: int) -> Axis:
        trace = self.traces[0]
        cells = min(histogram.size.width for histogram in self.histograms) - gutter_for(trace)
        assert trace.problem
        f1_span = trace.problem.front.spans(trace.points)[0]
        return Axis.fit(f1_span, cells, zoom=zoom, centre=self._centre, whole_cells=True)

    def _present_zoom(self) -> int:
        """Return the user's zoom, or else the closest that shows all of the gap."""
        if self._zoom is not None:
            return self._zoom
        if self.gap is None:
            return 0
        zoom = 0
        min_extent = (self.gap.right - self.gap.left) / GAP_SHARE
        while self._axis(zoom).is_binned and self._axis(zoom + 1).extent >= min_extent:
            zoom += 1
        return zoom

    def _share_axis(self) -> None:
        for histogram in self.histograms:
            histogram.axis = self._axis(self._present_zoom())
            histogram.gap = self.gap

    def action_next_objective(self, axis: int) -> None:
        for scatter in self.scatters:
            scatter.objectives = next_pair(scatter.objectives, axis, len(scatter.names))
            scatter.redraw()

    def action_zoom(self, levels: int) -> None:
        if not self.histograms:
            return
        zoom = self._present_zoom()
        if levels < 0 or self._axis(zoom).can_zoom_in:
            self._zoom = max(zoom + levels, 0)
            self._redraw_histograms()

    def action_leave(self) -> None:
        if self._progress:
            self.steer(commands.Cancel())
        else:
            self.action_ask_app("close_selection")


def budgets_of(traces: tuple[Trace, ...]) -> list[DistanceBudget]:
    if not has_budget(traces[0]):
        return []
    return [DistanceBudget(trace) for trace in traces]


def _show_budget(panel: RulePanel, budget: DistanceBudget, step: Step, is_in_view: bool) -> None:
    number = 1
    if step.focus is not None:
        number = budget.trace.removals.tolist().index(step.focus) + 1
    panel.budget.show(budget, number)
    # Only the proof says what the limit is.
    if is_in_view and step.number in budget.past_limit:
        panel.border_subtitle = f"! past the limit of {decimal(budget.limit)}"
    else:
        panel.border_subtitle = ""
