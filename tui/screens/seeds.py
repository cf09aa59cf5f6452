"""The lanes over many seeds: a verdict, and the curves of its measures."""

from textual.app import ComposeResult
from textual.binding import Binding

from sim.experiments.summary import Summary
from tui.screens.base import FullScreen
from tui.text.judging import measure_title, wording_of
from tui.text.wording import count_of
from tui.widgets.canvas import Lines
from tui.widgets.curves import Curves
from tui.widgets.key_bar import Hint
from tui.widgets.verdict import VerdictPane


class SeedsScreen(FullScreen):
    BINDINGS = [
        Binding("escape,m", "dismiss", "Back; the runs go on"),
        Binding("s", "ask_app('stop_study')", "Stop, and judge by the seeds that are done"),
        Binding("M", "switch_measure", "The curves of the hypervolume, or of the spread"),
    ]

    def __init__(self, summary: Summary, may_save: bool = False) -> None:
        super().__init__()
        self._may_save = may_save
        self.summary = summary
        self.heading = Lines(id="heading")
        self.verdict = VerdictPane(summary)
        self.curves = Curves(summary)

    def compose(self) -> ComposeResult:
        yield self.heading
        yield self.verdict
        yield self.curves
        yield from super().compose()

    def hints(self) -> list[Hint]:
        lane = self.summary.plan.cells[0]
        other = (
            lane.assessment.deciding_indicator if self.curves.shows_hypervolume else "hypervolume"
        )
        switch = Hint("M", measure_title(lane, other), spare=1)
        if not self.summary.is_complete:
            return [
                Hint("esc", "back; the runs go on", "escape"),
                Hint("s", "stop, and judge what is done"),
                switch,
            ]
        hints = [Hint("esc", "back", "escape"), switch]
        if self._may_save:
            hints.append(Hint("x", "save"))
        return hints

    def on_screen_resume(self) -> None:
        self.show()

    def action_switch_measure(self) -> None:
        self.show_hypervolume(not self.curves.shows_hypervolume)

    def show_hypervolume(self, is_shown: bool) -> None:
        self.curves.shows_hypervolume = is_shown
        self.curves.redraw()
        self.show_hints()

    def take(self, summary: Summary) -> None:
        """Show a later state of the same runs."""
        self.summary = summary
        self.curves.summary = summary
        self.show()

    def show(self) -> None:
        summary = self.summary
        plan = summary.plan
        lane = plan.cells[0]
        first, last = plan.windows[0]
        title = (
            f"{lane.problem.caption}, {count_of(plan.runs, 'seed')}, generations {first}–{last}"
            f"{wording_of(lane).windows_note}"
        )
        counts = {
            "failed": len(summary.failures),
            "without both extremes": summary.runs_without_extremes,
        }
        troubles = "".join(f", {count} {kind}" for kind, count in counts.items() if count)
        self.heading.show(
            [(title, "strong")],
            [(f"{summary.finished} of {len(plan)} runs done", "muted"), (troubles, "alert")],
        )
        self.verdict.show(summary)
        self.curves.redraw()
        self.show_hints()
