"""What a removal rule can do and tell."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers, Words
from sim.problems.spec import ProblemSpec, directions

# Values for every row of a pool, by the heading of their column. The first decides most often.
Criteria = dict[str, Floats]
# The rows of a table of scores. For a user's rule, they have each point's score when the rule first
# saw it, and when it last did.
FIRST = 0
LAST = 1


def no_scores(points: int) -> Floats:
    return np.full((2, points), np.nan)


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


class Task(NamedTuple):
    """What a built-in rule is to do."""

    # So many rows have to go from the last front.
    surplus: int
    # The order of the rows in which ties are broken. Its last `spared` rows stay.
    tickets: Integers
    spared: int = 0
    # For a rule that has to draw more than that order.
    chance: np.random.SFC64 | None = None
    # A table of scores, in which a rule may note what it has gone by.
    scores: Floats | None = None

    @property
    def may_go(self) -> Integers:
        return self.tickets[: len(self.tickets) - self.spared]

    def draws(self, count: int) -> Words:
        assert self.chance
        return self.chance.random_raw(count)


class BuiltInRule(Explainer):
    max_objectives: int | None = None
    # The largest front that it cuts: of two objectives, and of more.
    max_rows_in_plane: int | None = None
    max_rows: int | None = None
    # Whether it is handed the fronts that stay whole too. What it goes by then depends on more
    # than the rows that are present, so it notes that in the task's scores.
    sees_better_fronts = False
    # Whether its first removals are the same however many are to follow.
    goes_one_by_one = True
    scores: Floats | None = None

    @abstractmethod
    def removals(self, pool: Ranked, task: Task) -> Integers:
        """Return the rows that go, in order. For most rules the pool is one front."""

    def with_scores(self, scores: Floats | None) -> Self:
        """Return the rule as it explains the selection in which it has noted these."""
        rule = copy(self)
        rule.scores = scores
        return rule

    def noted_or(self, measure: Callable[[Flags], Floats], is_wanted: Flags) -> Floats:
        """Return the last scores that it has noted. Measure only the wanted rows without one."""
        if self.scores is None:
            return measure(is_wanted)
        noted: Floats = self.scores[LAST]
        is_missing = is_wanted & np.isnan(noted)
        return np.where(is_missing, measure(is_missing), noted) if is_missing.any() else noted
