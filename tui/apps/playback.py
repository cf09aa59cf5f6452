"""The app's end of the simulation, through which all its parts steer and ask."""

from collections.abc import Callable

from textual.message import Message

from tui.playback import commands
from tui.playback.backend import Backend
from tui.playback.commands import Answer, Command, Question
from tui.playback.frames import Frame
from tui.playback.launch import Launch
from tui.terminal.link import Link


class Playback:
    def __init__(
        self,
        launch: Launch,
        link: Link,
        post: Callable[[Message], object],
        on_steered: Callable[[Command], object],
    ) -> None:
        """`post` takes the backend's messages. `on_steered` sees each command before it goes."""
        self.launch = launch
        self.backend = Backend(launch, link, post)
        # The lanes that were last asked for. The latest frame may still show earlier ones.
        self.lanes = launch.lanes
        self.frame: Frame | None = None
        self._on_steered = on_steered

    def steer(self, command: Command, urgent: bool = True) -> None:
        if isinstance(command, commands.Load):
            self.lanes = command.lanes
        self._on_steered(command)
        self.backend.send(command, urgent)

    def pause_where_shown(self) -> None:
        """Go back to the moment on the screen, which play has usually left behind."""
        if self.frame and self.frame.lineup == self.lanes:
            self.steer(commands.PauseAt(self.frame.time))
        else:
            # The time of lanes that have just been replaced means nothing to the new ones.
            self.steer(commands.SetPlaying(False))

    def ask(self, question: Question[Answer], then: Callable[[Answer], object]) -> None:
        """Call `then` with the answer, in the app's thread, unless the question is dropped."""
        self.backend.ask(question, then)
