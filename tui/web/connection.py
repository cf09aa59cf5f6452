"""The caps on one connection, which hold before anything of it is read as HTTP."""

import asyncio
from typing import Any

from tui.demo.limits import Limits
from tui.terminal.budget import Budget

# A request with long cookies, or a paste.
BURST_BYTES = 32_000


class Connection(asyncio.Protocol):
    """It passes all on to the web server's own protocol, at the rate that a guest may type."""

    def __init__(self, inner: asyncio.Protocol, limits: Limits, crowd: "Crowd") -> None:
        self._inner = inner
        self._limits = limits
        self._crowd = crowd
        self._received = 0
        self._budget = Budget(lambda: self._received, limits.input_bytes_a_second, BURST_BYTES)
        self._deadline: asyncio.TimerHandle | None = None
        self.is_invited = False

    def connection_made(self, transport: Any) -> None:
        self.transport: asyncio.Transport = transport
        if not self._crowd.make_room():
            transport.abort()
            return
        self._crowd.connections[transport] = self
        self.allow(self._limits.request_seconds)
        self._inner.connection_made(transport)

    def note_secret(self) -> None:
        if not self.is_invited:
            self.is_invited = True
            self.allow(self._limits.login_seconds)

    def allow(self, seconds: float | None) -> None:
        """Let it last so long from now. None is for one who has been admitted."""
        if self._deadline:
            self._deadline.cancel()
        if seconds is not None:
            self._deadline = asyncio.get_running_loop().call_later(seconds, self.transport.abort)

    def data_received(self, data: bytes) -> None:
        self._received += len(data)
        if self._budget.delay():
            self.transport.abort()
        else:
            self._inner.data_received(data)

    def eof_received(self) -> bool | None:
        return self._inner.eof_received()

    def pause_writing(self) -> None:
        self._inner.pause_writing()

    def resume_writing(self) -> None:
        self._inner.resume_writing()

    def connection_lost(self, error: Exception | None) -> None:
        self.allow(None)
        if self._crowd.connections.pop(self.transport, None):
            self._inner.connection_lost(error)


class Crowd:
    """All connections of the door. A whole class may come from one address, so none is counted."""

    def __init__(self, most: int) -> None:
        self.most = most
        self.connections: dict[asyncio.BaseTransport | None, Connection] = {}

    def make_room(self) -> bool:
        """When it is full, the oldest stranger goes, so that strangers cannot shut the door."""
        if len(self.connections) < self.most:
            return True
        staying = [each for each in self.connections.values() if not each.transport.is_closing()]
        if len(staying) < self.most:
            return True
        stranger = next((each for each in staying if not each.is_invited), None)
        if stranger:
            stranger.transport.abort()
        return stranger is not None
