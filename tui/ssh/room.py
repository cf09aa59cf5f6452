"""What the visits of one demo share: its set-up, its seats and the host's scene."""

import asyncio
from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from typing import Protocol

from tui.playback.launch import Launch
from tui.ssh.limits import Limits

OVER = "the demo has ended"


class Guest(Protocol):
    def end(self, reason: str | None) -> None: ...


@dataclass(eq=False)
class Room:
    launch: Launch
    limits: Limits
    log: Callable[[str], None]
    follow: bool = False
    ascii_only: bool = False
    guests_changed: Callable[[int], object] = lambda _: None
    # The host's latest scene, which each session passes on when its guest can take it.
    scene: bytes = b""
    guests: dict[Guest, asyncio.Task[None]] = field(default_factory=dict)

    def seat(self, session: Guest, visit: Coroutine[None, None, None]) -> None:
        def free_seat(_: object) -> None:
            del self.guests[session]
            self.guests_changed(len(self.guests))

        self.guests[session] = asyncio.create_task(visit)
        self.guests[session].add_done_callback(free_seat)
        self.guests_changed(len(self.guests))
