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
        if self._channel.get_command() is not None:
            self._turn_away("This server runs no commands. Connect without one.")
        elif term is None:
            self._turn_away("The simulator needs a terminal. Connect with: ssh -t")
        elif term in ("dumb", "unknown"):
            self._turn_away("The simulator needs a terminal that can move its cursor (see TERM).")
        elif len(self._server.guests) >= self._limits.guests:
            self._turn_away("Sorry, the demo is full just now. Please try again in a few minutes.")
        else:
            self._admit(term)

    def _admit(self, term: str) -> None:
        try:
            self._process = self._start(term)
        except OSError:
            self._turn_away("Sorry, the host has no room for another simulator just now.")
        else:
            self._server.seat(self, self._visit(self._process))

    def _start(self, term: str) -> GuestProcess:
        server = self._server
        # The guest's own words only choose between fixed values.
        has_many_colours = any(name in term for name in _MANY_COLOURS)
        welcome = Welcome(
            launch=server.launch,
            term="xterm-256color" if has_many_colours else "xterm",
            ascii_only=server.ascii_only or self._needs_ascii(term),
            theme=server.theme,
            follows=server.follow,
            users_code=handover() if server.launch.has_users_code else None,
        )
        width, height, _, _ = self._channel.get_terminal_size()
        return GuestProcess(server.forker, welcome, self._limits, (width, height))

    def _needs_ascii(self, term: str) -> bool:
        if self._channel.get_extra_info("username") == "ascii":
            return True
        sent = self._channel.get_environment_bytes()
        locale = sent.get(b"LC_ALL") or sent.get(b"LC_CTYPE") or sent.get(b"LANG") or b""
        return lacks_utf8(term, locale.decode("latin-1"))

    def _turn_away(self, reason: str) -> None:
        self._server.log(f"{self._who} turned away: {reason}")
        self._channel.write_stderr(f"{reason}\r\n".encode())
        self._channel.exit(1)

    def end(self, reason: str | None) -> None:
        """End the visit. Without a reason, the app has ended by itself."""
        if not self._ending.done():
            self._ending.set_result(reason)

    async def _visit(self, process: GuestProcess) -> None:
        arrived_at = monotonic()
        loop = asyncio.get_running_loop()
        self._server.log(f"{self._who} arrived ({len(self._server.guests)} here)")
        try:
            self._send(b"Starting nsga-lab ...\r\n")
            self.resume_writing()
            while True:
                self._tick(process)
                done, _ = await asyncio.wait([self._ending], timeout=TICK_SECONDS)
                if done:
                    break
        finally:
            self.end("the server failed")
            reason = self._ending.result()
            loop.remove_reader(process.terminal)
            has_quit = await process.end(patience=0 if reason else 2)
        if not reason and not has_quit:
            reason = "the simulator stopped unexpectedly"
        seconds = monotonic() - arrived_at
        self._server.log(f"{self._who} left after {seconds:.0f} s: {reason or 'quit'}")
        if reason:
            self._send(RESTORE_TERMINAL + f"nsga-lab: {reason}.\r\n".encode())
            await asyncio.sleep(PARTING_SECONDS)
        self._channel.exit(0 if reason in (None, OVER) else 1)

    def _tick(self, process: GuestProcess) -> None:
        now = monotonic()
        self._pass_on_news(process, now)
        if now >= self._checked_at + CHECK_SECONDS:
            self._checked_at = now
            self._check_limits(process, now)

    def _pass_on_news(self, process: GuestProcess, now: float) -> None:
        share = self._server.cpu_share
        if share != self._share_sent:
            process.tell(share)
            self._share_sent = share
        scene = self._server.scene
        if process.wants_scene and scene is not self._scene_sent:
            process.tell(scene)
            process.wants_scene = False
            self._scene_sent = scene
            # Watching a host who moves is not idling.
            self._active_at = now
        if self._new_size:
            process.resize(*self._new_size)
            self._new_size = None

    def _check_limits(self, process: GuestProcess, now: float) -> None:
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
        if output:
            self._send(output)
        else:
            self.end(None)

    def pause_writing(self) -> None:
        if self._process and not self._ending.done():
            self._stalled_at = monotonic()
            asyncio.get_running_loop().remove_reader(self._process.terminal)

    def resume_writing(self) -> None:
        if self._process and not self._ending.done():
            self._stalled_at = None
            terminal = self._process.terminal
            asyncio.get_running_loop().add_reader(terminal, self._forward_output, terminal)

    def data_received(self, data: bytes, datatype: asyncssh.DataType) -> None:
        if self._process is None or self._ending.done() or self._input_budget.delay():
            return
        data = data[: self._limits.input_bytes_a_second]
        self._typed += len(data)
        keys = _ANSWERS.sub(b"", data)
        if keys:
            self._active_at = monotonic()
        self._process.type(self._decoder.decode(data).encode())

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        self._new_size = width, height

    def eof_received(self) -> bool:
        self.end("the keyboard was closed")
        return True

    def connection_lost(self, exc: Exception | None) -> None:
        self.end("the connection was lost")
