"""Who may come in from a browser, and who is there."""

import asyncio
import hmac
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from tui.demo.room import OVER, Guest, Room
from tui.web.projector import Projector

MAX_STOPS = 10_000


class TicketHolder(Guest, Protocol):
    async def give_way(self) -> None: ...


@dataclass(eq=False)
class Reception:
    room: Room
    projector: Projector
    # None if no password is needed.
    is_password: Callable[[str], bool] | None
    is_open: bool = True
    # By their tickets.
    present: dict[str, TicketHolder] = field(default_factory=dict)
    # Where each has got to in the lesson, for when the page is loaded again.
    stops: dict[str, int] = field(default_factory=dict)
    _key: bytes = field(default_factory=secrets.token_bytes, repr=False)

    def new_ticket(self) -> str:
        """With it, a browser is the same guest after a lost connection, and needs no password."""
        return self._signed(secrets.token_hex(8))

    def knows(self, ticket: object) -> bool:
        if not (isinstance(ticket, str) and ticket.isascii()):
            return False
        number, _, _ = ticket.partition(".")
        return hmac.compare_digest(ticket, self._signed(number))

    def _signed(self, number: str) -> str:
        return f"{number}.{hmac.digest(self._key, number.encode(), 'sha256').hex()}"

    def note_stop(self, ticket: str, stop: int | None) -> None:
        if stop is not None and not self.room.follow:
            self.stops.pop(ticket, None)
            self.stops[ticket] = stop
            if len(self.stops) > MAX_STOPS:
                del self.stops[next(iter(self.stops))]

    async def close(self, seconds: float) -> None:
        """Give all who are left so long to hear that it is over."""
        for guest in list(self.present.values()):
            guest.end(OVER)
        loop = asyncio.get_running_loop()
        give_up_at = loop.time() + seconds
        while self.present and loop.time() < give_up_at:
            await asyncio.sleep(0.02)
        await self.projector.stopped()
