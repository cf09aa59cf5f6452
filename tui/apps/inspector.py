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
from tui.playback.scene import Look
from tui.screens.base import uncover
from tui.screens.dialog import Dialog
from tui.screens.distribution import DistributionScreen
from tui.screens.selection.base import SelectionScreen
from tui.screens.selection.of_lane import LaneSelectionScreen
from tui.screens.selection.of_points import NamedPoolScreen
from tui.screens.selection.of_scenario import TRIALS, ScenarioScreen
from tui.terminal.link import Link
from tui.text.individuals import genome_text, objectives_text
from tui.widgets.selection.showing import Heading

if TYPE_CHECKING:
    from collections import Counter

    from sim.comparison.traces import LaneSelection

# Of half the screen, a panel's border and the histogram's counts take this many cells.
PANEL_MARGIN = 6

# What is done once a screen is up.
Then = Callable[[], object]


def _rest() -> None:
    pass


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

    def look_at(
        self, question: Question[Any], look: Look | None = None, then: Then = _rest
    ) -> None:
        """Pause, and show the answer when it comes."""
        show = self._way_to_show(question, look)

        def show_if_awaited(answer: Answer) -> None:
            if self._awaited is question:
                show(answer)
                then()

        self._awaited = question
        self._playback.steer(commands.SetPlaying(False))
        self._playback.ask(question, show_if_awaited)

    def _way_to_show(self, question: Question[Any], look: Look | None) -> Callable[[Any], object]:
        match question:
            case commands.AskWhy():
                return partial(self.show_selection, look=look, only_gap=True)
            case commands.AskBudget():
                return partial(self.show_selection, look=look, proves=True)
            case commands.AskSelection():
                return partial(self.show_selection, look=look)
            case commands.AskScenario():
                return partial(self.show_scenario, look=look)
            case commands.AskRepeats(scenario):
                return partial(self._show_repeats, scenario)
            case commands.AskIndividual(lane):
                return partial(self._show_individual, lane)
        raise NotImplementedError(f"no screen shows the answer to {question}")

    def _scenario(self, name: str, bits: int | None) -> Scenario:
        """Without `bits`, it is as large as fits the screen."""
        if bits is None:
            return Scenario.fitting(name, self._app.size.width // 2 - PANEL_MARGIN)
        return Scenario(name, bits)

    def look_at_scenario(
        self, name: str, bits: int | None = None, look: Look | None = None, then: Then = _rest
    ) -> None:
        seed = self._playback.lanes[0].seed
        self.look_at(commands.AskScenario(self._scenario(name, bits), seed), look, then)

    def look_at_repeats(self, name: str, bits: int | None, then: Then) -> None:
        question = commands.AskRepeats(
            self._scenario(name, bits), self._playback.lanes[0].seed, TRIALS
        )
        self.look_at_scenario(name, bits, then=partial(self.look_at, question, then=then))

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

    def show_selection(
        self,
        selection: "LaneSelection",
        look: Look | None = None,
        only_gap: bool = False,
        proves: bool = False,
    ) -> None:
        """Without a look, another selection of the same lane keeps the one that there is."""
        lanes = self._playback.lanes
        lane = selection.lane
        screen = self.screen
        if (
            not look
            and isinstance(screen, LaneSelectionScreen)
            and screen.is_of_same_lane(selection)
        ):
            screen.show_selection(selection)
            return
        heading = Heading(lane_colours(lanes)[lane], lane_titles(lanes)[lane])
        self._show_alone(
            LaneSelectionScreen(selection, heading, look or Look(), self._link, only_gap, proves)
        )

    def show_scenario(self, selection: ScenarioSelection, look: Look | None = None) -> None:
        self._show_alone(ScenarioScreen(selection, look or Look(), self._link))

    def show_points(self, pool: NamedPool, look: Look) -> None:
        screen = self.screen
        if screen and screen.source is pool and screen.is_mounted:
            screen.set_playing(False)
            screen.stand_at(screen.place_for(look))
        else:
            self._show_alone(NamedPoolScreen(pool, look, self._link))

    def work_by_hand(self, is_asking: bool) -> None:
        self.call_off()
        self._playback.steer(commands.SetPlaying(False))
        self.show_points(drawn_pool(draw_seed()), Look(ask=is_asking))

    def show(self, source: "LaneSelection | ScenarioSelection | NamedPool") -> None:
        """Show what another screen was made from."""
        if isinstance(source, NamedPool):
            self.show_points(source, Look())
        elif isinstance(source, ScenarioSelection):
            self.show_scenario(source)
        else:
            self.show_selection(source)

    def _show_alone(self, screen: SelectionScreen) -> None:
        uncover(self._app)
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
