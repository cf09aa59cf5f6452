"""The selection view for a lane's pool, and for the paper's constructed ones."""

import math
from typing import TYPE_CHECKING

from textual import on

from sim.arrays import Integers
from sim.fronts.coverage import Gap
from sim.selection.budget import DistanceBudget, has_budget
from sim.selection.trace import Step, Trace
from tui.playback import commands
from tui.playback.frames import Progress
from tui.screens.keys import OBJECTIVE_KEYS, keys
from tui.screens.selection import SelectionScreen
from tui.terminal.link import Link
from tui.text.judging import wording_of
from tui.text.narration import WHY_THE_BOUND_HOLDS, account_of_gap
from tui.text.projection import next_pair
from tui.text.wording import decimal, short
from tui.widgets.axis import Axis
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Line
from tui.widgets.key_bar import Hint
from tui.widgets.pane import legend_entry
from tui.widgets.pool_histogram import PoolHistogram, gutter_for
from tui.widgets.rule_panel import RulePanel, Side
from tui.widgets.scatter import Scatter
from tui.widgets.status import progress_phrases

if TYPE_CHECKING:
    from sim.comparison.traces import LaneSelection

TRIALS = 1000
# A gap that is explained takes at most this share of the axis.
GAP_SHARE = 0.75


class PoolScreen(SelectionScreen):
    BINDINGS = [
        *keys("Zoom both sides out or in", Z="zoom(-1)", z="zoom(1)"),
        *OBJECTIVE_KEYS,
        *keys("On OneMinMax: why the bound holds, or back", b="toggle_budget"),
        *keys("The next removal that is past the limit", exclamation_mark="past_limit"),
        *keys("Back to the lanes, or cancel a wait", escape="leave"),
    ]

    selection: "LaneSelection | commands.ScenarioSelection"
    # The gap whose removals alone are stepped through; None for all removals.
    gap: Gap | None = None
    # The gap that this selection's removals made, if it is about one.
    explained_gap: Gap | None = None

    def __init__(self, traces: tuple[Trace, ...], sides: list[Side], link: Link) -> None:
        assert traces[0].problem
        names = [objective.name for objective in traces[0].problem.objectives]
        # A histogram over one of many objectives would show gaps that are none.
        self.histograms = [PoolHistogram() for _ in traces if len(names) == 2]
        self.scatters = [Scatter(names) for _ in traces if len(names) > 2]
        parts = zip(sides, [*self.histograms, *self.scatters], strict=True)
        super().__init__(traces, [RulePanel(side, plot) for side, plot in parts], link)
        self._progress: Progress | None = None
        # None until the user zooms: then it suits the gap.
        self._zoom: int | None = None
        self._focus = 0.0
        self._budgets = _budgets_of(traces)
        self._account = ""

    @property
    def shows_budget(self) -> bool:
        return self.has_class("-budget")

    @property
    def place(self) -> tuple[int, bool, bool]:
        return self.number, bool(self.gap), self.shows_budget

    @property
    def past_limit(self) -> list[int]:
        """The numbers of the first side's removals that the proof would not allow."""
        return self.budget.past_limit.tolist() if self.budget else []

    @property
    def budget(self) -> DistanceBudget | None:
        return self._budgets[0] if self._budgets else None

    @property
    def question(self) -> commands.Command:
        """What to ask for to get this very screen."""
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
        return super().position_text() + " in the gap" * bool(self.gap)

    def legend(self) -> list[Line]:
        if self._progress:
            return [progress_phrases(self._progress)]
        if self.shows_budget:
            bars = legend_entry("█", "text", "true distances, by f1")
            return [bars, legend_entry("↑", "text", "higher, or inf")]
        if self.scatters:
            marks = (
                ("●", "text", "present"),
                ("▼", "strong", "next to go"),
                ("·", "alert", "removed"),
            )
            return [legend_entry(*mark) for mark in marks]
        kinds = [legend_entry("█", "text", "parent"), legend_entry("▒", "text", "offspring")]
        if self.traces[0].parents is None:
            kinds = [legend_entry("█", "text", "present")]
        return [
            *kinds,
            legend_entry("▼", "strong", "next to go"),
            legend_entry("×", "alert", "removed"),
        ]

    def hints(self) -> list[Hint]:
        return [
            *super().hints(),
            *[Hint("z", "zoom", spare=2)] * (bool(self.histograms) and not self.shows_budget),
            *[Hint("h y", "objectives", "h", 2)] * bool(self.scatters),
            *[Hint("b", "pool" if self.shows_budget else "bound")] * bool(self._budgets),
            *[Hint("!", "past the limit", "exclamation_mark", 1)] * bool(self.past_limit),
            Hint("esc", "lanes", "escape"),
        ]

    def show_steps(self, steps: list[Step]) -> None:
        if self.histograms:
            row = steps[0].focus or 0
            f1 = self.gap.middle if self.gap else float(self.traces[0].points[row, 0])
            self._focus = self._focus if math.isnan(f1) else f1
            self._share_axis()
        super().show_steps(steps)
        self.account.show(WHY_THE_BOUND_HOLDS if self.shows_budget else self._account)
        for panel, budget, step in zip(self.panels, self._budgets, steps, strict=False):
            removals = budget.trace.removals.tolist()
            panel.budget.show(budget, 1 if step.focus is None else removals.index(step.focus) + 1)
            is_past = step.number in budget.past_limit
            panel.border_subtitle = f"! past the limit of {decimal(budget.limit)}" * is_past

    def action_toggle_budget(self) -> None:
        if self._budgets:
            self.stand_at(self.number, bool(self.gap), not self.shows_budget)
        else:
            self.notify(
                "The bound is proven for crowding distances on OneMinMax, with N of 4 or more."
            )

    def action_past_limit(self) -> None:
        """After the last of them comes the first."""
        if not self.past_limit:
            self.notify("No removal of this selection is past the limit.")
            return
        made = self.stops(self.traces[0])[: self.number].max(initial=0)
        wanted = next((each for each in self.past_limit if each > made), self.past_limit[0])
        self.gap = self.gap if wanted in self.stops(self.traces[0]) else None
        self.set_playing(False)
        self.go_to(self.stops(self.traces[0]).tolist().index(wanted) + 1, commands.GoToWorst(0))

    @on(Canvas.Resized)
    def _redraw_histograms(self) -> None:
        self._share_axis()
        for histogram in self.histograms:
            histogram.redraw()

    def _axis(self, zoom: int) -> Axis:
        trace = self.traces[0]
        cells = min(histogram.size.width for histogram in self.histograms) - gutter_for(trace)
        assert trace.problem
        return Axis.fit(
            trace.problem.front.spans(trace.points)[0], cells, zoom, self._focus, whole_cells=True
        )

    def _present_zoom(self) -> int:
        if self._zoom is not None or self.gap is None:
            return self._zoom or 0
        zoom = 0
        least = (self.gap.right - self.gap.left) / GAP_SHARE
        while self._axis(zoom).is_binned and self._axis(zoom + 1).extent >= least:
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


