"""The thread that owns the simulation. Commands go in, and messages come out."""

import gc
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event, Thread, current_thread
from time import monotonic, process_time
from typing import TYPE_CHECKING, NamedTuple

from textual.message import Message

from sim.comparison.lineup import Lineup
from sim.selection.scenarios import SCENARIOS, Scenario
from sim.tables.solutions import Solutions
from sim.user_code.worker import cpu_seconds
from tui.playback.commands import Answer, Cancel, Command, Question
from tui.playback.frames import Frame
from tui.playback.launch import Launch
from tui.terminal.budget import Budget
from tui.terminal.link import Link

if TYPE_CHECKING:
    from tui.playback.player import Player


LOCAL_FPS = 20
REMOTE_FPS = 10
# A seek that ends sooner than this shows no progress bar.
QUIET_SECONDS = 0.07
SLOW_FRAMES = 4
RETRY_SECONDS = 0.005
IDLE_SECONDS = 3600
STOPPING_SECONDS = 2
# A share of a core can be saved up for so long, and overdrawn for so long.
SAVING_SECONDS = 10
LONGEST_REST_SECONDS = 2.5


class Compiling(Message):
    pass


@dataclass
class CompilerRemarked(Message):
    text: str


@dataclass
class Evaluating(Message):
    done: int


@dataclass
class FrameReady(Message):
    frame: Frame
    # For `Backend.frame_shown`.
    number: int


@dataclass
class Answered(Message):
    """It hands an answer to whoever asked, in the app's own thread."""

    deliver: Callable[[], object]


@dataclass
class UserCodeFailed(Message):
    """A user's code cannot go on. These lanes are still there, with their past."""

    text: str
    lanes: Lineup


@dataclass
class Failed(Message):
    error: Exception


class _Instruction(NamedTuple):
    carry_out: Callable[["Player"], None]
    # Whether a key is waiting for its effect.
    is_urgent: bool


