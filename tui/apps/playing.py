"""The app that joins the backend to the screens: commands go one way, frames and answers back."""

from dataclasses import replace
from functools import partial
from typing import Any

from textual.screen import Screen

from sim.checks import SettingError
from sim.selection.scenarios import Scenario
from tui.apps.base import BaseApp, while_running
from tui.playback import commands
from tui.playback.backend import (
    Answered,
    Backend,
    Evaluating,
    Failed,
    FrameReady,
    Remarked,
    Troubled,
)
from tui.playback.frames import Frame
from tui.playback.launch import Launch
from tui.screens.dialog import Dialog
from tui.screens.distribution import DistributionScreen
from tui.screens.main import MainScreen
from tui.screens.pools import LaneSelectionScreen, PoolScreen, ScenarioScreen
from tui.screens.selection import SelectionScreen
from tui.terminal.link import Link
from tui.text.individuals import genome_text, objectives_text
from tui.text.lanes import lane_colours, lane_titles
from tui.text.wording import plain
from tui.widgets.messages import Steer

# Of half the screen, a panel's border and the histogram's counts take this many cells.
PANEL_MARGIN = 6
REMARK_SECONDS = 15
LETTERS_READ_A_SECOND = 14
PAST_IS_KEPT = "All that came before is still here. You can rewind it, ask why, and save it."


