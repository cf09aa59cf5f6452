"""What a removal rule can do and tell."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.problems.spec import ProblemSpec, directions

# Values for every row of a pool, by the heading of their column. The first decides most often.
Criteria = dict[str, Floats]


@dataclass(frozen=True, eq=False)
class Ranked:
    """A pool, sorted into fronts."""

    points: Numbers
    ranks: Integers
    maximised: bool | Sequence[bool] = True
    # Whether the kernel selects from it, and whether it then takes distances without scaling.
    in_kernel: bool = False
    unscaled: bool = False
    in_run: bool = False
    # Whether the rules run as plain Python, which spares a small pool the wait for the compiler.
    is_interpreted: bool = False

    def part(self, rows: Integers, ranks: Integers) -> "Ranked":
        return Ranked(
            self.points.take(rows, axis=0),
            ranks,
            self.maximised,
            in_run=self.in_run,
            is_interpreted=self.is_interpreted,
        )

    @property
    def compared(self) -> Numbers:
        """What is sorted for crowding distances. That decides which of two copies stands first."""
        return self.gains if self.in_run else self.points

    @cached_property
    def gains(self) -> Numbers:
        """The points, with every objective to be maximised."""
        return np.where(self.maximised, self.points, -self.points)

    @cached_property
    def fronts(self) -> list[Integers]:
        by_rank = np.argsort(self.ranks, kind="stable")
        return np.split(by_rank, np.cumsum(np.bincount(self.ranks))[:-1])


def ranked_in_run(
    points: Numbers, ranks: Integers, problem: ProblemSpec, in_kernel: bool
) -> Ranked:
    return Ranked(
        points,
        ranks,
        maximised=directions(problem.objectives),
        in_kernel=in_kernel,
        unscaled=in_kernel and problem.bits is not None,
        in_run=True,
    )


class Reason(NamedTuple):
    """What follows "Removed so-and-so", with a {} for each number, and perhaps a {rival}."""

    text: str
    numbers: tuple[float, ...] = ()
    # The row that it was too near to.
    rival: int | None = None


class Merits(NamedTuple):
    """What decides a tournament between two of the same rank. The larger value wins."""

    name: str
    values: Floats


class Explainer(ABC):
    """It puts the removals of a rule into numbers and words."""

    title: str
    criteria_title: str
    # How it treats many removals from one front, after "So many have to go, ".
    manner: str

    @abstractmethod
    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        """Return what the rule goes by, while these rows are present."""

    @abstractmethod
    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        """Say why a row of the last front was the one to go from those present."""

    def trace_columns(self, pool: Ranked, present: Flags) -> Criteria:
        return self.criteria(pool, present)

    def merits(self, pool: Ranked, stays: Flags) -> Merits | None:
        """Return what those who stay take into the next tournaments, if it is one number each."""
        return None

    def goes_by_front(self, pool: Ranked) -> bool:
        """Return whether the worst front leaves first."""
        return True


class BuiltInRule(Explainer):
    max_objectives: int | None = None

    @abstractmethod
    def removals(self, front: Ranked, count: int, tickets: Integers, spared: int) -> Integers:
        """Return the rows that go from one front, in order.

        `tickets` is the order of the rows in which ties are broken. Its last `spared` rows stay.
        """
