"""The lanes over many seeds: a verdict, and the curves of its measures."""

from dataclasses import replace

from textual.app import ComposeResult
from textual.containers import Vertical

from sim.experiments.summary import Summary
from sim.reports.names import measure_title, windows_note
from sim.reports.wording import count_of, time_left_text
from tui.playback.scene import Look, Scene
from tui.playback.study import SeedStudy
from tui.screens.actions import Action, Labels, bindings_of
from tui.screens.base import FullScreen
from tui.widgets.canvas import Lines
from tui.widgets.curves import Curves
from tui.widgets.verdict import VerdictPane


class SeedsScreen(FullScreen):
    ACTIONS = {
        "Many seeds": [
            Action("escape,m", "dismiss", "Back to the lanes; the runs go on", "back"),
            Action("s", "ask_app('stop_study')", "Stop, and judge by the seeds that are done"),
            Action("M", "switch_measure", "The curves of the hypervolume, or back", rank=1),
        ]
    }
    BINDINGS = bindings_of(ACTIONS)

    def __init__(
        self, summary: Summary, may_save: bool = False, study: SeedStudy | None = None
    ) -> None:
        """A follower has the summary alone, without its study."""
        super().__init__()
        self._study = study
        self._may_save = may_save
        self.summary = summary
        self.heading = Lines(id="heading", margin=1)
        self.verdict = VerdictPane(summary)
        self.curves = Curves(summary)

    def compose(self) -> ComposeResult:
        yield self.heading
        yield Vertical(self.verdict, self.curves, id="findings")
        yield from super().compose()

    def labels(self) -> Labels:
        lane = self.summary.plan.cells[0]
        other = (
            lane.assessment.deciding_indicator if self.curves.shows_hypervolume else "hypervolume"
        )
        labels = {"switch_measure": measure_title(lane, other)}
        if not self.summary.is_complete:
            labels["dismiss"] = "back; the runs go on"
            labels["ask_app('stop_study')"] = "stop, and judge what is done"
        elif self._may_save:
            labels["save_menu"] = "save"
        return labels

    def scene_over(self, below: Scene) -> Scene:
        measure = "hypervolume" if self.curves.shows_hypervolume else None
        return replace(below, time=0, opens="seeds", look=Look(measure=measure))

    def on_mount(self) -> None:
        self.set_interval(1, self._show_heading)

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
        self._show_heading()
        self.verdict.show(self.summary)
        self.curves.redraw()
        self.show_hints()

    def _show_heading(self) -> None:
        summary = self.summary
        plan = summary.plan
        lane = plan.cells[0]
        first, last = plan.windows[0]
        title = (
            f"{lane.problem.caption}, {count_of(plan.runs, 'seed')}, generations {first}–{last}"
            f"{windows_note(lane)}"
        )
        counts = {
            "failed": len(summary.failures),
            "without both extremes": summary.runs_without_extremes,
        }
        troubles = "".join(f", {count} {kind}" for kind, count in counts.items() if count)
        progress = f"{summary.finished} of {len(plan)} runs done"
        if self._study and not summary.is_complete:
            progress += f", {time_left_text(self._study.seconds_left)}"
        self.heading.show([(title, "strong")], [(progress, "muted"), (troubles, "alert")])
