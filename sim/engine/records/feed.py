"""What every feed has in common, and the form of what it makes."""

from abc import ABC, abstractmethod
from time import monotonic
from typing import Any, NamedTuple, Self

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.user_code.worker import Watch

WORKING_SECONDS = 0.02
# Fills up a list of removals.
NOBODY = -(2**62)
NO_SCORES = np.zeros((2, 0))


class Selections(NamedTuple):
    """Each field has an entry for each selection. The first population is one without removals."""

    # Of the offspring. A violation of NaN marks a place for which none was made.
    objectives: Numbers
    violations: Floats
    rows: Numbers
    # The births of those who went, in order.
    removed: Integers
    # Whether the gaps count after it, and on OneMinMax and LOTZ the MEI.
    counts: Flags
    meis: Integers
    # A user's rule's, for the survivors and then for the removed; see `own_rules`.
    scores: Floats

    @classmethod
    def of(cls, selections: list[tuple[Any, ...]]) -> Self:
        return cls(*map(np.array, zip(*selections, strict=True)))

    def part(self, start: int, end: int) -> "Selections":
        return Selections._make(field[start:end] for field in self)


class OutOfTime(Exception):
    pass


class Feed(ABC):
    first: Selections

    def __init__(self, watch: Watch | None) -> None:
        self.watch = watch
        self.evaluations = 0
        # The time that it has worked.
        self.seconds = 0.0
        self._made: list[tuple[Any, ...]] = []
        self._deadline = np.inf
        self._fault: ValueError | None = None

    @abstractmethod
    def select(self) -> tuple[Any, ...]:
        """The fields of the next selection. It can be interrupted by `note`, and called again."""

    def note(self, evaluations: int) -> None:
        """After each call of a user's function."""
        self.evaluations = evaluations
        if self.watch:
            self.watch(evaluations)
        if monotonic() > self._deadline:
            raise OutOfTime

    def more(self, most: int) -> Selections | None:
        """As many as take a moment. A fault waits until those before it have been handed over."""
        if self._fault:
            fault = self._fault
            self._fault = None
            raise fault
        started = monotonic()
        self._deadline = started + WORKING_SECONDS
        try:
            while len(self._made) < most and monotonic() <= self._deadline:
                self._made.append(self.select())
        except OutOfTime:
            pass
        except ValueError as fault:
            if not self._made:
                raise
            self._fault = fault
        made = self._made
        self._made = []
        self.seconds += monotonic() - started
        return Selections.of(made) if made else None
