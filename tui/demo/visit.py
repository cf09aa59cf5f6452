"""One guest's time with a process of their own, whichever way its bytes travel."""

import asyncio
import codecs
import math
import os
import re
from collections.abc import Hashable
from dataclasses import replace
from time import monotonic
from typing import NamedTuple, Protocol

from sim.cores import available_cores
from sim.user_code.loading import handover
from tui.demo.line import Report, Role, Welcome
from tui.demo.process import GuestProcess
from tui.demo.room import Room
from tui.terminal.budget import Budget

TICK_SECONDS = 0.1
CHECK_SECONDS = 0.4
FULL = "Sorry, the demo is full just now. Please try again in a few minutes."
NO_ROOM = "Sorry, the host has no room for another simulator just now."
_ANSWERS = re.compile(rb"\x1b\[\d+;\d+R")


class Wire(Protocol):
    """The way to the guest's terminal."""

    def send(self, data: bytes) -> None: ...

    def take_report(self, report: Report) -> None: ...

    async def part(self, reason: str | None) -> None:
        """The visit is over. Without a reason, the guest has quit."""


class Window(NamedTuple):
    size: tuple[int, int]
    has_many_colours: bool = True
    needs_ascii: bool = False
    role: Role = Role.TERMINAL
    # Of the lesson, for one who has been here before.
    stop: int | None = None


class TurnedAway(Exception):
    """Its text is for the guest."""


class Visit:
    def __init__(self, room: Room, who: str, wire: Wire, window: Window, voter: Hashable) -> None:
        self._room = room
        self._limits = room.limits
        self._who = who
        self._wire = wire
        self.voter = voter
        self.is_following = room.follow and window.role is Role.TERMINAL
        self._is_projector = window.role is Role.PROJECTOR
        if self._is_projector:
            # It draws for all who watch.
            self._limits = replace(room.limits, cpu_share=available_cores(), idle_seconds=math.inf)
        self.has_left_seat = asyncio.Event()
        self._ending: asyncio.Future[str | None] = asyncio.get_running_loop().create_future()
        self._active_at = monotonic()
        self._stalled_at: float | None = None
        self._new_size: tuple[int, int] | None = None
        self._scene_sent = b""
        self._share_sent = 0.0
        self._checked_at = 0.0
        self._typed = 0
        rate = self._limits.input_bytes_a_second
        self._input_budget = Budget(lambda: self._typed, rate, burst=rate)
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")
        # The guest's own words only choose between fixed values.
        welcome = Welcome(
            launch=replace(room.launch, first_stop=window.stop) if window.stop else room.launch,
            term="xterm-256color" if window.has_many_colours else "xterm",
            ascii_only=room.ascii_only or window.needs_ascii,
            theme=room.theme,
            follows=room.follow,
            role=window.role,
            users_code=handover() if room.launch.has_users_code else None,
        )
        try:
            self._process = GuestProcess(
                room.forker, welcome, self._limits, window.size, self._take_report
            )
        except OSError:
            raise TurnedAway(NO_ROOM) from None

    @classmethod
    def seated(cls, room: Room, who: str, wire: Wire, window: Window, voter: Hashable) -> "Visit":
        """Begin one, if a seat is free."""
        if not room.has_free_seat:
            raise TurnedAway(FULL)
        visit = cls(room, who, wire, window, voter)
        room.seat(visit, visit.run())
        return visit

    def end(self, reason: str | None) -> None:
        """Without a reason, the app has ended by itself."""
        if not self._ending.done():
            self._ending.set_result(reason)

    async def run(self) -> None:
        arrived_at = monotonic()
        process = self._process
        self._room.log(f"{self._who} arrived ({self._room.headcount} here)")
        try:
            self._wire.send(b"Starting nsga-lab ...\r\n")
            self.resume_output()
            while not self._ending.done():
                self._tick()
                await asyncio.wait([self._ending], timeout=TICK_SECONDS)
        finally:
            self.end("the server failed")
            reason = self._ending.result()
            asyncio.get_running_loop().remove_reader(process.terminal)
            has_quit = await process.end(timeout=0 if reason else 2)
            self._room.free_seat(self)
            self.has_left_seat.set()
        if not reason and not has_quit:
            reason = "the simulator stopped unexpectedly"
        seconds = monotonic() - arrived_at
        self._room.log(f"{self._who} left after {seconds:.0f} s: {reason or 'quit'}")
        await self._wire.part(reason)

    def _tick(self) -> None:
        now = monotonic()
        share = self._room.cpu_share
        if share != self._share_sent and not self._is_projector:
            self._process.tell(share)
            self._share_sent = share
        self.pass_on_scene()
        if self._new_size:
            self._process.resize(*self._new_size)
            self._new_size = None
        if now >= self._checked_at + CHECK_SECONDS:
            self._checked_at = now
            self._check_limits(now)

    def pass_on_scene(self) -> None:
        scene = self._room.scene
        if self._process.wants_scene and scene is not self._scene_sent and scene:
            self._process.tell(scene)
            self._process.wants_scene = False
            self._scene_sent = scene
            # Watching a host who moves is not idling. One who explores asks for no scenes.
            self._active_at = monotonic()

    def _check_limits(self, now: float) -> None:
        if not self._process.enforce_limits():
            self.end("the simulator took too much memory")
        elif self._stalled_at and now > self._stalled_at + self._limits.stall_seconds:
            self.end("the connection stalled")
        elif now > self._active_at + self._limits.idle_seconds:
            self.end("no key was pressed for too long")

    def _take_report(self, report: Report) -> None:
        if "vote" in report:
            self._room.box.cast(self.voter, *report["vote"])
            return
        if "follows" in report:
            self.is_following = report["follows"]
            self._room.count_heads()
        self._wire.take_report(report)

    def _forward_output(self) -> None:
        try:
            output = os.read(self._process.terminal, 65536)
        except BlockingIOError:
            return
        except OSError:
            output = b""
        if output:
            self._wire.send(output)
        else:
            self.end(None)

    def pause_output(self) -> None:
        if not self._ending.done():
            self._stalled_at = self._stalled_at or monotonic()
            asyncio.get_running_loop().remove_reader(self._process.terminal)

    def resume_output(self) -> None:
        if not self._ending.done():
            self._stalled_at = None
            asyncio.get_running_loop().add_reader(self._process.terminal, self._forward_output)

    def type(self, data: bytes) -> None:
        if self._ending.done() or self._input_budget.delay():
            return
        data = data[: self._limits.input_bytes_a_second]
        self._typed += len(data)
        if _ANSWERS.sub(b"", data):
            self._active_at = monotonic()
        self._process.type(self._decoder.decode(data).encode())

    def resize(self, columns: int, rows: int) -> None:
        self._new_size = columns, rows
