"""What all who are in one demo share: its set-up, its seats, the host's scene and the votes."""

import asyncio
import resource
from collections.abc import Callable, Coroutine, Hashable
from dataclasses import dataclass, field
from typing import Protocol

from sim.cores import available_cores
from sim.errors import InputError
from tui.demo.ballot_box import BallotBox
from tui.demo.forker import Forker
from tui.demo.limits import Limits
from tui.playback.launch import Launch

OVER = "the demo has ended"
PLAYING_LOAD = 0.65
MAX_CPU_SHARE = 0.25
# A terminal and a line.
DESCRIPTORS_A_PROCESS = 2
SPARE_DESCRIPTORS = 32


class Guest(Protocol):
    is_following: bool

    @property
    def voter(self) -> Hashable: ...

    def end(self, reason: str | None) -> None: ...


class Door(Protocol):
    """A way into the room."""

    @property
    def max_connections(self) -> int: ...

    async def open(self) -> None: ...

    def bar(self) -> None:
        """Let nobody else in."""

    async def close(self) -> None:
        """Hang up on all. Their visits have ended by now."""


@dataclass(eq=False)
class Room:
    launch: Launch
    limits: Limits
    log: Callable[[str], None]
    follow: bool = False
    ascii_only: bool = False
    theme: str = "dark"
    doors: list[Door] = field(default_factory=list)
    guests_changed: Callable[[int], object] = lambda _: None
    # The host's latest scene, which each visit passes on when its guest can take it.
    scene: bytes = b""
    box: BallotBox = field(default_factory=BallotBox)
    # Those with a process of their own.
    guests: set[Guest] = field(default_factory=set)
    # Those who share one picture.
    watchers: set[Guest] = field(default_factory=set)
    forker: Forker = field(init=False)
    # They last a little longer than their seats, for the last words.
    _visits: set[asyncio.Task[None]] = field(default_factory=set)

    async def open(self) -> None:
        self._reserve_descriptors()
        for index, door in enumerate(self.doors):
            try:
                await door.open()
            except InputError:
                for earlier in self.doors[:index]:
                    earlier.bar()
                raise
        crosses_bits = any(lane.algorithm.crosses_bits for lane in self.launch.all_lanes)
        self.forker = Forker(self.launch.has_users_code, crosses_bits)

    async def close(self) -> None:
        """End every visit, and give the guests' terminals back."""
        for door in self.doors:
            door.bar()
        for guest in [*self.guests, *self.watchers]:
            guest.end(OVER)
        await asyncio.gather(*self._visits)
        await asyncio.gather(*(door.close() for door in self.doors))
        self.forker.close()

    def _reserve_descriptors(self) -> None:
        connections = sum(door.max_connections for door in self.doors)
        needed = connections + DESCRIPTORS_A_PROCESS * self.limits.guests + SPARE_DESCRIPTORS
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        try:
            if 0 <= soft < needed:
                resource.setrlimit(resource.RLIMIT_NOFILE, (needed, hard))
        except (ValueError, OSError):
            caps = "--max-guests" if len(self.doors) == 1 else "--max-guests or --max-followers"
            raise InputError(
                f"so many guests need {needed} open files, but the limit is {hard}; "
                f"lower {caps}, or raise ulimit -n"
            ) from None

    @property
    def has_free_seat(self) -> bool:
        return len(self.guests) < self.limits.guests

    @property
    def headcount(self) -> int:
        return len(self.guests) + len(self.watchers)

    @property
    def cpu_share(self) -> float:
        """The share of a core that each guest may use for playing. The rest is left for keys."""
        cores = PLAYING_LOAD * available_cores()
        guests = max(len(self.guests), 1)
        return min(cores / guests, MAX_CPU_SHARE)

    def seat(self, guest: Guest, visit: Coroutine[None, None, None]) -> None:
        task = asyncio.create_task(visit)
        task.add_done_callback(self._visits.discard)
        self._visits.add(task)
        self.guests.add(guest)
        self.count_heads()

    def free_seat(self, guest: Guest) -> None:
        self.guests.discard(guest)
        self.count_heads()

    def count_heads(self) -> None:
        everybody = (*self.guests, *self.watchers)
        self.box.audience = {each.voter for each in everybody if each.is_following}
        self.guests_changed(self.headcount)