class Backend:
    def __init__(self, launch: Launch, link: Link, post: Callable[[Message], object]) -> None:
        self._launch = launch
        self._link = link
        self._post = post
        default_period = 1 / (REMOTE_FPS if link.remote else LOCAL_FPS)
        self._frame_period = 1 / launch.fps if launch.fps else default_period
        # Play keeps its pace, however rare the frames.
        self._period = min(self._frame_period, default_period)
        self._commands: SimpleQueue[_Instruction] = SimpleQueue()
        self._frames_posted = 0
        self._frames_shown = 0
        self._is_changed = True
        self._last_reported_at = 0.0
        self._next_frame_at = 0.0
        self._owes_frame = True
        self._task_is_for_key = True
        self._stopping = Event()
        self._thread = Thread(target=self._guarded, name="simulation", daemon=True)
        self._cpu: Budget | None = None
        self._player: Player | None = None

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self.send(Cancel())
        if self._thread.is_alive():
            self._thread.join(0.2)

    def users_solutions(self) -> list[Solutions]:
        """Return the furthest that a user's code has led to. Call it after `stop`."""
        if self._player is None:
            return []
        self._thread.join(STOPPING_SECONDS)
        comparison = self._player.users_comparison()
        runs = comparison.furthest_runs() if comparison else []
        return [Solutions.of(run, with_genomes=True) for run in runs]

    def send(self, command: Command, urgent: bool = True) -> None:
        self._commands.put(_Instruction(lambda player: player.obey(command), urgent))

    def ask(self, question: Question[Answer], then: Callable[[Answer], object]) -> None:
        def reply(answer: Answer) -> None:
            self._post(Answered(partial(then, answer)))

        self._commands.put(_Instruction(lambda player: player.ask(question, reply), is_urgent=True))

    def frame_shown(self, number: int) -> None:
        self._frames_shown = max(number, self._frames_shown)

    def keep_to(self, share: float) -> None:
        """From now on use this share of a core: frames get rarer, and then play gets slower."""
        self._cpu = self._cpu or Budget(
            lambda: process_time() + cpu_seconds(), share, 0, LONGEST_REST_SECONDS
        )
        self._cpu.rate = share
        self._cpu.burst = share * SAVING_SECONDS

    def cpu_delay(self) -> float:
        """Return the seconds to rest, so that we and our workers keep to our share of a core."""
        return self._cpu.delay() if self._cpu else 0.0

    def _guarded(self) -> None:
        try:
            # Imported here so that the screen is up while Numba loads.
            from sim.engine.warming import warm_up
            from sim.kernel.compiling import on_compiling, remarks
            from sim.selection.pools import scenario_traces
            from tui.playback.player import Player

            with on_compiling(self._announce_compiling):
                warm_up(self._launch.all_lanes)
                if self._launch.lesson and self._launch.lesson.has_scenarios:
                    scenario_traces(Scenario.fitting(SCENARIOS[0], 0), seed=0)
                for text in remarks:
                    self._post(CompilerRemarked(text))
                # A full collection of Numba's many objects would stall the screen for 0.2 s.
                gc.freeze()
                self._player = Player(self._launch, self._note_call, self._report_user_error)
                self._serve(self._player)
        except Exception as error:
            self._post(Failed(error))

    def _report_user_error(self, text: str, lanes: Lineup) -> None:
        self._post(UserCodeFailed(text, lanes))

    def _announce_compiling(self) -> None:
        if current_thread() is self._thread:
            self._post(Compiling())

    def _note_call(self, done: int) -> None:
        """No frame can be made before a user's function is through the first populations."""
        if self._stopping.is_set():
            raise SystemExit
        if monotonic() > self._last_reported_at + self._period * SLOW_FRAMES:
            self._last_reported_at = monotonic()
            self._post(Evaluating(done))

    def _serve(self, player: "Player") -> None:
        while not self._stopping.is_set():
            player.tick()
            take_turn = self._show_effect_of_key if self._owes_frame else self._carry_on
            self._obey(player, wait=take_turn(player, monotonic()))

    def _show_effect_of_key(self, player: "Player", started: float) -> float:
        """Show what a key did, ahead of all rate limits. Return the seconds to wait."""
        self._work(player, started + QUIET_SECONDS, lambda: player.has_task)
        if self._commands.empty() and self._backlog <= 1 and self._link.has_room(urgent=True):
            self._post_frame(player, started)
        return RETRY_SECONDS if self._owes_frame else self._pause_after(player, started)

    def _carry_on(self, player: "Player", started: float) -> float:
        """Play or seek for one period, within the share of a core. Return the seconds to wait.

        Frames that the screen or the link cannot take now are dropped, never queued.
        """
        if not self.cpu_delay():
            self._work(player, started + self._period, lambda: player.has_task or player.is_behind)
            if self._owes_frame:
                return 0
            is_due = self._is_changed and started >= self._next_frame_at and self._commands.empty()
            has_room = not (self._backlog or self._link.delay()) and self._link.has_room(False)
            if is_due and has_room:
                self._post_frame(player, started)
        return self._pause_after(player, started)

    def _pause_after(self, player: "Player", started: float) -> float:
        if player.has_task or player.is_behind:
            return self.cpu_delay()
        if player.playing or self._is_changed:
            return max(started + self._period - monotonic(), self.cpu_delay())
        return IDLE_SECONDS

    def _work(self, player: "Player", until: float, is_wanted: Callable[[], bool]) -> None:
        """Work until a command comes, or a task ends."""
        while is_wanted() and monotonic() < until and self._commands.empty():
            had_task = player.has_task
            self._is_changed = True
            player.work()
            if had_task and not player.has_task:
                self._owes_frame |= self._task_is_for_key
                return

    @property
    def _backlog(self) -> int:
        return self._frames_posted - self._frames_shown

    def _post_frame(self, player: "Player", started: float) -> None:
        self._next_frame_at = started + self._frame_period - self._period
        self._frames_posted += 1
        self._post(FrameReady(player.frame(), self._frames_posted))
        self._is_changed = False
        self._owes_frame = False

    def _obey(self, player: "Player", wait: float) -> None:
        try:
            orders = [self._commands.get(timeout=wait)]
        except Empty:
            return
        while not self._commands.empty():
            orders.append(self._commands.get())
        for order in orders:
            order.carry_out(player)
            self._owes_frame |= order.is_urgent
            self._task_is_for_key = order.is_urgent
        self._is_changed = True
