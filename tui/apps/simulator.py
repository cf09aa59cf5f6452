"""The simulator: it joins the backend to the screens."""

from collections.abc import Callable, Iterable
from typing import TextIO

from textual import on
from textual.binding import Binding, BindingType
from textual.screen import Screen

from sim.selection.scenarios import Scenario
from sim.settings import VARIANTS
from tui.apps.base import BaseApp
from tui.apps.saving import save_in_background
from tui.apps.tour import STOPS, Tour
from tui.playback import commands
from tui.playback.backend import Answered, Backend, Compiling, Failed, FrameReady
from tui.playback.commands import Command
from tui.playback.frames import Frame, TourText
from tui.playback.launch import Launch
from tui.playback.study import RunFinished, SeedStudy
from tui.screens.dialog import Dialog
from tui.screens.distribution import DistributionScreen
from tui.screens.help import IDEAS
from tui.screens.main import MainScreen
from tui.screens.messages import Steer
from tui.screens.pools import LaneSelectionScreen, PoolScreen, ScenarioScreen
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

# Of half the screen, a panel's border and the histogram's counts take this many cells.
PANEL_MARGIN = 6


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
        # An answer to any other question has come too late.
        self._awaited: commands.Question | None = None

    def get_default_screen(self) -> Screen[None]:
        self.main = MainScreen(self.launch)
        return self.main

    def on_mount(self) -> None:
        self.call_after_refresh(self._begin)

    def _begin(self) -> None:
        if self.launch.tour:
            self.action_tour()
        elif self.launch.scenario:
            self.action_scenario(self.launch.scenario, self.launch.scenario_bits)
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
        self.main.show(event.frame)
        if self.selection_screen:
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
        return self.tour.panel_text(self.frame, self.selection_screen) if self.tour else None

    @on(Steer)
    def _pass_on(self, event: Steer) -> None:
        if isinstance(event.command, commands.Fit):
            self.backend.send(event.command)
        else:
            self.steer(event.command)

    def steer(self, command: Command, urgent: bool = True) -> None:
        """Send a command that moves the simulation at the user's wish."""
        if isinstance(command, commands.Load):
            if (command.settings, command.variants) != (self.settings, self.variants):
                self._drop_study()
            self.settings, self.variants = command.settings, command.variants
            self.main.controls.show(self.settings, self.variants)
        elif isinstance(command, commands.Question):
            self._awaited = command
            self.backend.send(commands.SetPlaying(False), urgent)
        self.backend.send(command, urgent)

    @on(Answered)
    def _show_answer(self, event: Answered) -> None:
        answer, screen = event.answer, self.selection_screen
        if isinstance(event.question, commands.AskHistory):
            last = answer.first_generation + len(answer.rows) - 1
            what = f"generations {answer.first_generation:,} to {last:,}"
            self._save(what, ".csv", answer.write_csv)
        if event.question is not self._awaited or answer is None:
            return
        match event.question:
            case commands.AskSelection(variant):
                if isinstance(screen, LaneSelectionScreen) and screen.selection.variant == variant:
                    screen.replace(answer)
                else:
                    self._show_pool(LaneSelectionScreen(answer, self.link))
            case commands.AskScenario(scenario, seed):
                self._show_pool(ScenarioScreen(scenario, seed, answer, self.link))
            case commands.AskRepeats(scenario) if self.screen is screen:
                self.push_screen(DistributionScreen(scenario, answer))
            case commands.AskGenome(variant):
                (f1, f2), bits = answer[0], "".join(map(str, answer[1].astype(int)))
                text = " ".join(bits[start : start + 10] for start in range(0, len(bits), 10))
                heading = f"{VARIANTS[variant].title}: the individual with f1 = {f1}, f2 = {f2}"
                self.push_screen(Dialog(heading, text))

    def _show_pool(self, screen: PoolScreen) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.push_screen(screen)

    def action_scenario(self, name: str, bits: int | None = None) -> None:
        fitting = Scenario.fitting(name, self.size.width // 2 - PANEL_MARGIN)
        scenario = fitting if bits is None else Scenario(name, bits)
        self.steer(commands.AskScenario(scenario, self.settings.seed))

    @property
    def selection_screen(self) -> PoolScreen | None:
        return next((s for s in self.screen_stack if isinstance(s, PoolScreen)), None)

    def action_close_selection(self) -> None:
        self._awaited = None
        while self.selection_screen:
            self.pop_screen()
        self.scene_changed()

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
        self.tour = Tour()
        self.action_tour_move(0)

    def action_tour_move(self, stops: int) -> None:
        if self.tour is None or self.tour.index + stops >= len(STOPS):
            self.action_tour_leave()
            return
        self.tour.index = max(self.tour.index + stops, 0)
        if self.tour.stop.of_pool:
            self.action_scenario("lopsided")
        else:
            self.action_close_selection()
            for command in self.tour.scene(self.settings.seed):
                self.steer(command)
            self.main.lanes.reset_zoom()
            self.main.lanes.action_choose(self.tour.stop.lane)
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
            self.steer(commands.PauseAt(frame.time))
            command = exports.command_line(frame.settings, tuple(frame.lanes), frame.time)
            self.copy_to_clipboard(command)
            note = "It was sent to the clipboard, if your terminal allows that."
            self.push_screen(Dialog("This command opens this moment", f"{command}\n\n{note}"))

    def action_export_history(self) -> None:
        self.backend.send(commands.AskHistory())

    def action_export_screen(self) -> None:
        picture = self.export_screenshot()
        self._save("the screen", ".svg", lambda file: file.write(picture))

    def _save(self, what: str, suffix: str, write: Callable[[TextIO], object]) -> None:
        if self.launch.allowance.may_write_files:
            generation = self.frame.generation if self.frame else 0
            stem = f"nsga-lab-seed{self.settings.seed}-gen{generation}"
            save_in_background(self, what, stem, suffix, write)
        else:
            self.notify("A guest cannot save files. Press l for a command that opens this moment.")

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
