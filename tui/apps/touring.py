"""Leading the tour through the app."""

from textual.binding import Binding

from sim.comparison.lineup import Lineup
from tui.apps.base import while_running
from tui.apps.playing import PlayingApp
from tui.apps.tour import PAGE_SECONDS, Tour, WayBack
from tui.playback import commands
from tui.playback.backend import Compiling
from tui.playback.launch import VIEWS
from tui.text.primer import TourText


class TouringApp(PlayingApp):
    BINDINGS = [
        Binding("enter", "tour_move(1)", "Next stop", priority=True),
        Binding("backspace", "tour_move(-1)", "Previous stop", priority=True),
        Binding("escape", "tour_leave", "Leave the tour", priority=True),
    ]

    tour: Tour | None = None
    _is_compiling = False

    def begin(self) -> None:
        if self.launch.tour:
            self.action_tour()
        super().begin()

    @while_running(Compiling)
    def _fill_the_wait(self, _: Compiling) -> None:
        if self.frame:
            self.main.show_busy("Compiling this part of the engine, which happens only once …")
            return
        was_compiling = self._is_compiling
        self._is_compiling = True
        if not was_compiling and self.tour is None:
            self.tour = Tour(self.lanes[0].seed, None)
            self.set_interval(PAGE_SECONDS, self._turn_page, repeat=self.tour.length - 1)
        self.scene_changed()

    def _turn_page(self) -> None:
        if self.tour and not self.tour.is_led_by_user:
            self.tour.go_to(min(self.tour.index + 1, self.tour.length - 1))
            self.scene_changed()

    def scene_changed(self) -> None:
        if self.frame and self._is_compiling:
            self._is_compiling = False
            # Whoever turns the pages is reading them, and is left to finish.
            self.tour = self.tour if self.tour and self.tour.is_led_by_user else None
        text = self.tour_text()
        self.main.show_tour(text)
        if self.selection_screen:
            self.selection_screen.tour_panel.show_stop(None if text and text.picture else text)
            self.selection_screen.set_class(bool(text and not text.picture), "-touring")

    def tour_text(self) -> TourText | None:
        if self.tour is None:
            return None
        return self.tour.text(self.frame, self.selection_screen, self._is_compiling)

    def note_command(self, command: commands.Command) -> None:
        if self.tour:
            self.tour.notice(command)

    @property
    def lanes_set_aside(self) -> Lineup:
        return self.tour.way_back.lanes if self.tour and self.tour.way_back else ()

    def action_tour(self) -> None:
        way_back = self.tour.way_back if self.tour else None
        if way_back is None:
            frame = self.frame
            launch = self.launch
            time = frame.time if frame else launch.time
            is_playing = frame.playing if frame else not launch.paused
            way_back = WayBack(self.lanes, time, is_playing, self.main.view)
            self.steer(commands.SetAside(True))
        self.tour = Tour(self.lanes[0].seed, way_back)
        self.steer(commands.SetPlaying(False))
        self.action_tour_move(0)

    def action_tour_move(self, stops: int) -> None:
        tour = self.tour
        if tour is None or tour.index + stops >= tour.length:
            self._finish_tour()
            return
        tour.go_to(tour.index + stops)
        tour.is_led_by_user, stop = True, tour.stop
        if stop and stop.of_pool:
            self.action_scenario("lopsided")
        elif not tour.only_pages:
            self.action_close_selection()
        if stop and not stop.of_pool:
            for command in tour.scene(stop):
                self.steer(command)
            self.main.show_plainly(VIEWS[0], stop.lane)
        self.scene_changed()

    def _finish_tour(self) -> None:
        """Stay at the last stop, unless that would drop a run of the user's own."""
        if any(lane.has_users_code for lane in self.lanes_set_aside):
            self.action_tour_leave()
            return
        self.tour = None
        self.backend.send(commands.SetAside(False))
        self.scene_changed()

    def action_tour_leave(self) -> None:
        """Go back to where the user was."""
        way_back = self.tour.way_back if self.tour else None
        self.tour = None
        if way_back:
            self.action_close_selection()
            self.steer(commands.Load(way_back.lanes))
            self.steer(commands.SetAside(False))
            self.steer(commands.GoTo(way_back.time))
            self.steer(commands.SetPlaying(way_back.is_playing))
            self.main.action_view(way_back.view)
        self.scene_changed()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action not in ("tour_move", "tour_leave"):
            return True
        in_controls = self.screen is self.main and self.main.controls.has_focus_within
        is_in_view = self.screen in (self.main, self.selection_screen)
        return bool(self.tour) and is_in_view and not in_controls
