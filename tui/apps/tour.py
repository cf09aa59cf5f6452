"""Leading the tour or a lesson through the app."""

from collections.abc import Callable
from functools import partial

from textual.app import App

from sim.comparison.lineup import Lineup
from tui.apps.director import Director
from tui.apps.inspector import Inspector
from tui.apps.tour_pages import PAGES
from tui.apps.tour_state import TourState
from tui.apps.tour_stops import guided_tour
from tui.playback import commands
from tui.playback.lesson import Lesson
from tui.playback.playback import Playback
from tui.playback.scene import Scene
from tui.screens.base import uncover
from tui.screens.main import MainScreen
from tui.screens.selection.base import SelectionScreen
from tui.text.caption import Caption

PAGE_SECONDS = 8
WHILE_COMPILING = Lesson("While you wait", PAGES, unit="While you wait")

# It makes a change to these lanes, unless the user would rather keep long work.
Guard = Callable[[Lineup, Callable[[], object]], object]


class Tour:
    def __init__(
        self,
        app: App[None],
        playback: Playback,
        director: Director,
        inspector: Inspector,
        main: MainScreen,
        guard: Guard,
        on_change: Callable[[], object],
    ) -> None:
        self._app = app
        self._playback = playback
        self._director = director
        self._inspector = inspector
        self._main = main
        self._guard = guard
        self._on_change = on_change
        self._is_compiling = False
        # None unless one is on.
        self.state: TourState | None = None
        # The one that was left last, or that waits to be asked for.
        lesson = playback.launch.lesson
        self._left = TourState(lesson, way_back=None) if lesson else None

    @property
    def lanes_set_aside(self) -> Lineup:
        way_back = self.state and self.state.way_back
        return way_back.lanes if way_back else ()

    @property
    def lineups_to_keep(self) -> list[Lineup]:
        """Those whose many seeds may be wanted again."""
        return [self.lanes_set_aside, *(self.state.lesson.lineups if self.state else [])]

    @property
    def is_setting_scene(self) -> bool:
        return self.state is not None and self._director.is_busy

    @property
    def can_resume(self) -> bool:
        return self.state is None and self._left is not None

    @property
    def has_strayed(self) -> bool:
        """Whether the user has opened or selected something, which Esc is to close first."""
        if self.state is None or self._director.is_busy:
            return False
        scene = self.state.lesson.scene_at(self.state.index) or Scene()
        screen = self._app.screen
        if screen is self._main:
            look = self._main.look()
        elif isinstance(screen, SelectionScreen) and scene.is_selection:
            look = screen.look()
        else:
            return scene.opens != "seeds" or isinstance(screen, SelectionScreen)
        return look.select not in (None, scene.look.select) or look.table > scene.look.table

    def text(self) -> Caption | None:
        if self.state is None:
            return None
        frame = self._playback.frame
        is_ready = not self._director.is_busy
        caption = self.state.text(frame, self._inspector.screen, is_ready, self._is_compiling)
        if self.has_strayed:
            caption = caption._replace(labels=caption.labels | {"tour_leave": ""})
        return caption

    def notice(self, command: commands.Command) -> None:
        """See whether the user has done what the stop invites them to."""
        if self.state is None:
            return
        self.state.notice(command)
        if self._inspector.screen:
            self.state.is_led_by_user = True

    def follow_screen(self) -> None:
        if self.state and self._inspector.screen and not self._director.is_busy:
            self.state.follow(self._inspector.screen)

    def note_scene_ready(self) -> None:
        if self.state:
            self.state.anchor_at(self._inspector.screen)
        self._on_change()

    # The wait of a first start.

    def fill_the_wait(self) -> None:
        """Say that the engine compiles. At the first start, show the opening pages meanwhile."""
        if not self._is_compiling and self.state is None and self._playback.frame is None:
            self.state = TourState(WHILE_COMPILING, way_back=None)
            self.state.is_led_by_user = False
            turns = len(WHILE_COMPILING.starts) - 1
            self._app.set_interval(PAGE_SECONDS, self._turn_page, repeat=turns)
            self._go_to(self.state, 0)
        self._is_compiling = True
        self._on_change()

    def _turn_page(self) -> None:
        if self.state and not self._is_being_read(self.state):
            following = self.state.lesson.steps_around(self.state.index).stop
            self._go_to(self.state, min(following, len(PAGES) - 1))

    def _is_being_read(self, state: TourState) -> bool:
        """Return whether the user turns the pages, or has opened something over them."""
        return state.is_led_by_user or self._app.screen not in (self._main, self._inspector.screen)

    def end_the_wait(self) -> None:
        """Close the opening pages, unless the user turns them and so is still reading."""
        if self._is_compiling and self.state and not self._is_being_read(self.state):
            self.leave()
        self._is_compiling = False

    # Going through it.

    def begin(self, lesson: Lesson | None = None, index: int = 0, goes_back: bool = True) -> None:
        """Without a lesson, begin the guided tour. `goes_back` to the present lanes at its end."""
        way_back = self.state.way_back if self.state else None
        if goes_back and not way_back:
            way_back = self._set_aside()
        self.state = TourState(lesson or guided_tour(self._playback.lanes[0].seed), way_back)
        self._playback.steer(commands.SetPlaying(False))
        self.go_to(index)

    def resume(self) -> None:
        if state := self._left:
            state.way_back = self._set_aside() if state.way_back else None
            self.state = state
            self.go_to(state.index)

    def _set_aside(self) -> Scene:
        playback = self._playback
        playback.steer(commands.SetAside(True))
        frame = playback.frame
        return Scene(
            lanes=playback.lanes,
            time=frame.time if frame else playback.launch.time,
            paused=not frame.playing if frame else playback.launch.paused,
            look=self._main.look(),
        )

    def move(self, stops: int) -> None:
        state = self.state
        if state is None:
            return
        state.is_led_by_user = True
        screen = self._inspector.screen
        if stops > 0 and state.open_question and self._is_compiling:
            return
        if stops > 0 and state.open_question:
            state.reveal(state.open_question)
            self._on_change()
        elif stops > 0 and screen and not self._director.is_busy and state.is_exercise_on(screen):
            screen.action_step(1)
        elif stops > 0 and state.is_last:
            self._finish(state)
        elif stops > 0 and state.lesson.stops[state.index + 1].scene is None:
            self._keep_picture(state, state.index + 1)
        else:
            self.go_to(max(state.index + stops, 0))

    def go_to(self, index: int) -> None:
        """Restore the stop's scene, whatever has been done to it."""
        if state := self.state:
            scene = state.lesson.scene_at(index)
            lanes = (scene and scene.lanes) or self._playback.lanes
            self._guard(lanes, partial(self._go_to, state, index))

    def _keep_picture(self, state: TourState, index: int) -> None:
        state.go_to(index)
        self.note_scene_ready()

    def _go_to(self, state: TourState, index: int) -> None:
        state.go_to(index)
        scene = state.lesson.scene_at(index)
        if scene and scene.pool and state.lesson is WHILE_COMPILING:
            # The director may be waiting for the scene that the app was started with.
            self._inspector.show_points(scene.pool, scene.look)
            self.note_scene_ready()
        else:
            self._director.show(scene or Scene(self._playback.lanes, paused=True))
            self._on_change()

    def answer(self, action: str, number: int) -> None:
        if asking := self.state and self.state.open_question:
            asking.take(action, number)
            self._on_change()

    def _finish(self, state: TourState) -> None:
        """Go back to the user's lanes, and start them if they have not run yet."""
        self.leave()
        if state.way_back is None and state.lesson is not WHILE_COMPILING:
            self._app.notify("That was the last scene. G goes back to it, and q quits.")
        if state.way_back and state.way_back.time == 0:
            self._playback.steer(commands.SetPlaying(True))

    def leave(self) -> None:
        """Go back to where the user was. If they were nowhere, the picture stays."""
        state = self.state
        self.state = None
        if state and state.lesson is WHILE_COMPILING:
            self._inspector.close_points()
        elif state:
            self._left = state
            if state.way_back:
                self._return_to(state.way_back)
        self._on_change()

    def _return_to(self, scene: Scene) -> None:
        self._director.call_off()
        uncover(self._app)
        self._playback.steer(commands.Load(scene.lanes))
        self._playback.steer(commands.SetAside(False))
        self._playback.steer(commands.GoTo(scene.time))
        self._playback.steer(commands.SetPlaying(not scene.paused))
        self._director.finish(scene)
