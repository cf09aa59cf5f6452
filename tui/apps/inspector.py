"""Opening the screens that look closely: at a selection, a scenario or one individual."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from textual.app import App

from sim.reports.names import lane_colours, lane_titles
from sim.selection.by_hand import NamedPool, drawn_pool
from sim.selection.scenarios import Scenario
from sim.setting_table import draw_seed
from tui.playback import commands
from tui.playback.commands import Answer, Individual, Question, ScenarioSelection
from tui.playback.playback import Playback
from tui.screens.dialog import Dialog
from tui.screens.distribution import DistributionScreen
from tui.screens.selection.base import SelectionScreen
from tui.screens.selection.of_lane import LaneSelectionScreen
from tui.screens.selection.of_points import NamedPoolScreen
from tui.screens.selection.of_scenario import ScenarioScreen
from tui.terminal.link import Link
from tui.text.individuals import genome_text, objectives_text
from tui.widgets.selection.showing import Heading, Place

if TYPE_CHECKING:
    from collections import Counter

    from sim.comparison.traces import LaneSelection

# Of half the screen, a panel's border and the histogram's counts take this many cells.
PANEL_MARGIN = 6


class Inspector:
    def __init__(self, app: App[None], playback: Playback, link: Link) -> None:
        self._app = app
        self._playback = playback
        self._link = link
        # An answer to any other question has come too late.
        self._awaited: object = None

    @property
    def screen(self) -> SelectionScreen | None:
        """The selection that is open, even if another screen lies over it."""
        screens = (each for each in self._app.screen_stack if isinstance(each, SelectionScreen))
        return next(screens, None)

    def look_at(self, question: Question[Any]) -> None:
        """Pause, and show the answer when it comes."""
        match question:
            case commands.AskWhy():
                self._ask(question, partial(self.show_selection, only_gap=True))
            case commands.AskBudget():
                self._ask(question, partial(self.show_selection, proves=True))
            case commands.AskSelection():
                self._ask(question, self.show_selection)
            case commands.AskScenario():
                self._ask(question, self.show_scenario)
            case commands.AskRepeats(scenario):
                self._ask(question, partial(self._show_repeats, scenario))
            case commands.AskIndividual(lane):
                self._ask(question, partial(self._show_individual, lane))
            case _:
                raise NotImplementedError(f"no screen shows the answer to {question}")

    def look_at_scenario(self, name: str, bits: int | None = None) -> None:
        """Without `bits`, it is as large as fits the screen."""
        if bits is None:
            scenario = Scenario.fitting(name, self._app.size.width // 2 - PANEL_MARGIN)
        else:
            scenario = Scenario(name, bits)
        self.look_at(commands.AskScenario(scenario, self._playback.lanes[0].seed))

    def call_off(self) -> None:
        """Show nothing of what has been asked for so far."""
        self._awaited = None

    def close(self) -> None:
        self.call_off()
        while self.screen:
            self._app.pop_screen()

    def close_points(self) -> None:
        """Close a pool that comes from no run. What has been asked for meanwhile still comes."""
        while isinstance(self.screen, NamedPoolScreen):
            self._app.pop_screen()

    def _ask(self, question: Question[Answer], show: Callable[[Answer], object]) -> None:
        def show_if_awaited(answer: Answer) -> None:
            if self._awaited is question:
                show(answer)

        self._awaited = question
        self._playback.steer(commands.SetPlaying(False))
        self._playback.ask(question, show_if_awaited)

    def show_selection(
        self, selection: "LaneSelection", only_gap: bool = False, proves: bool = False
    ) -> None:
        lanes = self._playback.lanes
        lane = selection.lane
        screen = self.screen
        if isinstance(screen, LaneSelectionScreen) and screen.is_of_same_lane(selection):
            screen.show_selection(selection)
            return
        heading = Heading(lane_colours(lanes)[lane], lane_titles(lanes)[lane])
        self._show_alone(LaneSelectionScreen(selection, heading, self._link, only_gap, proves))

    def show_scenario(self, selection: ScenarioSelection) -> None:
        self._show_alone(ScenarioScreen(selection, self._link))

    def show_points(self, pool: NamedPool, place: Place) -> None:
        screen = self.screen
        if screen and screen.source is pool and screen.is_mounted:
            screen.stand_at(place)
        else:
            self._show_alone(NamedPoolScreen(pool, place, self._link))

    def work_by_hand(self, is_asking: bool) -> None:
        self.call_off()
        self._playback.steer(commands.SetPlaying(False))
        self.show_points(drawn_pool(draw_seed()), Place(is_asking=is_asking))

    def show(self, source: "LaneSelection | ScenarioSelection | NamedPool") -> None:
        """Show what another screen was made from."""
        if isinstance(source, NamedPool):
            self.show_points(source, Place())
        elif isinstance(source, ScenarioSelection):
            self.show_scenario(source)
        else:
            self.show_selection(source)

    def _show_alone(self, screen: SelectionScreen) -> None:
        while len(self._app.screen_stack) > 1:
            self._app.pop_screen()
        self._app.push_screen(screen)

    def _show_repeats(self, scenario: Scenario, counts: dict[str, "Counter[int]"]) -> None:
        if self._app.screen is self.screen:
            self._app.push_screen(DistributionScreen(scenario, counts))

    def _show_individual(self, lane: int, individual: Individual) -> None:
        frame = self._playback.current_frame
        if frame is None:
            return
        problem = frame.problem
        scores = objectives_text(problem, individual.objectives.tolist(), frame.spans)
        heading = f"{frame.lanes[lane].title}: the individual with {scores}"
        parts = [genome_text(problem, individual.genome)]
        if problem.has_many_objectives:
            # The heading has no room for them all.
            parts.insert(0, f"{scores}\n")
        self._app.push_screen(Dialog(heading, *parts))
