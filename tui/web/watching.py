"""What one follower has been sent of the shared picture and of the host's question."""

from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any

from aiohttp import web

from tui.demo.poll import Poll
from tui.text.caption import words_of
from tui.web.connection import Connection
from tui.web.projector import BLANK, COLUMNS, ROWS
from tui.web.reception import Reception

# The first byte of a picture says what it is. Those of the shared one are counted by the page.
RAW = b"0"
SHARED = b"1"
SHARED_AND_PACKED = b"2"
# Buffers on the way would hold minutes of pictures. The page tells of every fourth that it draws.
MAX_UNSEEN = 8


class Watching:
    def __init__(
        self,
        reception: Reception,
        ticket: str,
        socket: web.WebSocketResponse,
        connection: Connection,
        can_unpack: bool,
        end: Callable[[str], object],
    ) -> None:
        self._room = reception.room
        self._projector = reception.projector
        self._ticket = ticket
        self._socket = socket
        self._transport = connection.transport
        self._can_unpack = can_unpack
        self._end = end
        self.began_at = monotonic()
        self._active_at = self.began_at
        self._has_begun = False
        self._picture = BLANK
        self._poll: tuple[int, bool] | None = None
        self._extras: dict[str, Any] = {}
        self._sent = 0
        self._seen = 0

    def note_seen(self, count: int) -> None:
        self._seen = min(max(count, self._seen), self._sent)

    def note_activity(self) -> None:
        self._active_at = monotonic()

    async def catch_up(self) -> None:
        """One who is behind skips all pictures but the latest."""
        active_at = max(self._active_at, self._projector.changed_at)
        if monotonic() > active_at + self._room.limits.idle_seconds:
            self._end("nothing has happened for too long")
        # Then a send would wait, and hold up all the others.
        elif not self._transport.get_write_buffer_size():
            with suppress(ConnectionError):
                await self._send_news()

    async def _send_news(self) -> None:
        projector = self._projector
        if not self._has_begun:
            self._has_begun = True
            await self._socket.send_json(["shared", [COLUMNS, ROWS]])
        poll = self._room.box.poll
        state = (poll.number, poll.is_open) if poll else None
        if state != self._poll:
            self._poll = state
            await self._socket.send_json(["poll", poll and self._described(poll)])
        if projector.picture is not self._picture and self._sent < self._seen + MAX_UNSEEN:
            if projector.extras != self._extras:
                self._extras = projector.extras
                await self._socket.send_json(["extras", self._extras])
            changes = projector.changes_since(self._picture, self._can_unpack)
            self._picture = projector.picture
            self._sent += 1
            await self._socket.send_bytes(
                (SHARED_AND_PACKED if self._can_unpack else SHARED) + changes
            )

    def _described(self, poll: Poll) -> dict[str, Any]:
        """A browser is not told what is right until the question is closed."""
        return {
            "number": poll.number,
            "question": words_of(poll.question),
            "choices": list(map(words_of, poll.quiz.choices)),
            "several": poll.quiz.takes_several,
            "marked": self._room.box.vote_of(self._ticket),
            "right": None if poll.is_open else sorted(poll.quiz.right),
        }
