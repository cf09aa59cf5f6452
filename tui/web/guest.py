"""One browser: its admission, and then the shared picture or a visit of its own.

Each side sends JSON lists, whose first item says what they are. The picture comes as bytes.
"""

import asyncio
import json
import math
from collections.abc import Hashable
from contextlib import suppress
from time import monotonic
from typing import Any

from aiohttp import WSMsgType, web

from tui.demo.line import Report, Role
from tui.demo.listening import PasswordTries
from tui.demo.room import OVER
from tui.demo.visit import FULL, TurnedAway, Visit, Window
from tui.terminal.budget import Budget
from tui.web.connection import Connection
from tui.web.reception import Reception
from tui.web.watching import RAW, Watching

BACK = "back with the host"
REPLACED = "the demo is now open in another tab"
NO_SEAT = "All simulators are taken just now, so you go on following."
# With more waiting to be sent, a visit's output is held back.
MAX_WAITING_BYTES = 64_000
ALIVE_SECONDS = 5
MAX_SIZE = 10_000
# Each takes a new process.
SECONDS_BETWEEN_VISITS = 2


class _Breach(Exception):
    """The browser has sent what our page never would."""


class BrowserGuest:
    # The room asks this only while it watches.
    is_following = True

    def __init__(
        self, reception: Reception, socket: web.WebSocketResponse, connection: Connection
    ) -> None:
        self._reception = reception
        self._room = reception.room
        self._socket = socket
        self._connection = connection
        address, port, *_ = connection.transport.get_extra_info("peername") or ("?", 0)
        self._who = f"a browser from {address}:{port}"
        self._ticket = ""
        self._can_unpack = False
        self._size = (80, 24)
        # At most one of these two is there.
        self._visit: Visit | None = None
        self._watching: Watching | None = None
        self._reason: str | None = None
        self._outbox: asyncio.Queue[bytes | list[Any]] = asyncio.Queue()
        self._waiting_bytes = 0
        self._broke_away_at = -math.inf
        self._messages = 0
        rate = self._room.limits.messages_a_second
        self._message_budget = Budget(lambda: self._messages, rate, burst=2 * rate)

    async def attend(self) -> None:
        sending = asyncio.create_task(self._send_all())
        try:
            if await self._admit():
                while message := await self._receive():
                    self._obey(*message)
        except _Breach as breach:
            self.end(str(breach))
        finally:
            self.end("the connection was lost")
            await asyncio.wait([sending], timeout=1)
            sending.cancel()
            if self._reception.present.get(self._ticket) is self:
                del self._reception.present[self._ticket]

    @property
    def voter(self) -> Hashable:
        return self._ticket

    def end(self, reason: str | None) -> None:
        if self._reason is None:
            self._reason = reason or "you have quit"
            self._stop_watching(self._reason)
            if self._visit:
                self._visit.end(reason)
            self._tell("end", self._reason, self._reason == OVER)

    async def give_way(self) -> None:
        """The same browser has come again, and must find its place free."""
        visit = self._visit
        self.end(REPLACED)
        if visit:
            await visit.has_left_seat.wait()

    # Messages.

    async def _receive(self) -> tuple[str, Any] | None:
        message = await self._socket.receive()
        if message.type is WSMsgType.ERROR:
            raise _Breach("a message was too large, or damaged")
        if message.type not in (WSMsgType.TEXT, WSMsgType.BINARY) or self._reason:
            return None
        self._messages += 1
        if self._message_budget.delay():
            raise _Breach("too many messages came")
        with suppress(ValueError, RecursionError):
            match json.loads(message.data):
                case [str(kind), value]:
                    return kind, value
        raise _Breach("a message made no sense")

    def _tell(self, *message: Any) -> None:
        self._outbox.put_nowait(list(message))

    async def _send_all(self) -> None:
        """A page that hears nothing for long takes its connection for lost."""
        with suppress(ConnectionError):
            while True:
                try:
                    async with asyncio.timeout(ALIVE_SECONDS):
                        message = await self._outbox.get()
                except TimeoutError:
                    message = ["alive"]
                if isinstance(message, bytes):
                    await self._socket.send_bytes(RAW + message)
                    self._note_waiting(-len(message))
                    continue
                await self._socket.send_json(message)
                if message[0] == "end":
                    await self._socket.close()
                    return

    def _obey(self, kind: str, value: Any) -> None:
        match kind, value:
            case "seen", int(count) if self._watching:
                self._watching.note_seen(count)
            case "vote", [number, marked] if self._watching:
                self._watching.note_activity()
                self._room.box.cast(self._ticket, number, marked)
            case "size", _:
                self._take_size(value)
            case "keys", str(keys) if self._visit:
                self._visit.type(keys.encode(errors="replace"))
            case "explore", _ if self._watching:
                self._break_away()
            case "follow", _ if self._visit and self._room.follow:
                self._visit.end(BACK)

    def _take_size(self, size: Any) -> None:
        match size:
            case [int(columns), int(rows)] if 0 < columns < MAX_SIZE and 0 < rows < MAX_SIZE:
                self._size = (columns, rows)
                if self._visit:
                    self._visit.resize(columns, rows)

    # Getting in.

    async def _admit(self) -> bool:
        reception = self._reception
        match await self._receive():
            case "hello", dict(hello):
                self._can_unpack = hello.get("unpacks") is True
                self._take_size(hello.get("size"))
            case None:
                return False
            case _:
                raise _Breach("a message made no sense")
        if reception.knows(hello.get("ticket")):
            self._ticket = hello["ticket"]
        elif await self._has_password():
            self._ticket = reception.new_ticket()
        else:
            return False
        earlier = reception.present.get(self._ticket)
        reception.present[self._ticket] = self
        if earlier:
            await earlier.give_way()
        if not reception.is_open:
            self.end(OVER)
        if self._reason:
            return False
        limits = self._room.limits
        about = {"theme": self._room.theme, "largest": [limits.columns, limits.rows]}
        self._tell("welcome", about | {"ticket": self._ticket, "follows": self._room.follow})
        try:
            self._enter()
        except TurnedAway as refusal:
            self._room.log(f"{self._who} turned away: {refusal}")
            self.end(str(refusal))
            return False
        self._connection.allow(None)
        return True

    async def _has_password(self) -> bool:
        if self._reception.is_password is None:
            return True
        tries = PasswordTries(self._reception.is_password, self._room.limits)
        is_again = False
        while tries.left:
            self._tell("password", is_again)
            message = await self._receive()
            while message and message[0] == "size":
                self._take_size(message[1])
                message = await self._receive()
            match message:
                case "password", str(password) if await tries.admit(password):
                    return True
                case "password", str():
                    is_again = True
                case _:
                    return False
        self.end("the password was wrong too often")
        return False

    def _enter(self) -> None:
        if not self._room.follow:
            self._begin_visit()
        # One who explores keeps a place to come back to.
        elif len(self._reception.present) > self._room.limits.followers:
            raise TurnedAway(FULL)
        else:
            self._watch()

    # The shared picture.

    def _watch(self) -> None:
        room = self._room
        self._watching = Watching(
            self._reception,
            self._ticket,
            self._socket,
            self._connection,
            self._can_unpack,
            self.end,
        )
        room.watchers.add(self)
        room.count_heads()
        room.log(f"{self._who} follows ({room.headcount} here)")
        self._reception.projector.add(self._watching)

    def _stop_watching(self, reason: str) -> None:
        if watching := self._watching:
            room = self._room
            self._watching = None
            self._reception.projector.remove(watching)
            room.watchers.discard(self)
            room.count_heads()
            seconds = monotonic() - watching.began_at
            room.log(f"{self._who} stopped following after {seconds:.0f} s: {reason}")

    def _break_away(self) -> None:
        if monotonic() < self._broke_away_at + SECONDS_BETWEEN_VISITS:
            return
        self._broke_away_at = monotonic()
        try:
            self._begin_visit()
        except TurnedAway:
            self._tell("notice", NO_SEAT)
        else:
            self._stop_watching("to explore")

    # A visit, of which this is the wire.

    def _begin_visit(self) -> None:
        window = Window(self._size, role=Role.BROWSER, stop=self._reception.stops.get(self._ticket))
        self._visit = Visit.seated(self._room, self._who, self, window, self._ticket)
        self._tell("own")

    def send(self, data: bytes) -> None:
        self._outbox.put_nowait(data)
        self._note_waiting(len(data))

    def _note_waiting(self, more_bytes: int) -> None:
        was_full = self._waiting_bytes > MAX_WAITING_BYTES
        self._waiting_bytes += more_bytes
        if self._visit and self._waiting_bytes > MAX_WAITING_BYTES:
            self._visit.pause_output()
        elif self._visit and was_full:
            self._visit.resume_output()

    def take_report(self, report: Report) -> None:
        if "buttons" in report:
            self._tell("buttons", report["buttons"])
            self._reception.note_stop(self._ticket, report["stop"])
        elif self._visit and report["follows"]:
            self._visit.end(BACK)

    async def part(self, reason: str | None) -> None:
        self._visit = None
        if self._room.follow and reason in (None, BACK) and self._reason is None:
            # What the visit has left to send must not come after the shared picture.
            while not self._outbox.empty():
                if isinstance(left := self._outbox.get_nowait(), bytes):
                    self._note_waiting(-len(left))
            self._watch()
        else:
            self.end(reason)
            # One that has stalled will never take that.
            self._connection.allow(2 * ALIVE_SECONDS)
