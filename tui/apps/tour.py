"""Leading the tour through the app."""

from collections.abc import Callable

from textual.app import App

from sim.comparison.lineup import Lineup
from tui.apps.inspector import Inspector
from tui.apps.tour_state import TourState, WayBack
from tui.apps.tour_stops import Stop
from tui.playback import commands
from tui.playback.playback import Playback
from tui.screens.main import MainScreen
from tui.text.caption import Caption

PAGE_SECONDS = 8


class Tour:
    def __init__(
        self,
        app: App[None],
        playback: Playback,
        inspector: Inspector,
        main: MainScreen,
        on_change: Callable[[], object],
    ) -> None:
        self._app = app
        self._playback = playback
        self._inspector = inspector
        self._main = main
        self._on_change = on_change
        self._is_compiling = False
        # None unless the tour is on.
        self.state: TourState | None = None

    @property
    def lanes_set_aside(self) -> Lineup:
        way_back = self.state and self.state.way_back
        return way_back.lanes if way_back else ()

    def text(self) -> Caption | None:
        if self.state is None:
            return None
        return self.state.text(self._playback.frame, self._inspector.screen, self._is_compiling)

    def notice(self, command: commands.Command) -> None:
        """See whether the user has done what the stop invites them to."""
        if self.state is None:
            return
        self.state.notice(command)
        if self._inspector.screen:
            self.state.is_led_by_user = True

    def follow_screen(self) -> None:
        if self.state:
            self.state.follow(self._inspector.screen)

    def notice_steering(self) -> None:
        """A command from elsewhere calls off the moves that lead to the scene."""
        if self.state:
            self.state.is_setting_scene = False

    @property
    def is_setting_scene(self) -> bool:
        return self.state is not None and self.state.is_setting_scene

    def fill_the_wait(self) -> None:
        """Say that the engine compiles. At the first start, show the opening pages meanwhile."""
        if not self._is_compiling and self.state is None and self._playback.frame is None:
            self.state = TourState(self._playback.lanes[0].seed, way_back=None)
            self._app.set_interval(PAGE_SECONDS, self._turn_page, repeat=self.state.length - 1)
            self._show_page(self.state)
        self._is_compiling = True
        self._on_change()

    def _turn_page(self) -> None:
        if self.state and not self._is_being_read(self.state):
            self.state.go_to(min(self.state.index + 1, self.state.length - 1))
            self._show_page(self.state)
            self._on_change()

    def _is_being_read(self, state: TourState) -> bool:
        """Return whether the user turns the pages, or has opened something over them."""
        return state.is_led_by_user or self._app.screen not in (self._main, self._inspector.screen)

    def _show_page(self, state: TourState) -> None:
        if state.page:
            self._inspector.show_points(state.page.pool, state.page.steps[state.step].place)

    def end_the_wait(self) -> None:
        """Close the opening pages, unless the user turns them and so is still reading."""
        if self._is_compiling and self.state and not self._is_being_read(self.state):
            self.leave()
        self._is_compiling = False

    def begin(self, index: int = 0) -> None:
        way_back = (self.state and self.state.way_back) or self._set_aside()
        self.state = TourState(self._playback.lanes[0].seed, way_back)
        self._playback.steer(commands.SetPlaying(False))
        self._go_to(self.state, index)

    def _set_aside(self) -> WayBack:
        playback = self._playback
        playback.steer(commands.SetAside(True))
        frame = playback.frame
        return WayBack(
            lanes=playback.lanes,
            time=frame.time if frame else playback.launch.time,
            is_playing=frame.playing if frame else not playback.launch.paused,
            view=self._main.view,
        )

    def move(self, stops: int) -> None:
        state = self.state
        if state and state.take_step(stops):
            state.is_led_by_user = True
            self._show_page(state)
            self._on_change()
        elif state and state.index + stops < state.length:
            self._go_to(state, state.index + stops)
        else:
            self._finish()

    def _go_to(self, state: TourState, index: int) -> None:
        state.go_to(index)
        state.is_led_by_user = True
        if state.stop:
            self._set_the_scene(state.stop, state.seed)
            state.is_setting_scene = True
        else:
            if state.way_back:
                self._inspector.call_off()
            self._show_page(state)
        self._on_change()

    def _set_the_scene(self, stop: Stop, seed: int) -> None:
        if stop.of_pool:
            self._inspector.look_at_scenario("lopsided")
            return
        self._inspector.close()
        self._playback.steer(commands.Load(stop.lanes(seed)))
        self._playback.steer(commands.PauseAt(0))
        if stop.after_extremes:
            self._playback.steer(commands.GoToSettled())
        if stop.of_budget:
            self._inspector.look_at(commands.AskBudget(stop.lane))
        self._main.show_plainly(stop.view, stop.lane)

    def _finish(self) -> None:
        """Go back to the user's lanes, and start them if they have not run yet."""
        way_back = self.state and self.state.way_back
        self.leave()
        if way_back and way_back.time == 0:
            self._playback.steer(commands.SetPlaying(True))

    def leave(self) -> None:
        """Go back to where the user was."""
        way_back = self.state and self.state.way_back
        self.state = None
        self._inspector.close_points()
        if way_back:
            self._inspector.close()
            self._playback.steer(commands.Load(way_back.lanes))
            self._playback.steer(commands.SetAside(False))
            self._playback.steer(commands.GoTo(way_back.time))
            self._playback.steer(commands.SetPlaying(way_back.is_playing))
            self._main.action_view(way_back.view)
        self._on_change()