class PlayingApp(BaseApp):
    def __init__(self, launch: Launch, link: Link | None = None) -> None:
        super().__init__(link)
        rules = tuple(dict.fromkeys(lane.variant for lane in launch.lanes if lane.kind.own))
        self.launch = launch = replace(launch, allowance=replace(launch.allowance, rules=rules))
        self.lanes = launch.lanes
        self.has_users_code = any(e.has_users_code for e in launch.lanes)
        self.backend = Backend(launch, self.link, self.post_message)
        self.frame: Frame | None = None
        self._frame_number = 0
        # An answer to any other question has come too late.
        self._awaited: commands.Question | None = None

    def get_default_screen(self) -> Screen[None]:
        self.main = MainScreen(self.launch)
        return self.main

    def on_mount(self) -> None:
        self.call_after_refresh(self.begin)
        # A screen that is closed before it has painted never confirms its frame.
        self.screen_change_signal.subscribe(self, lambda _: self._confirm_frame())

    def begin(self) -> None:
        if self.launch.scenario and not self.launch.tour:
            self.action_scenario(self.launch.scenario, self.launch.scenario_bits)
        self.backend.start()
        if remarks := plain(" ".join(self.lanes[0].landscape.remarks)):
            self.notify(remarks, markup=False, timeout=len(remarks) / LETTERS_READ_A_SECOND)

    def on_unmount(self) -> None:
        self.backend.stop()

    @property
    def selection_screen(self) -> PoolScreen | None:
        return next((s for s in self.screen_stack if isinstance(s, PoolScreen)), None)

    def steer(self, command: commands.Command, urgent: bool = True) -> None:
        """Send a command that moves the simulation."""
        if isinstance(command, commands.Load):
            self.lanes = command.lanes
            self.main.show_lanes(command.lanes)
        elif isinstance(command, commands.Question):
            self._awaited = command
            self.backend.send(commands.SetPlaying(False), urgent)
        self.backend.send(command, urgent)

    def change_lanes(self, command: commands.Load) -> None:
        """Load the lanes that the user has asked for."""
        self.steer(command)

    def note_command(self, command: commands.Command) -> None:
        """Called with all that the user asks for, also of a selection."""

    def scene_changed(self) -> None:
        """Called after every change to what is on the screen."""

    def action_scenario(self, name: str, bits: int | None = None) -> None:
        fitting = Scenario.fitting(name, self.size.width // 2 - PANEL_MARGIN)
        scenario = fitting if bits is None else Scenario(name, bits)
        self.steer(commands.AskScenario(scenario, self.lanes[0].seed))

    def action_close_selection(self) -> None:
        self._awaited = None
        while self.selection_screen:
            self.pop_screen()
        self.scene_changed()

    @while_running(Steer)
    def _pass_on(self, event: Steer) -> None:
        if isinstance(event.command, commands.Fit):
            self.backend.send(event.command)
        else:
            self.note_command(event.command)
            if isinstance(event.command, commands.Load):
                self.change_lanes(event.command)
            else:
                self.steer(event.command)

    @while_running(SelectionScreen.Stepped)
    def _note_step(self, event: SelectionScreen.Stepped) -> None:
        if event.cause:
            self.note_command(event.cause)
        self.scene_changed()

    @while_running(Failed)
    def _fail(self, event: Failed) -> None:
        if isinstance(event.error, MemoryError):
            cause = "not enough memory for this n and N"
        elif isinstance(event.error, SettingError) or (
            isinstance(event.error, ValueError | OSError) and self.has_users_code
        ):
            cause = plain(str(event.error))
        else:
            raise event.error
        self.complaint = cause
        self.exit(return_code=2)

    @while_running(Troubled)
    def _show_trouble(self, event: Troubled) -> None:
        self.lanes = event.lanes
        self.complaint = plain(event.text)
        self.main.show_lanes(event.lanes)
        if not isinstance(self.screen, Dialog):
            self.push_screen(Dialog("The run cannot go on", f"{self.complaint}\n\n{PAST_IS_KEPT}"))

    @while_running(Remarked)
    def _show_remark(self, event: Remarked) -> None:
        self.notify(event.text, markup=False, timeout=REMARK_SECONDS)

    @while_running(Evaluating)
    def _show_evaluating(self, event: Evaluating) -> None:
        self.main.show_busy(f"Evaluating a first population: {event.done:,} points so far …")

    @while_running(FrameReady)
    def _show_frame(self, event: FrameReady) -> None:
        self.frame = event.frame
        self._frame_number = event.number
        # First, so that what the tour points at belongs to this frame.
        self.scene_changed()
        self.main.show(event.frame)
        if self.selection_screen:
            self.selection_screen.show_progress(event.frame.progress)
        self._confirm_frame()

    def _confirm_frame(self) -> None:
        self.after_painting(partial(self.backend.frame_shown, self._frame_number))

    @while_running(Answered)
    def _show_answer(self, event: Answered) -> None:
        if event.question is self._awaited and event.answer is not None:
            self.show_answer(event.question, event.answer)

    def show_answer(self, question: commands.Question, answer: Any) -> None:
        screen = self.selection_screen
        match question:
            case commands.AskWhy(lane) | commands.AskSelection(lane) | commands.AskBudget(lane) if (
                lane < len(self.lanes)
            ):
                if isinstance(screen, LaneSelectionScreen) and screen.selection[:2] == answer[:2]:
                    screen.replace(answer, only_gap=False)
                else:
                    side = lane_colours(self.lanes)[lane], lane_titles(self.lanes)[lane]
                    only_gap = isinstance(question, commands.AskWhy)
                    screen = LaneSelectionScreen(answer, side, self.link, only_gap)
                    screen.set_class(isinstance(question, commands.AskBudget), "-budget")
                    self._show_pool(screen)
            case commands.AskScenario(scenario, seed):
                self._show_pool(ScenarioScreen(scenario, seed, answer, self.link))
            case commands.AskRepeats(scenario) if self.screen is screen:
                self.push_screen(DistributionScreen(scenario, answer))
            case commands.AskGenome(lane) if lane < len(self.lanes) and self.frame:
                landscape = self.lanes[lane].landscape
                (values, genome) = answer
                scores = objectives_text(landscape, values.tolist(), self.frame.spans)
                heading = f"{lane_titles(self.lanes)[lane]}: the individual with {scores}"
                above = [f"{scores}\n"] * landscape.has_many_objectives
                self.push_screen(Dialog(heading, *above, genome_text(landscape, genome)))

    def _show_pool(self, screen: PoolScreen) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.push_screen(screen)
