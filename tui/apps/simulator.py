"""The simulator: it joins the backend to the screens."""

from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, TypeVar

from textual import on
from textual.binding import Binding, BindingType
from textual.screen import Screen

from sim.settings import VARIANTS, Settings
from tui.apps.base import BaseApp
from tui.apps.saver import Saver
from tui.apps.tour import STOPS, Tour
from tui.apps.views import SelectionViews
from tui.playback.backend import Backend, Command, Compiling, Failed, FrameReady
from tui.playback.frames import Frame, TourText
from tui.playback.launch import Launch
from tui.playback.study import RunFinished, SeedStudy
from tui.screens.dialog import Dialog
from tui.screens.help import IDEAS
from tui.screens.main import MainScreen
from tui.screens.pools import PoolScreen
from tui.screens.seeds import SeedsScreen
from tui.screens.selection import SelectionScreen
from tui.terminal.link import Link
from tui.text import exports
from tui.widgets.controls import Controls
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.histogram import Histogram
from tui.widgets.lane import Lane
from tui.widgets.lanes import Lanes
from tui.widgets.sparkline import Sparkline

if TYPE_CHECKING:
    from tui.playback.player import Player

Result = TypeVar("Result")


class LabApp(BaseApp):
    BINDINGS = [
        Binding("X", "export_screen", "Export the screen as SVG", show=False),
        Binding("enter", "tour_move(1)", "Tour: next stop", show=False, priority=True),
        Binding("backspace", "tour_move(-1)", "Tour: previous stop", show=False, priority=True),
        Binding("escape", "tour_leave", "Tour: leave", show=False, priority=True),
    ]

    def __init__(self, launch: Launch, link: Link | None = None) -> None:
        super().__init__(link)
        self.launch, self.settings, self.variants = launch, launch.settings, launch.variants
        self.backend = Backend(launch, self.link, self.post_message)
        self.frame: Frame | None = None
        self.tour: Tour | None = None
        self.study: SeedStudy | None = None
        self.views, self._saver = SelectionViews(self), Saver(self)

    def get_default_screen(self) -> Screen[None]:
        self.main = MainScreen(self.launch)
        return self.main

    def on_mount(self) -> None:
        self.call_after_refresh(self._begin)

    def _begin(self) -> None:
        if self.launch.tour:
            self.action_tour()
        elif self.launch.scenario:
            self.views.open_scenario(self.launch.scenario, self.launch.scenario_bits)
        self.backend.start()

    def on_unmount(self) -> None:
        self._drop_study()
        self.backend.stop()

    @on(Compiling)
    def _announce_compiling(self) -> None:
        self.main.waiting.update(
            "Compiling the engine for this machine.\n"
            "This takes some 15 seconds, once; later starts load it from a cache."
        )

    @on(Failed)
    def _fail(self, event: Failed) -> None:
        if not isinstance(event.error, MemoryError):
            raise event.error
        self.exit(return_code=2, message="nsga-lab: not enough memory for this n and N")

    @on(FrameReady)
    def _show_frame(self, event: FrameReady) -> None:
        self.frame = event.frame
        if self.screen is self.main:
            self.main.show(event.frame)
        elif self.selection_screen:
            self.selection_screen.show_progress(event.frame.progress)
        self.scene_changed()
        self.after_painting(self.backend.frame_shown)

    def on_selection_screen_stepped(self) -> None:
        self.scene_changed()

    def scene_changed(self) -> None:
        """Called after every change to what is on the screen."""
        text = self.tour_text()
        for screen in self.screen_stack:
            if isinstance(screen, MainScreen | SelectionScreen):
                screen.tour_panel.show_stop(text)

    def tour_text(self) -> TourText | None:
        return self.tour.panel_text() if self.tour else None

    def steer(self, command: Command) -> None:
        """Send a command that moves the simulation at the user's wish."""
        self.backend.send(command)

    def load(self, settings: Settings, variants: tuple[str, ...]) -> None:
        if (settings, variants) != (self.settings, self.variants):
            self.settings, self.variants = settings, variants
            self.steer(lambda player: player.load(settings, variants))
            self._drop_study()
        self.main.controls.show(settings, variants)

    def run_job(
        self,
        label: str,
        job: Callable[["Player"], Generator[float, None, Result]],
        done: Callable[[Result], object],
    ) -> None:
        """Run a job in the backend, with progress, and hand its result to `done` here."""
        self.backend.send(
            lambda player: player.queue(label, job(player), lambda r: self.call_later(done, r))
        )

    @property
    def selection_screen(self) -> PoolScreen | None:
        return next((s for s in self.screen_stack if isinstance(s, PoolScreen)), None)

    def close_selection(self) -> None:
        self.views.close()
        self.scene_changed()

    def show_bits(self, variant: str, row: int) -> None:
        def read(player: "Player") -> None:
            player.set_playing(False)
            run = player.comparison.runs.get(variant)
            if run and row < run.settings.population:
                (f1, f2), bits = run.objectives[row], "".join(map(str, run.genome(row).astype(int)))
                text = " ".join(bits[start : start + 10] for start in range(0, len(bits), 10))
                heading = f"{VARIANTS[variant].title}: the individual with f1 = {f1}, f2 = {f2}"
                self.call_later(lambda: self.push_screen(Dialog(heading, text)))

        self.steer(read)

    def action_many_seeds(self) -> None:
        if self.frame is None:
            return
        if self.study is None:
            self.study = SeedStudy(self.settings, self.variants)
            self.study.start(self.backend.cpu_delay, self.post_message)
        self.push_screen(SeedsScreen(self.study))

    @on(RunFinished)
    def _note_finished_run(self, event: RunFinished) -> None:
        if event.study is self.study:
            self.study.summary.add(event.job, event.outcome)
            if isinstance(self.screen, SeedsScreen):
                self.screen.show()
            elif self.study.finished == len(self.study.plan):
                self.notify("The runs over many seeds are done. Press m to see them.")

    def _drop_study(self) -> None:
        if self.study:
            self.study.cancel()
        self.study = None

    def action_tour(self) -> None:
        self.tour = Tour(self)
        self.action_tour_move(0)

    def action_tour_move(self, stops: int) -> None:
        if self.tour is None or self.tour.index + stops >= len(STOPS):
            self.action_tour_leave()
            return
        self.tour.index = max(self.tour.index + stops, 0)
        self.tour.set_scene()
        self.scene_changed()

    def action_tour_leave(self) -> None:
        self.tour = None
        self.scene_changed()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action not in ("tour_move", "tour_leave"):
            return True
        in_controls = self.screen is self.main and self.main.controls.has_focus_within
        return (
            bool(self.tour)
            and not in_controls
            and self.screen in (self.main, self.selection_screen)
        )

    def action_show_command(self) -> None:
        if self.frame:
            frame = self.frame
            self.steer(lambda player: player.pause_at(frame.time))
            command = exports.command_line(frame.settings, tuple(frame.lanes), frame.time)
            self.copy_to_clipboard(command)
            note = "It was sent to the clipboard, if your terminal allows that."
            self.push_screen(Dialog("This command opens this moment", f"{command}\n\n{note}"))

    def action_export_history(self) -> None:
        self._saver.save_history()

    def action_export_screen(self) -> None:
        self._saver.save_screen()

    def help_contents(self) -> tuple[dict[str, str], dict[str, Iterable[BindingType]]]:
        screen = self.selection_screen
        if screen:
            keys = [*SelectionScreen.BINDINGS, *PoolScreen.BINDINGS, *type(screen).BINDINGS]
            return {"This view": screen.HELP, **IDEAS}, {"Keys": keys, "Other": LabApp.BINDINGS}
        topics = {"Histogram": Histogram.HELP, "Sparkline": Sparkline.HELP}
        topics |= {"Table": CrowdingTable.HELP, "Controls": Controls.HELP}
        return {**IDEAS, **topics}, {
            "Keys": [*MainScreen.BINDINGS, *LabApp.BINDINGS],
            "Lanes": [*Lanes.BINDINGS, *Lane.BINDINGS],
        }
