"""The thread that owns the simulation. Commands go in, frames come out, nothing else is shared."""

import gc
from collections.abc import Callable
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Event, Thread, current_thread
from time import monotonic, process_time
from typing import TYPE_CHECKING, Any

from textual.message import Message

from tui.playback.commands import Cancel, Command, Question
from tui.playback.frames import Frame
from tui.playback.launch import Launch
from tui.terminal.budget import Budget
from tui.terminal.link import Link

if TYPE_CHECKING:
    from tui.playback.player import Player


LOCAL_FPS, REMOTE_FPS = 20, 10
# A seek that ends sooner than this shows no progress bar.
QUIET_SECONDS = 0.07
SLOW_FRAMES = 4
RETRY_SECONDS = 0.005
CPU_BURST_SECONDS = 3.0


class Compiling(Message):
    pass


@dataclass
class Evaluating(Message):
    done: int


@dataclass
class FrameReady(Message):
    frame: Frame


@dataclass
class Answered(Message):
    question: Question
    answer: Any


@dataclass
class Failed(Message):
    error: Exception


class Backend:
    def __init__(self, launch: Launch, link: Link, post: Callable[[Message], object]) -> None:
        self._launch, self._link, self._post = launch, link, post
        self._period = 1 / (launch.fps or (REMOTE_FPS if link.remote else LOCAL_FPS))
        self._commands: SimpleQueue[tuple[Command, bool]] = SimpleQueue()
        self._frames_posted = self._frames_shown = 0
        self._unshown, self._last_shown_at = True, 0.0
        # The next frame answers a key, and goes ahead of the rate limits.
        self._urgent = True
        self._job_is_awaited = True
        self._stopping = Event()
        self._thread = Thread(target=self._guarded, name="simulation", daemon=True)
        share = launch.allowance.cpu_share
        self._cpu = Budget(process_time, share, CPU_BURST_SECONDS) if share else None

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self.send(Cancel())
        if self._thread.is_alive():
            self._thread.join(0.2)

    def send(self, command: Command, urgent: bool = True) -> None:
        self._commands.put((command, urgent))

    def frame_shown(self) -> None:
        self._frames_shown += 1

    def cpu_delay(self) -> float:
        """Seconds to rest so that the process keeps to its share of a core."""
        return self._cpu.delay() if self._cpu else 0.0

    def _guarded(self) -> None:
        try:
            # Imported here so that the screen is up while Numba loads.
            from sim.engine.run import warm_up
            from sim.kernel.compiler import on_compiling
            from tui.playback.player import Player

            with on_compiling(self._announce_compiling):
                warm_up(self._launch.lanes)
                # A full collection of Numba's many objects would stall the screen for 0.2 s.
                gc.freeze()
                self._serve(
                    Player(
                        self._launch, lambda *reply: self._post(Answered(*reply)), self._note_call
                    )
                )
        except Exception as error:
            self._post(Failed(error))

    def _announce_compiling(self) -> None:
        if current_thread() is self._thread:
            self._post(Compiling())

    def _note_call(self, done: int) -> None:
        """No frame can be made before a user's function is through the first populations."""
        if monotonic() > self._last_shown_at + self._period * SLOW_FRAMES:
            self._last_shown_at = monotonic()
            self._post(Evaluating(done))

    def _serve(self, player: "Player") -> None:
        while not self._stopping.is_set():
            started = monotonic()
            player.tick()
            if self._urgent:
                self._work_while(player, lambda: player.has_job, started + QUIET_SECONDS)
            else:
                self._work_while(player, lambda: not self.cpu_delay(), started + self._period)
            if self._commands.empty():
                self._offer_frame(player)
            if self._urgent:
                self._obey(player, RETRY_SECONDS)
            elif player.has_job or player.is_behind:
                self._obey(player, self.cpu_delay())
            elif player.playing or self._unshown:
                self._obey(player, max(started + self._period - monotonic(), self.cpu_delay()))
            else:
                self._obey(player, None)

    def _work_while(self, player: "Player", condition: Callable[[], bool], until: float) -> None:
        while condition() and monotonic() < until and self._commands.empty():
            had_job = player.has_job
            if not player.work():
                return
            self._unshown = True
            if had_job and not player.has_job:
                self._urgent |= self._job_is_awaited
                return

    def _offer_frame(self, player: "Player") -> None:
        """Frames that the screen or the link cannot take now are dropped, never queued."""
        backlog = self._frames_posted - self._frames_shown
        ready = backlog <= (1 if self._urgent else 0) and self._link.has_room(self._urgent)
        if ready and (self._urgent or (self._unshown and not self._link.delay())):
            self._frames_posted += 1
            self._post(FrameReady(player.frame()))
            self._unshown = self._urgent = False

    def _obey(self, player: "Player", wait: float | None) -> None:
        try:
            commands = [self._commands.get(timeout=wait)]
        except Empty:
            return
        while not self._commands.empty():
            commands.append(self._commands.get())
        for command, urgent in commands:
            player.obey(command)
            self._urgent |= urgent
            self._job_is_awaited = urgent
        self._unshown = True
