"""One guest's SSH channel, as the wire of a visit."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress

import asyncssh

from tui.demo.line import Report
from tui.demo.room import OVER, Room
from tui.demo.visit import TurnedAway, Visit, Window
from tui.terminal.session import lacks_utf8

# Cancel any half-sent sequence, then undo all that Textual turns on.
RESTORE_TERMINAL = (
    b"\x18\x1b[0m\x1b[?2026l\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?1016l\x1b[?1004l"
    b"\x1b[?2048l\x1b[?2004l\x1b[?7h\x1b[<u\x1b[?1049l\x1b[?25h"
)
# Lets a terminal's last answers arrive here and not in the guest's shell.
PARTING_SECONDS = 0.3
_MANY_COLOURS = ("256color", "direct", "kitty", "alacritty", "ghostty", "wezterm", "foot")


class GuestSession(asyncssh.SSHServerSession[bytes]):
    def __init__(self, room: Room, who: str) -> None:
        self._room = room
        self._who = who
        self.visit: Visit | None = None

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
        if self.visit is not None or self._channel.is_closing():
            return
        try:
            self.visit = Visit.seated(self._room, self._who, self, self._window(), voter=object())
        except TurnedAway as refusal:
            self._room.log(f"{self._who} turned away: {refusal}")
            self._channel.write_stderr(f"{refusal}\r\n".encode())
            self._channel.exit(1)

    def _window(self) -> Window:
        term = self._channel.get_terminal_type()
        if self._channel.get_command() is not None:
            raise TurnedAway("This server runs no commands. Connect without one.")
        if term is None:
            raise TurnedAway("The simulator needs a terminal. Connect with: ssh -t")
        if term in ("dumb", "unknown"):
            raise TurnedAway("The simulator needs a terminal that can move its cursor (see TERM).")
        width, height, _, _ = self._channel.get_terminal_size()
        has_many_colours = any(name in term for name in _MANY_COLOURS)
        return Window((width, height), has_many_colours, self._needs_ascii(term))

    def _needs_ascii(self, term: str) -> bool:
        if self._channel.get_extra_info("username") == "ascii":
            return True
        sent = self._channel.get_environment_bytes()
        locale = sent.get(b"LC_ALL") or sent.get(b"LC_CTYPE") or sent.get(b"LANG") or b""
        return lacks_utf8(term, locale.decode("latin-1"))

    def send(self, data: bytes) -> None:
        with suppress(OSError):
            self._channel.write(data)

    def take_report(self, report: Report) -> None:
        """Those are for browsers."""

    async def part(self, reason: str | None) -> None:
        if reason:
            self.send(RESTORE_TERMINAL + f"nsga-lab: {reason}.\r\n".encode())
            await asyncio.sleep(PARTING_SECONDS)
        self._channel.exit(0 if reason in (None, OVER) else 1)

    def pause_writing(self) -> None:
        if self.visit:
            self.visit.pause_output()

    def resume_writing(self) -> None:
        if self.visit:
            self.visit.resume_output()

    def data_received(self, data: bytes, datatype: asyncssh.DataType) -> None:
        if self.visit:
            self.visit.type(data)

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        if self.visit:
            self.visit.resize(width, height)

    def eof_received(self) -> bool:
        if self.visit:
            self.visit.end("the keyboard was closed")
        return True

    def connection_lost(self, exc: Exception | None) -> None:
        if self.visit:
            self.visit.end("the connection was lost")
