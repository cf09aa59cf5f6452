"""What a `Run` needs of its engine: the compiled kernel, or the replay of a record."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import Any, NamedTuple, Self

import numpy as np

from sim.arrays import Floats, Integers, Numbers


class Members(NamedTuple):
    """Individuals, oldest first."""

    objectives: Numbers
    violations: Floats
    # The times of their births. The first population's are 0 and below.
    births: Integers

    @property
    def points(self) -> Numbers:
        return as_points(self.objectives, self.violations)


class NextPool(NamedTuple):
    members: Members
    # The rows that will go, in order.
    removals: Integers
    # A user's rule's, for each row; see `own_rules`.
    scores: Floats | None = None


def as_points(objectives: Numbers, violations: Floats) -> Numbers:
    """As a `Landscape` takes them: NaN stands for the infeasible."""
    return np.where(violations[:, None] > 0, np.nan, objectives) if violations.any() else objectives


class Engine(ABC):
    # The population's latest scores under a user's rule, oldest first.
    scores: Floats | None = None

    @abstractmethod
    def read(self, name: str) -> int:
        """A field of the kernel's `CLOCK`, or "skipped": the evaluations that were not made."""

    @abstractmethod
    def tally(self) -> Counter[float]: ...

    @abstractmethod
    def members(self) -> Members: ...

    @abstractmethod
    def points(self) -> Numbers:
        """Those of `members`, in any order."""

    @abstractmethod
    def rows(self, which: slice = slice(None), width: int | None = None) -> Numbers:
        """The start of some members' genomes, with bits still packed."""

    @abstractmethod
    def standing(self) -> tuple[Integers, Floats]:
        """The members' ranks, and their crowding distances as they are now."""

    @abstractmethod
    def advance(self, time: int, stop_at_extremes: bool, log: Integers) -> None: ...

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
