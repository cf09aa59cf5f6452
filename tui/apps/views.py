"""Opening the selection view: the backend makes the traces, and then the screen is shown."""

from collections.abc import Generator
from typing import TYPE_CHECKING

from sim.selection.scenarios import Scenario
from sim.selection.trace import Trace
from tui.screens.pools import LaneSelectionScreen, PoolScreen, ScenarioScreen

if TYPE_CHECKING:
    from sim.engine.traces import LaneSelection
    from tui.apps.simulator import LabApp
    from tui.playback.player import Player

# Of half the screen, a panel's border and the histogram's counts take this many cells.
PANEL_MARGIN = 6


class SelectionViews:
    def __init__(self, app: "LabApp") -> None:
        self._app = app
        # Counts the requests, so that an answer which comes too late is dropped.
        self._asked = 0

    def open_lane(self, variant: str, later: int = 0) -> None:
        """Show a lane's latest selection, after moving on by `later` of its selections."""
        asked = self._ask()

        def move(player: "Player") -> None:
            player.set_playing(False)
            if later and variant in player.comparison.runs:
                step = player.comparison.runs[variant].settings.offspring
                player.go_to(max(max(player.heading_for // step, 1) + later, 1) * step)

        def trace(player: "Player") -> Generator[float, None, "LaneSelection | None"]:
            from sim.engine.traces import lane_selection

            if variant not in player.comparison.runs:
                return None
            return (yield from lane_selection(player.comparison, variant, player.comparison.time))

        def show(selection: "LaneSelection | None") -> None:
            screen = self._app.selection_screen
            if selection is None or asked != self._asked:
                return
            if isinstance(screen, LaneSelectionScreen) and screen.selection.variant == variant:
                screen.replace(selection)
            else:
                self._show_pool(LaneSelectionScreen(selection))

        self._app.steer(move)
        self._app.run_job("Replaying", trace, show)

    def open_scenario(self, name: str, bits: int | None = None) -> None:
        asked, seed = self._ask(), self._app.settings.seed
        fitting = Scenario.fitting(name, self._app.size.width // 2 - PANEL_MARGIN)
        scenario = fitting if bits is None else Scenario(name, bits)

        def trace(_: "Player") -> Generator[float, None, tuple[Trace, ...]]:
            from sim.selection.pools import scenario_traces

            yield 0.0
            return scenario_traces(scenario, seed)

        def show(traces: tuple[Trace, ...]) -> None:
            if asked == self._asked:
                self._show_pool(ScenarioScreen(scenario, traces))

        self._app.steer(lambda player: player.set_playing(False))
        self._app.run_job("Selecting", trace, show)

    def close(self) -> None:
        self._ask()
        while self._app.selection_screen:
            self._app.pop_screen()

    def _ask(self) -> int:
        self._asked += 1
        return self._asked

    def _show_pool(self, screen: PoolScreen) -> None:
        while len(self._app.screen_stack) > 1:
            self._app.pop_screen()
        self._app.push_screen(screen)
