"""The selection view for a lane's pool, and for the paper's constructed ones."""

from typing import TYPE_CHECKING

from textual.binding import Binding

from sim.selection.scenarios import Scenario
from sim.selection.trace import Step, Trace
from sim.settings import VARIANTS
from tui.playback import commands
from tui.playback.frames import Progress
from tui.screens.selection import SelectionScreen
from tui.terminal.link import Link
from tui.text.wording import RULE_TITLES
from tui.widgets.canvas import Phrase
from tui.widgets.pool_histogram import PoolHistogram
from tui.widgets.rule_panel import RulePanel
from tui.widgets.status import progress_phrases

if TYPE_CHECKING:
    from sim.engine.traces import LaneSelection

TRIALS = 1000


class PoolScreen(SelectionScreen):
    BINDINGS = [
        Binding("z", "zoom(1)", "zoom", tooltip="Zoom in on the latest removal"),
        Binding("Z", "zoom(-1)", "Zoom out", show=False),
        Binding("escape", "leave", "lanes", tooltip="Back to the lanes, or cancel a wait"),
    ]

    def __init__(self, traces: tuple[Trace, ...], titles: list[str], link: Link) -> None:
        self._histograms = [PoolHistogram() for _ in traces]
        parts = zip(traces, titles, self._histograms, strict=True)
        super().__init__(traces, [RulePanel(t.rule, title, plot) for t, title, plot in parts], link)
        self._progress: Progress | None = None

    def show_progress(self, progress: Progress | None) -> None:
        if progress != self._progress:
            self._progress = progress
            self.show_heading()

    def legend(self) -> list[Phrase]:
        if self._progress:
            return progress_phrases(self._progress)
        kinds = [("█", "text"), (" parent  ", "muted"), ("▒", "text"), (" offspring  ", "muted")]
        if self.traces[0].parents is None:
            kinds = [("█", "text"), (" present  ", "muted")]
        return [
            *kinds,
            ("▼", "strong"),
            (" next to go  ", "muted"),
            ("×", "alert"),
            (" removed", "muted"),
        ]

    def summary(self, trace: Trace, step: Step) -> list[Phrase]:
        final = f" · {trace.mei_after(self.total)} at the end"
        return [(f"MEI {trace.mei_after(step.number)}", "strong"), (final, "text")]

    def action_zoom(self, levels: int) -> None:
        for histogram in self._histograms:
            if levels < 0 or (histogram.axis and histogram.axis.values_per_bar > 1):
                histogram.zoom = max(histogram.zoom + levels, 0)
                histogram.redraw()

    def action_leave(self) -> None:
        if self._progress:
            self.steer(commands.Cancel())
        else:
            self.action_wish("close_selection")


class LaneSelectionScreen(PoolScreen):
    BINDINGS = [
        Binding("left_square_bracket", "other(-1)", "earlier", tooltip="The selection before"),
        Binding("right_square_bracket", "other(1)", "later", tooltip="The selection after"),
    ]

    def __init__(self, selection: "LaneSelection", link: Link) -> None:
        own, *others = selection.traces
        titles = [f"{VARIANTS[selection.variant].title}: what happened"]
        titles += [f"{RULE_TITLES[other.rule]}, same pool" for other in others]
        super().__init__((own, *others), titles, link)
        self.selection = selection

    def replace(self, selection: "LaneSelection") -> None:
        self.selection, self.traces = selection, selection.traces
        self.go_to(0)

    def title_text(self) -> str:
        size = self.traces[0].parents or 1
        generation, iteration = divmod(self.selection.ends_at - 1, size)
        title = f"Why: the selection of generation {generation + 1:,}"
        return f"{title}, iteration {iteration + 1:,} of {size:,}" if self.total == 1 else title

    def action_other(self, direction: int) -> None:
        self.set_playing(False)
        self.steer(commands.AskSelection(self.selection.variant, direction))


class ScenarioScreen(PoolScreen):
    BINDINGS = [
        Binding("m", "repeat", f"{TRIALS:,} times", tooltip=f"Repeat it {TRIALS:,} times"),
    ]

    def __init__(
        self, scenario: Scenario, seed: int, traces: tuple[Trace, ...], link: Link
    ) -> None:
        super().__init__(traces, [RULE_TITLES[trace.rule] for trace in traces], link)
        self.scenario, self._seed = scenario, seed

    def title_text(self) -> str:
        name, bits, keep = self.scenario.name, self.scenario.bits, self.scenario.population
        return f"The {name} pool: {2 * keep:,} points on OneMinMax with n = {bits:,}; {keep:,} stay"

    def summary(self, trace: Trace, step: Step) -> list[Phrase]:
        mei = f"MEI {trace.mei_after(step.number)}"
        return [(mei, "strong"), (f" · predicted: {self.scenario.prediction(trace.rule)}", "text")]

    def action_repeat(self) -> None:
        self.set_playing(False)
        if not self._progress:
            self.steer(commands.AskRepeats(self.scenario, self._seed, TRIALS))
