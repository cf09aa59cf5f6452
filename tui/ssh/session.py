"""One guest's visit: from the request for a shell to the last byte."""

import asyncio
import codecs
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from time import monotonic

import asyncssh

from sim.user_code.loading import handover
from tui.ssh.line import Welcome
from tui.ssh.process import GuestProcess
from tui.ssh.room import OVER, Room
from tui.terminal.budget import Budget
from tui.terminal.session import lacks_utf8

# Cancel any half-sent sequence, then undo all that Textual turns on.
RESTORE_TERMINAL = (
    b"\x18\x1b[0m\x1b[?2026l\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?1016l\x1b[?1004l"
    b"\x1b[?2048l\x1b[?2004l\x1b[?7h\x1b[<u\x1b[?1049l\x1b[?25h"
)
TICK_SECONDS = 0.1
CHECK_SECONDS = 0.4
# Lets a terminal's last answers arrive here and not in the guest's shell.
PARTING_SECONDS = 0.3
_ANSWERS = re.compile(rb"\x1b\[\d+;\d+R")
_MANY_COLOURS = ("256color", "direct", "kitty", "alacritty", "ghostty", "wezterm", "foot")


class GuestSession(asyncssh.SSHServerSession[bytes]):
    def __init__(self, server: Room, who: str) -> None:
        self._server = server
        self._limits = server.limits
        self._who = who
        self._process: GuestProcess | None = None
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

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan

    def pty_requested(
        self, term_type: str, term_size: tuple[int, int, int, int], term_modes: Mapping[int, int]
    ) -> bool:
        return True

    def shell_requested(self) -> bool:
        return True

    def exec_requested(self, command: str) -> bool:
        """Accepted only so that the guest can be told why not; it is never run."""
        return True

    def session_started(self) -> None:
        if self._process is not None or self._channel.is_closing():
            return
        term = self._channel.get_terminal_type()
        server = self._server
        if self._channel.get_command() is not None:
            self._turn_away("This server runs no commands. Connect without one.")
        elif term is None:
            self._turn_away("The simulator needs a terminal. Connect with: ssh -t")
        elif term in ("dumb", "unknown"):
            self._turn_away("The simulator needs a terminal that can move its cursor (see TERM).")
        elif len(server.guests) >= self._limits.guests:
            self._turn_away("Sorry, the demo is full just now. Please try again in a few minutes.")
        else:
            try:
                self._process = self._start(term)
            except OSError:
                self._turn_away("Sorry, the host has no room for another simulator just now.")
            else:
                server.seat(self, self._visit(self._process))

    def _start(self, term: str) -> GuestProcess:
        # The guest's own words only choose between fixed values.
        sent = self._channel.get_environment_bytes()
        locale = sent.get(b"LC_ALL") or sent.get(b"LC_CTYPE") or sent.get(b"LANG") or b""
        wants_ascii = self._channel.get_extra_info("username") == "ascii"
        server = self._server
        welcome = Welcome(
            launch=server.launch,
            term="xterm-256color" if any(name in term for name in _MANY_COLOURS) else "xterm",
            ascii_only=server.ascii_only
            or wants_ascii
            or lacks_utf8(term, locale.decode("latin-1")),
            follows=server.follow,
            users_code=handover() if server.launch.has_users_code else None,
        )
        size = self._channel.get_terminal_size()[:2]
        return GuestProcess(server.forker, welcome, self._limits, size)

    def _turn_away(self, reason: str) -> None:
        self._server.log(f"{self._who} turned away: {reason}")
        self._channel.write_stderr(f"{reason}\r\n".encode())
        self._channel.exit(1)

    def end(self, reason: str | None) -> None:
        """None: the app has ended by itself."""
        if not self._ending.done():
            self._ending.set_result(reason)

    async def _visit(self, process: GuestProcess) -> None:
        arrived_at = monotonic()
        loop = asyncio.get_running_loop()
        self._server.log(f"{self._who} arrived ({len(self._server.guests)} here)")
        try:
            self._send(b"Starting nsga-lab ...\r\n")
            self.resume_writing()
            self._tick(process)
            while not (await asyncio.wait([self._ending], timeout=TICK_SECONDS))[0]:
                self._tick(process)
        finally:
            self.end("the server failed")
            reason = self._ending.result()
            loop.remove_reader(process.terminal)
            has_quit = await process.end(patience=0 if reason else 2)
        reason = reason or (None if has_quit else "the simulator stopped unexpectedly")
        self._server.log(
            f"{self._who} left after {monotonic() - arrived_at:.0f} s: {reason or 'quit'}"
        )
        if reason:
            self._send(RESTORE_TERMINAL + f"nsga-lab: {reason}.\r\n".encode())
            await asyncio.sleep(PARTING_SECONDS)
        self._channel.exit(0 if reason in (None, OVER) else 1)

    def _tick(self, process: GuestProcess) -> None:
        now = monotonic()
        scene = self._server.scene
        if (share := self._server.cpu_share) != self._share_sent:
            process.tell(share)
            self._share_sent = share
        if process.wants_scene and scene is not self._scene_sent:
            process.tell(scene)
            process.wants_scene = False
            # Watching a host who moves is not idling.
            self._scene_sent = scene
            self._active_at = now
        if self._new_size:
            process.resize(*self._new_size)
            self._new_size = None
        if now < self._checked_at + CHECK_SECONDS:
            return
        self._checked_at = now
        if not process.enforce_limits():
            self.end("the simulator took too much memory")
        elif self._stalled_at and now > self._stalled_at + self._limits.stall_seconds:
            self.end("the connection stalled")
        elif now > self._active_at + self._limits.idle_seconds:
            self.end("no key was pressed for too long")

    def _send(self, data: bytes) -> None:
        with suppress(OSError):
            self._channel.write(data)

    def _forward_output(self, terminal: int) -> None:
        try:
            output = os.read(terminal, 65536)
        except BlockingIOError:
            return
        except OSError:
            output = b""
        self._send(output) if output else self.end(None)

    def pause_writing(self) -> None:
        if self._process and not self._ending.done():
            self._stalled_at = monotonic()
            asyncio.get_running_loop().remove_reader(self._process.terminal)

    def resume_writing(self) -> None:
        if self._process and not self._ending.done():
            self._stalled_at, terminal = None, self._process.terminal
            asyncio.get_running_loop().add_reader(terminal, self._forward_output, terminal)

    def data_received(self, data: bytes, datatype: asyncssh.DataType) -> None:
        if self._process is None or self._ending.done() or self._input_budget.delay():
            return
        data = data[: self._limits.input_bytes_a_second]
        self._typed += len(data)
        if _ANSWERS.sub(b"", data):
            self._active_at = monotonic()
        self._process.type(self._decoder.decode(data).encode())

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        self._new_size = width, height

    def eof_received(self) -> bool:
        self.end("the keyboard was closed")
        return True

    def connection_lost(self, exc: Exception | None) -> None:
        self.end("the connection was lost")
