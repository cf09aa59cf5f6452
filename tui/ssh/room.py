"""What the visits of one demo share: its set-up, its seats and the host's scene."""

import asyncio
from collections.abc import Callable, Coroutine
from dataclasses import dataclass, field
from typing import Protocol

from sim.cores import available_cores
from tui.playback.launch import Launch
from tui.ssh.forker import Forker
from tui.ssh.limits import Limits

OVER = "the demo has ended"
PLAYING_LOAD = 0.65
MAX_CPU_SHARE = 0.25


class Guest(Protocol):
    def end(self, reason: str | None) -> None: ...


@dataclass(eq=False)
class Room:
    launch: Launch
    limits: Limits
    log: Callable[[str], None]
    follow: bool = False
    ascii_only: bool = False
    theme: str = "dark"
    guests_changed: Callable[[int], object] = lambda _: None
    # The host's latest scene, which each session passes on when its guest can take it.
    scene: bytes = b""
    guests: dict[Guest, asyncio.Task[None]] = field(default_factory=dict)
    forker: Forker = field(init=False)

    @property
    def cpu_share(self) -> float:
        """The share of a core that each guest may use for playing. The rest is left for keys."""
        cores = PLAYING_LOAD * available_cores()
        guests = max(len(self.guests), 1)
        return min(cores / guests, MAX_CPU_SHARE)

    def seat(self, session: Guest, visit: Coroutine[None, None, None]) -> None:
        def free_seat(_: object) -> None:
            del self.guests[session]
            self.guests_changed(len(self.guests))

        task = asyncio.create_task(visit)
        task.add_done_callback(free_seat)
        self.guests[session] = task
        self.guests_changed(len(self.guests))
