"""Letting keys and clicks take effect in the order in which they came.

Textual hands a key to the focused widget, from where it bubbles up to the bindings. So of keys
that arrive together, as they do over SSH, a letter overtakes a Backspace, or the key that was to
open its field. Here each waits until the one before it has had its effect. Only repeats of one key
go together: they take the same way, and a key that is held down must build no backlog.
"""

import asyncio
from collections import deque
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App
from textual.dom import DOMNode

# A key reaches its binding in the first round. A screen that it opens is up after the third.
ROUNDS = 3
# A widget that closes may never answer, and the keyboard must not die of that.
MAX_WAIT_SECONDS = 1
_WITH_EFFECTS = (events.Key, events.Paste, events.MouseUp)


class InputQueue:
    def __init__(self, app: App[Any]) -> None:
        self._app = app
        self._waiting: deque[events.Event] = deque()
        # Those whose turn has come, and that are on their way back to the app.
        self._released: list[events.Event] = []
        # The latest that was let through, until we begin to wait for its effect.
        self._latest: events.Event | None = None
        self._feeding: asyncio.Task[None] | None = None

    @property
    def is_busy(self) -> bool:
        return self._feeding is not None and not self._feeding.done()

    def admits(self, event: events.Event) -> bool:
        """Return whether it is this event's turn. If not, it is posted again when it is."""
        if event in self._released:
            self._released.remove(event)
        elif self.is_busy and (self._waiting or not _is_same_key(event, self._latest)):
            self._waiting.append(event)
            return False
        self._latest = event
        if isinstance(event, _WITH_EFFECTS) and not self.is_busy:
            self._feeding = asyncio.create_task(self._feed())
        return True

    async def _feed(self) -> None:
        while self._app.is_running:
            await _catch_up(self._app)
            latest = self._latest
            self._latest = None
            if isinstance(latest, _WITH_EFFECTS):
                await self._wait_for_effects()
            if not self._waiting:
                return
            self._release_next()

    def _release_next(self) -> None:
        batch = [self._waiting.popleft()]
        while self._waiting and _is_same_key(self._waiting[0], batch[0]):
            batch.append(self._waiting.popleft())
        self._released += batch
        for event in batch:
            self._app.post_message(event)

    async def _wait_for_effects(self) -> None:
        for _ in range(ROUNDS):
            if not (self._app.is_running and self._app.screen_stack):
                return
            receiver = self._app.focused or self._app.screen
            for node in receiver.ancestors_with_self:
                await _catch_up(node)


def _is_same_key(one: events.Event, other: events.Event | None) -> bool:
    return isinstance(one, events.Key) and isinstance(other, events.Key) and one.key == other.key


async def _catch_up(node: DOMNode) -> None:
    """Wait until it has handled all that it was sent."""
    caught_up = asyncio.Event()
    if node.call_later(caught_up.set):
        with suppress(TimeoutError):
            async with asyncio.timeout(MAX_WAIT_SECONDS):
                await caught_up.wait()
