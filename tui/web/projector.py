"""The one picture that all followers in a browser share. A process draws it while any watch."""

import asyncio
import zlib
from contextlib import suppress
from time import monotonic
from typing import Any, Protocol

from tui.demo.line import Report, Role
from tui.demo.room import Room
from tui.demo.visit import TurnedAway, Visit, Window

# As narrow as the app can be, for phones, and with room for a caption.
COLUMNS = 80
ROWS = 28
TICK_SECONDS = 0.02
# So many ticks pass between looks at those who are behind.
TICKS_A_ROUND = 10
RESTART_SECONDS = 1

# The codes that draw each row.
Picture = tuple[str, ...]
BLANK: Picture = ("",) * ROWS


class Watcher(Protocol):
    async def catch_up(self) -> None:
        """Take what is new, if there is room for it. This never waits for the browser."""


class Projector:
    def __init__(self, room: Room) -> None:
        self._room = room
        self._watchers: dict[Watcher, None] = {}
        self._task: asyncio.Task[None] | None = None
        self._has_news = False
        self.picture = BLANK
        self.changed_at = 0.0
        # What the page needs beside it: the caption's words, and where the answers stand.
        self.extras: dict[str, Any] = {}
        # By the identity of the picture that they start from, which is kept with them.
        self._changes: dict[tuple[int, bool], tuple[Picture, bytes]] = {}

    def add(self, watcher: Watcher) -> None:
        self._watchers[watcher] = None
        self._has_news = True
        if self._task is None:
            self._task = asyncio.create_task(self._run())

    def remove(self, watcher: Watcher) -> None:
        self._watchers.pop(watcher, None)

    async def stopped(self) -> None:
        if self._task:
            await self._task

    def changes_since(self, earlier: Picture, is_packed: bool) -> bytes:
        """Nearly all have the same earlier picture, so this is worked out once for them."""
        key = (id(earlier), is_packed)
        if key not in self._changes:
            rows = (new for old, new in zip(earlier, self.picture, strict=True) if new != old)
            data = "".join(rows).encode(errors="replace")
            self._changes[key] = (earlier, zlib.compress(data) if is_packed else data)
        _, data = self._changes[key]
        return data

    async def _run(self) -> None:
        try:
            while self._watchers:
                with suppress(TurnedAway):
                    await self._project()
                if self._watchers:
                    await asyncio.sleep(RESTART_SECONDS)
        finally:
            self._task = None
            self.picture = BLANK
            self._changes = {}

    async def _project(self) -> None:
        # The footer is left off, since its keys are not the watchers'.
        window = Window((COLUMNS, ROWS + 1), role=Role.PROJECTOR)
        visit = Visit(self._room, "the browsers' shared picture", self, window, voter=None)
        running = asyncio.create_task(visit.run())
        ticks = 0
        try:
            while self._watchers and not running.done():
                visit.pass_on_scene()
                ticks += 1
                if self._has_news or ticks % TICKS_A_ROUND == 0:
                    self._has_news = False
                    for watcher in list(self._watchers):
                        await watcher.catch_up()
                await asyncio.sleep(TICK_SECONDS)
        finally:
            visit.end("nobody watches")
            await running

    # As the wire of its own process.

    def send(self, data: bytes) -> None:
        """The picture comes in reports."""

    def take_report(self, report: Report) -> None:
        if "rows" not in report:
            return
        rows = dict(report["rows"])
        picture = tuple(rows.get(y, old) for y, old in enumerate(self.picture))
        self.extras = report["extras"]
        if picture != self.picture:
            self.picture = picture
            self.changed_at = monotonic()
            self._changes = {}
            self._has_news = True

    async def part(self, reason: str | None) -> None:
        pass
