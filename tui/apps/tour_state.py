"""Where the tour or a lesson stands, and what it says there."""

from collections.abc import Hashable
from typing import NamedTuple

from sim.selection.walk import Moment, Stage
from tui.apps.asking import Asking
from tui.apps.tour_stops import LiveStop
from tui.playback import commands
from tui.playback.frames import Frame
from tui.playback.lesson import Lesson, Stop
from tui.playback.scene import Scene
from tui.screens.selection.base import SelectionScreen
from tui.text.caption import Caption, prose

WAITING_NOTE = "Compiling the engine for this machine, which happens only once …"
ON_ITS_WAY = "Please wait a moment. This stop begins as soon as its scene is ready."
LEFT_BEHIND = "You have left this stop's scene. Enter goes on, and Backspace goes back."


class _Anchor(NamedTuple):
    """The step of a selection that a stop's text speaks of."""

    identity: Hashable
    moment: Moment
    chosen: int | None


class TourState:
    def __init__(self, lesson: Lesson, way_back: Scene | None) -> None:
        self.lesson = lesson
        # Where the user was before, if they were anywhere.
        self.way_back = way_back
        self.index = 0
        # Until then, a timer turns the pages that fill the wait of a first start.
        self.is_led_by_user = True
        self.asking: Asking | None = None
        # Whether the first try was right, by the place of each question that has been answered.
        self._first_tries: dict[int, bool] = {}
        self._anchor: _Anchor | None = None
        self._was_heeded = False

    @property
    def stop(self) -> Stop:
        return self.lesson.stops[self.index]

    @property
    def is_last(self) -> bool:
        return self.index == len(self.lesson.stops) - 1

    @property
    def open_question(self) -> Asking | None:
        return self.asking if self.asking and not self.asking.is_revealed else None

    def is_exercise_on(self, screen: SelectionScreen) -> bool:
        """A scene that asks, and names no step, goes on until the selection's result."""
        scene = self.stop.scene
        is_exercise = scene is not None and scene.look.ask and scene.look.step is None
        return is_exercise and screen.walk.is_asking and screen.moment.stage is not Stage.RESULT

    def go_to(self, index: int) -> None:
        self.index = index
        self.asking = Asking(self.stop.quiz) if self.stop.quiz else None
        self._anchor = None
        self._was_heeded = False

    def reveal(self, asking: Asking) -> None:
        asking.is_revealed = True
        if asking.marked:
            self._first_tries.setdefault(self.index, asking.is_right)

    def anchor_at(self, screen: SelectionScreen | None) -> None:
        """Note what is on the screen as the stop begins."""
        self._anchor = None
        if screen:
            self._anchor = _Anchor(screen.identity, screen.moment, screen.place.chosen)

    def follow(self, screen: SelectionScreen) -> None:
        """Go to the step of this number that the user has stepped to, if there is one."""
        for index in self.lesson.steps_around(self.index):
            scene = self.lesson.stops[index].scene
            is_same_pool = scene and scene.pool is screen.source
            if scene and is_same_pool and screen.place_for(scene.look).moment == screen.moment:
                if self.lesson.scene_at(self.index) is not scene:
                    self.go_to(index)
                    self.anchor_at(screen)
                return

    def notice(self, command: commands.Command) -> None:
        if isinstance(self.stop, LiveStop) and command == self.stop.awaits:
            self._was_heeded = True

    def text(
        self, frame: Frame | None, screen: SelectionScreen | None, is_ready: bool, waits: bool
    ) -> Caption:
        """`waits` says that the engine is compiling."""
        stop = self.stop
        if isinstance(stop, LiveStop):
            caption = self._live_caption(stop, frame, screen, is_ready)
        elif not is_ready and (waits or (frame and frame.progress)):
            # The picture is still that of the scene before.
            caption = Caption("", prose(ON_ITS_WAY))
        elif self.asking:
            caption = self.asking.caption(stop.text)
        else:
            caption = Caption("", stop.text if not is_ready or self._speaks_of(screen) else ())
        if waits:
            caption = caption._replace(invitation=WAITING_NOTE)
        tries = self._first_tries.values()
        score = f"{sum(tries)} of {len(tries)} right" if tries and self.asking else ""
        return caption._replace(title=self._title(), labels=self._labels(), score=score)

    def _speaks_of(self, screen: SelectionScreen | None) -> bool:
        """Elsewhere in a selection, its steps speak for themselves."""
        if screen is None:
            return True
        if self._anchor is None or self._anchor.identity != screen.identity:
            return False
        if screen.moment.stage is Stage.BIRTH and screen.place.chosen != self._anchor.chosen:
            return False
        is_removing = screen.moment.stage is self._anchor.moment.stage is Stage.REMOVAL
        # Rules that stand side by side speak within their own panes.
        return screen.moment == self._anchor.moment or (is_removing and screen.place.is_paired)

    def _live_caption(
        self, stop: LiveStop, frame: Frame | None, screen: SelectionScreen | None, is_ready: bool
    ) -> Caption:
        caption = stop.caption(frame, screen) if is_ready else None
        if caption is None:
            return Caption("", prose(LEFT_BEHIND if is_ready else ON_ITS_WAY), invitation=" ")
        if self._was_heeded:
            return caption._replace(invitation=f"✓ {stop.response} Enter goes on.")
        return caption._replace(invitation=f"▶ {stop.invitation}")

    def _title(self) -> str:
        starts = self.lesson.starts
        steps = self.lesson.steps_around(self.index)
        title = f"{self.lesson.unit} {starts.index(steps[0]) + 1}/{len(starts)}: {self.stop.title}"
        if len(steps) > 1:
            title += f", step {steps.index(self.index) + 1} of {len(steps)}"
        return title

    def _labels(self) -> dict[str, str]:
        onwards = "finish" if self.is_last else "next"
        if asking := self.open_question:
            onwards = "answer" if asking.marked else "skip"
        return {
            "tour_move(1)": onwards,
            "tour_move(-1)": "back" if self.index > 0 else "",
            "tour_leave": "leave",
            "tour_answer('point', 1)": "choose" if self.open_question else "",
        }