class LaneSelectionScreen(PoolScreen):
    BINDINGS = [
        *keys("All removals, or only those in the gap", a="toggle_all"),
        *keys(
            "The selection before or after",
            left_square_bracket="other(-1)",
            right_square_bracket="other(1)",
        ),
    ]

    selection: "LaneSelection"

    def __init__(self, selection: "LaneSelection", side: Side, link: Link, only_gap: bool) -> None:
        sides = [side._replace(title=f"{side.title}: what happened")]
        sides += [Side.of_rule(other.rule, ", same pool") for other in selection.traces[1:]]
        super().__init__(selection.traces, sides, link)
        self.selection = selection
        self.add_class("-with-account")
        self._take(selection, only_gap)

    @property
    def question(self) -> commands.Command:
        return commands.AskSelection(
            self.selection.lane, self.selection.ends_at, self.selection.gap
        )

    def is_of_same_lane(self, other: "LaneSelection") -> bool:
        return other.lane == self.selection.lane and other.spec == self.selection.spec

    def replace(self, selection: "LaneSelection", only_gap: bool) -> None:
        self._take(selection, only_gap)
        self.go_to(self.number)

    def _take(self, selection: "LaneSelection", only_gap: bool) -> None:
        """A gap's removals open at their end, where the harm shows."""
        self.selection = selection
        self.traces = selection.traces
        is_made_here = selection.gap and len(self.traces[0].removals_within(selection.gap))
        self.explained_gap = selection.gap if is_made_here else None
        self.gap = self.explained_gap if only_gap else None
        self.number = self.total if self.gap else 0
        self._account = account_of_gap(selection.traces, selection.gap, selection.later_gap)
        self._budgets = _budgets_of(selection.traces)

    def title_text(self) -> str:
        size = self.selection.spec.population
        generation, iteration = divmod(self.selection.ends_at - 1, size)
        title = f"Why: the selection of generation {generation + 1:,}"
        is_single = self.selection.spec.offspring == 1
        return f"{title}, iteration {iteration + 1:,} of {size:,}" if is_single else title

    def summary(self, trace: Trace, step: Step) -> Line:
        title = "this gap" if self.gap else wording_of(self.selection.spec).gap_title
        now, final = (
            short(trace.coverage_after(number).across(self.gap))
            for number in (step.number, len(trace.removals))
        )
        return [(f"{title} {now}", "strong"), (f" · {final} at the end", "text")]

    def hints(self) -> list[Hint]:
        *first, leave = super().hints()
        others = [
            Hint("[", "earlier", "left_square_bracket", 3),
            Hint("]", "later", "right_square_bracket", 3),
        ]
        if self.explained_gap and len(self.traces[0].removals) > 1:
            first.append(Hint("a", "all removals" if self.gap else "only the gap"))
        return [*first, *others, leave]

    def action_toggle_all(self) -> None:
        if self.explained_gap:
            made = int(self.stops(self.traces[0])[: self.number].max(initial=0))
            self.gap = None if self.gap else self.explained_gap
            self.go_to(int((self.stops(self.traces[0]) <= made).sum()), commands.Step(0))

    def action_other(self, direction: int) -> None:
        """All lanes move along."""
        self.set_playing(False)
        lane = self.selection.lane
        offspring = self.selection.spec.offspring
        ends_at = max(self.selection.ends_at + direction * offspring, offspring)
        self.steer(commands.PauseAt(ends_at, lane))
        self.steer(commands.AskSelection(lane, ends_at))


