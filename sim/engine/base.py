"""What a `Run` needs of its engine: the compiled kernel, or the replay of a record."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.engine.slices import slice_length
from sim.kernel.state import NOT_YET
from sim.spec import RunSpec

NO_LOG = np.zeros((0, 3), np.int32)
# A `NextPool` goes without genomes of more numbers than this. One number holds 64 bits.
MAX_POOL_GENOMES = 500_000


class Members(NamedTuple):
    """Individuals, oldest first."""

    objectives: Numbers
    violations: Floats
    # The times of their births. The first population's are 0 and below.
    births: Integers

    @property
    def points(self) -> Numbers:
        """The objectives as a `Front` takes them, with NaN for the infeasible."""
        if not self.violations.any():
            return self.objectives
        return np.where(self.violations[:, None] > 0, np.nan, self.objectives)

    def take(self, rows: Numbers) -> "Members":
        return Members(self.objectives[rows], self.violations[rows], self.births[rows])

    def joined(self, younger: "Members") -> "Members":
        return Members._make(map(np.concatenate, zip(self, younger, strict=True)))


class NextPool(NamedTuple):
    members: Members
    # The rows that will go, in order.
    removals: Integers
    # The first and the last score that a user's rule gave to each row.
    scores: Floats | None = None
    # The rows of the kernel's `picks`, and every row's genome. A script breeds by itself.
    picks: Integers | None = None
    genomes: Numbers | None = None
    # With crossover on bits: each offspring's genome before its mutation.
    unmutated: Numbers | None = None


@dataclass(slots=True)
class Clock:
    """A run's counters. The fields are those of the kernel's `CLOCK`, as far as they mean the same.

    Times count the offspring made so far, and `NOT_YET` marks a milestone that is still ahead.
    """

    # When the latest selection ended, and up to when no other ends.
    now: int = 0
    reached: int = 0
    # The MEI now, and its range within the latest generation.
    mei: int = 0
    low: int = 0
    high: int = 0
    extremes_at: int = NOT_YET
    bound_at: int = NOT_YET
    above_bound: int = 0
    worst_mei: int = 0
    worst_at: int = NOT_YET
    failed: int = 0
    # When the MEI first was 1 with both extremes, so that no point of the front was missing.
    covered_at: int = NOT_YET
    # A script can evaluate more than its offspring, or fail to make some.
    extra_evaluations: int = 0


class Work(NamedTuple):
    """What it has taken to make a record."""

    evaluations: int
    seconds: float


class ScriptEnd(NamedTuple):
    """Where a script's own termination ends its run."""

    time: int
    evaluations: int


class Engine(ABC):
    # Whether its past is a record, because running it again is slow or might give another.
    is_recorded = False

    def __init__(self, spec: RunSpec) -> None:
        self.spec = spec

    @property
    @abstractmethod
    def time(self) -> int:
        """The clock's `now`, which is read too often to copy the whole clock for it."""

    @property
    @abstractmethod
    def reached(self) -> int: ...

    @abstractmethod
    def clock(self) -> Clock: ...

    @abstractmethod
    def tally(self) -> Counter[float]: ...

    @abstractmethod
    def members(self) -> Members: ...

    @abstractmethod
    def points(self) -> Numbers:
        """Return the points of `members`, in any order."""

    @abstractmethod
    def genomes(self, which: slice = slice(None), width: int | None = None) -> Numbers:
        """Return the start of some members' genomes, with bits still packed."""

    @abstractmethod
    def ranks_and_distances(self) -> tuple[Integers, Floats]:
        """Return the members' ranks, and their crowding distances as they are now."""

    def scores(self) -> Floats | None:
        """Return the members' latest scores under a user's rule."""
        return None

    @abstractmethod
    def advance(self, time: int, stop_at_extremes: bool, log: Integers) -> None:
        """Make every selection that ends by this time."""

    def advance_in_slices(
        self, time: int, check: Callable[[], object] | None = None, to_extremes: bool = False
    ) -> None:
        """Advance a few milliseconds at a time, because Ctrl+C cannot interrupt compiled code."""
        length = slice_length(self.spec)
        while (reached := self.reached) < time:
            if to_extremes and self.clock().extremes_at != NOT_YET:
                return
            if check:
                check()
            self.advance(min(time, reached + length), to_extremes, NO_LOG)

    @abstractmethod
    def next_pool(self) -> NextPool: ...

    @abstractmethod
    def restart(self) -> None: ...

    @abstractmethod
    def checkpoint(self) -> Any: ...

    @abstractmethod
    def restore(self, checkpoint: Any) -> None: ...

    @abstractmethod
    def copy(self) -> Self: ...

    # Only a recorded engine ever has to wait.

    @property
    def ready_until(self) -> float:
        """The last time to which it can advance without waiting."""
        return math.inf

    def work_towards(self, time: int) -> None:  # noqa: B027
        """Work for a moment on being ready until this time."""

    @property
    def script_end(self) -> ScriptEnd | None:
        """It is known once the record has got there."""
        return None

    def look_for_script_end(self, until: int) -> Iterator[float]:
        """Work on the record, a moment at a time, until it reaches that end or this time."""
        while self.script_end is None and self.ready_until < until:
            yield 0.0
            self.work_towards(until)

    @property
    def work(self) -> Work | None:
        return None
