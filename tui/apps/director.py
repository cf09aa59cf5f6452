"""Putting a scene on the screen, and telling which one is there."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from textual.app import App

from tui.apps.inspector import Inspector
from tui.apps.studies import Studies
from tui.playback import commands
from tui.playback.playback import Playback
from tui.playback.scene import WIDEST_GAP, Look, Scene
from tui.screens.base import FullScreen, uncover
from tui.screens.main import MainScreen


class Director:
    def __init__(
        self,
        app: App[None],
        playback: Playback,
        inspector: Inspector,
        studies: Studies,
        main: MainScreen,
        on_ready: Callable[[], object],
    ) -> None:
        self._app = app
        self._playback = playback
        self._inspector = inspector
        self._studies = studies
        self._main = main
        self._on_ready = on_ready
        # The scene that has been asked for, until it is on the screen.
        self._awaited: Scene | None = None
        self._has_arrived = False
        self._is_steering = False

    @property
    def is_busy(self) -> bool:
        return self._awaited is not None

    def present(self) -> Scene | None:
        """Return the scene on the screen, standing still, or None if no command can open it."""
        frame = self._playback.frame
        launch = self._playback.launch
        lanes, time = (frame.lineup, frame.time) if frame else (launch.lanes, launch.time)
        if awaited := self._awaited:
            keeps_lanes = not (awaited.lanes or awaited.pool)
            return replace(awaited, lanes=lanes if keeps_lanes else awaited.lanes, paused=True)
        scene: Scene | None = Scene(lanes, time, paused=True)
        for screen in self._app.screen_stack:
            if scene and isinstance(screen, FullScreen):
                scene = screen.scene_over(scene)
        return scene

    def show(self, scene: Scene) -> None:
        self.call_off()
        if not scene.is_selection:
            # A selection stays until the next takes its place, so that no lanes flash in between.
            uncover(self._app)
        with self._steering():
            if scene.lanes:
                playing = not (scene.paused or scene.opens)
                self._playback.steer(commands.Open(scene.lanes, time=scene.time, playing=playing))
            else:
                self._playback.steer(commands.SetPlaying(False))
        self.finish(scene)

    def finish(self, scene: Scene) -> None:
        """Do the rest, once the lanes are on their way to the scene's time."""
        self._awaited = scene
        self._has_arrived = False
        with self._steering():
            if scene.is_settled:
                self._playback.steer(commands.GoToSettled())
            if scene.opens or scene.is_selection:
                self._main.take(Look(choose=scene.look.choose))
                self._open_over_lanes(scene, partial(self._note_ready, scene))
            else:
                self._look_at_lanes(scene)

    def _look_at_lanes(self, scene: Scene) -> None:
        if measure := scene.look.measure:
            self._playback.steer(commands.Track(None if measure == WIDEST_GAP else measure))
        self._main.take(scene.look)

        def note_arrival(_: bool) -> None:
            self._has_arrived = self._awaited is scene

        self._playback.ask(commands.AskArrival(), note_arrival)

    def _open_over_lanes(self, scene: Scene, then: Callable[[], object]) -> None:
        look = scene.look
        inspector = self._inspector
        if scene.pool:
            inspector.show_points(scene.pool, look)
            then()
        elif scene.scenario and scene.opens:
            inspector.look_at_repeats(scene.scenario, scene.scenario_bits, then)
        elif scene.scenario:
            inspector.look_at_scenario(scene.scenario, scene.scenario_bits, look, then)
        elif scene.opens == "seeds":
            self._playback.steer(commands.SetPlaying(False))
            self._studies.open(shows_hypervolume=look.measure is not None, then=then)
        elif scene.opens == "why":
            inspector.look_at(commands.AskWhy(look.lane, gap_number=scene.gap), look, then)
        elif scene.opens == "proof":
            inspector.look_at(commands.AskBudget(look.lane), look, then)
        else:
            inspector.look_at(commands.AskSelection(look.lane), look, then)

    def note_frame(self) -> None:
        if self._awaited and self._has_arrived:
            look = self._awaited.look
            if look.zoom or look.select:
                # Only this frame tells where the widest gap lies, and how long the table is.
                self._main.take(look)
            self._note_ready(self._awaited)

    def _note_ready(self, scene: Scene) -> None:
        if self._awaited is scene:
            self._awaited = None
            self._on_ready()

    def note_steering(self, command: commands.Command) -> None:
        """A command from elsewhere may drop the moves that lead to the scene."""
        if not self._is_steering and command != commands.SetPlaying(False):
            self._awaited = None

    def call_off(self) -> None:
        self._awaited = None
        self._inspector.call_off()
        self._studies.call_off()

    @contextmanager
    def _steering(self) -> Iterator[None]:
        self._is_steering = True
        try:
            yield
        finally:
            self._is_steering = False