class ScenarioScreen(PoolScreen):
    BINDINGS = keys(f"Repeat it {TRIALS:,} times", m="repeat")

    def __init__(self, selection: commands.ScenarioSelection, link: Link) -> None:
        sides = [Side.of_rule(trace.rule) for trace in selection.traces]
        super().__init__(selection.traces, sides, link)
        self.selection = selection
        self.scenario = selection.scenario
        self._seed = selection.seed

    @property
    def question(self) -> commands.Command:
        return commands.AskScenario(self.scenario, self._seed)

    def title_text(self) -> str:
        name = self.scenario.name
        bits = self.scenario.bits
        keep = self.scenario.population
        return f"The {name} pool: {2 * keep:,} points on OneMinMax with n = {bits:,}; {keep:,} stay"

    def summary(self, trace: Trace, step: Step) -> Line:
        width = short(trace.mei_after(step.number))
        return [
            (f"widest gap {width}", "strong"),
            (f" · theory: {self.scenario.prediction(trace.rule)}", "text"),
        ]

    def hints(self) -> list[Hint]:
        *first, leave = super().hints()
        return [*first, Hint("m", f"{TRIALS:,} times"), leave]

    def action_repeat(self) -> None:
        self.set_playing(False)
        if not self._progress:
            self.steer(commands.AskRepeats(self.scenario, self._seed, TRIALS))


def _budgets_of(traces: tuple[Trace, ...]) -> list[DistanceBudget]:
    return [DistanceBudget(trace) for trace in traces] if has_budget(traces[0]) else []
