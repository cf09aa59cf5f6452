"""The one owner of the app's lanes, of their latest frame, and of the lanes that came before.

It lives in the app's thread. Screens read it, and all parts of the app steer and ask through it.
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from textual.message import Message

from sim.comparison.lineup import Lineup
from tui.playback import commands
from tui.playback.backend import Backend
from tui.playback.commands import Answer, Command, Question
from tui.playback.frames import Frame
from tui.playback.launch import Launch
from tui.terminal.link import Link

MAX_UNDONE = 20


class _Earlier(NamedTuple):
    lanes: Lineup
    # None if the change kept the moment.
    time: int | None


class Playback:
    def __init__(
        self,
        launch: Launch,
        link: Link,
        post: Callable[[Message], object],
        on_steered: Callable[[Command], object],
    ) -> None:
        """`post` takes the backend's messages. `on_steered` sees each command before it counts."""
        self.launch = launch
        self.backend = Backend(launch, link, post)
        # The lanes that were last asked for. The latest frame may still show earlier ones.
        self.lanes = launch.lanes
        self.frame: Frame | None = None
        self._earlier: deque[_Earlier] = deque(maxlen=MAX_UNDONE)
        self._earlier_set_aside = self._earlier.copy()
        self._on_steered = on_steered

    @property
    def current_frame(self) -> Frame | None:
        """The latest frame, unless it shows lanes that have been replaced."""
        return self.frame if self.frame and self.frame.lineup == self.lanes else None

    def steer(self, command: Command, urgent: bool = True) -> None:
        self._on_steered(command)
        if isinstance(command, commands.Load):
            self.lanes = command.lanes
        self._keep_undoing_within_scene(command)
        self.backend.send(command, urgent)

    def _keep_undoing_within_scene(self, command: Command) -> None:
        match command:
            case commands.Open():
                self._earlier.clear()
            case commands.SetAside(is_kept=True):
                self._earlier_set_aside = self._earlier.copy()
            case commands.SetAside(is_kept=False):
                self._earlier = self._earlier_set_aside.copy()

    def change_lanes(self, command: commands.Load) -> None:
        """Load other lanes in such a way that it can be undone."""
        if command.lanes != self.lanes:
            frame = self.current_frame
            time = frame.time if frame and not command.keep_moment else None
            self._earlier.append(_Earlier(self.lanes, time))
        self.steer(command)

    @property
    def lanes_before(self) -> Lineup | None:
        """Those that `undo` would bring back."""
        return self._earlier[-1].lanes if self._earlier else None

    def undo(self) -> None:
        lanes, time = self._earlier.pop()
        self.steer(commands.Load(lanes, keep_moment=time is None))
        if time:
            self.steer(commands.GoTo(time))

    def fall_back_to(self, lanes: Lineup) -> None:
        """Note that the backend still has these lanes, because others have failed to load."""
        if lanes != self.lanes and lanes == self.lanes_before:
            self._earlier.pop()
        self.lanes = lanes

    def take(self, frame: Frame) -> None:
        self.frame = frame

    def fit(self, fit: commands.Fit) -> None:
        """This comes of the window's size, so it does not count as steering."""
        self.backend.send(fit)

    def pause_where_shown(self) -> None:
        """Go back to the moment on the screen, which play has usually left behind."""
        frame = self.current_frame
        self.steer(commands.PauseAt(frame.time) if frame else commands.SetPlaying(False))

    def ask(self, question: Question[Answer], then: Callable[[Answer], object]) -> None:
        """Call `then` with the answer, in the app's thread, unless the question is dropped."""
        lanes = self.lanes

        def deliver(answer: Answer) -> None:
            if question.is_for_saving or lanes == self.lanes:
                then(answer)

        self.backend.ask(question, deliver)
