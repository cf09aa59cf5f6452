"""One selection, removal by removal."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.fronts.coverage import Coverage, Gap
from sim.fronts.real import RealFront
from sim.problems.spec import ProblemSpec
from sim.selection.points import removal_order
from sim.selection.rule import Criteria, Explainer, Ranked, Reason, no_scores
from sim.selection.rules import rule_named
from sim.variants import CROWDING_RULES


@dataclass(frozen=True, eq=False)
class Removal:
    row: int
    # None if it left with a whole dominated front.
    reason: Reason | None
    # Whether it stood on the front that has the gaps, and whether a copy of it stays.
    was_on_front: bool
    has_copy: bool
    # The wider of the gaps beside it, and the gap that it left. None if it was no inner point.
    widths: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class Step:
    """The pool after `number` removals."""

    number: int
    present: Flags
    # What the rule goes by. The row just removed has the values at which it went.
    columns: Criteria
    changed: Flags
    latest: Removal | None
    next_row: int | None

    @property
    def focus(self) -> int | None:
        """The row to look at: the one just removed, or else the first to go, if any will."""
        return self.latest.row if self.latest else self.next_row

    @property
    def rival(self) -> int | None:
        """The row that the one just removed was too near to."""
        return self.latest.reason.rival if self.latest and self.latest.reason else None


class Names(NamedTuple):
    """What is called what, in a pool that comes from no problem."""

    points: Sequence[str]
    objectives: Sequence[str]


@dataclass(frozen=True, eq=False)
class Trace:
    """A pool and the removals that an engine made in it. It explains them and decides nothing."""

    pool: Ranked
    removals: Integers
    rule: str
    # Rows before this one are parents; None if the pool has no ancestry.
    parents: int | None = None
    # None for points that come from no problem.
    problem: ProblemSpec | None = None
    # For a rule that is not built in.
    user_explainer: Explainer | None = None
    names: Names | None = None
    # What a built-in rule has noted.
    scores: Floats | None = None

    @property
    def objective_names(self) -> Sequence[str]:
        if self.names:
            return self.names.objectives
        assert self.problem
        return [objective.name for objective in self.problem.objectives]

    @property
    def keep(self) -> int:
        return len(self.points) - len(self.removals)

    @property
    def goes_by_crowding(self) -> bool:
        return self.user_explainer is None and self.rule in CROWDING_RULES

    @cached_property
    def explainer(self) -> Explainer:
        return self.user_explainer or rule_named(self.rule).with_scores(self.scores)

    @property
    def points(self) -> Numbers:
        return self.pool.points

    @property
    def ranks(self) -> Integers:
        return self.pool.ranks

    @cached_property
    def is_offspring(self) -> Flags:
        return np.arange(len(self.points)) >= (self.parents or len(self.points))

    @cached_property
    def critical_rank(self) -> int:
        """The last front with a survivor."""
        return int(np.delete(self.ranks, self.removals).max())

    @cached_property
    def dropped(self) -> int:
        """How many of the first removals are of whole fronts, in which the rule has no say."""
        if not self.explainer.goes_by_front(self.pool):
            return 0
        return int(np.count_nonzero(self.ranks > self.critical_rank))

    def number_of(self, row: int) -> int | None:
        """Return the number, from 1, of the removal that takes this row; None if it stays."""
        places = np.flatnonzero(self.removals == row)
        return int(places[0]) + 1 if len(places) else None

    def present_after(self, removals: int) -> Flags:
        present = np.ones(len(self.points), bool)
        present[self.removals[:removals]] = False
        return present

    def coverage_after(self, removals: int) -> Coverage:
        """Return the gaps, always in the survivors' scale, which is the one that the lane shows."""
        return self._final if removals == len(self.removals) else self._coverage_after(removals)

    @cached_property
    def _final(self) -> Coverage:
        return self._coverage_after(len(self.removals))

    def _coverage_after(self, removals: int) -> Coverage:
        points = self.points[self.present_after(removals)]
        if self.problem:
            survivors = self.points[self.present_after(len(self.removals))]
            return self.problem.front.coverage(points, scale_of=survivors)
        front = RealFront(np.broadcast_to(self.pool.maximised, 2).tolist())
        return Coverage.of_reals(front.best(points), front.best(self.points), np.zeros(0))

    def mei_after(self, removals: int) -> float:
        return self.coverage_after(removals).width()

    def removals_within(self, gap: Gap) -> Integers:
        """Return the numbers, from 1, of the removals that took a front's point out of a gap."""
        assert self.problem
        is_within = self.coverage_after(len(self.removals)).are_within(self.points, gap)
        return (
            np.flatnonzero((self.problem.front.holds(self.points) & is_within)[self.removals]) + 1
        )

    def step(self, number: int) -> Step:
        rule = self.explainer
        present = self.present_after(number)
        columns = rule.trace_columns(self.pool, present)
        changed = np.zeros_like(present)
        next_row = int(self.removals[number]) if number < len(self.removals) else None
        if number == 0:
            return Step(0, present, columns, changed, None, next_row)
        row = int(self.removals[number - 1])
        earlier = self.present_after(number - 1)
        for name, before in rule.trace_columns(self.pool, earlier).items():
            changed |= present & (columns[name] > before)
            columns[name][row] = before[row]
        removal = self.removal(number, self._reason(row, earlier))
        return Step(number, present, columns, changed, removal, next_row)

    def _reason(self, row: int, present: Flags) -> Reason | None:
        if np.isnan(self.points[row, 0]):
            return Reason(": the infeasible go first, the greatest violation soonest")
        if self.ranks[row] > self.critical_rank and self.explainer.goes_by_front(self.pool):
            return None
        return self.explainer.reason(self.pool, present, row)

    def removal(self, number: int, reason: Reason | None = None) -> Removal:
        row = int(self.removals[number - 1])
        on_front = self.problem.front.holds(self.points) if self.problem else self.ranks == 0
        # With more objectives, neighbours along the first one say little.
        if self.points.shape[1] != 2 or not on_front[row]:
            return Removal(row, reason, was_on_front=False, has_copy=False, widths=None)
        before = self.coverage_after(number - 1)
        after = self.coverage_after(number)
        has_copy = len(after.held) == len(before.held)
        gap = None if has_copy else after.around(self.points[row, 0])
        widths = (before.width(gap.left, gap.right), gap.width) if gap else None
        return Removal(row, reason, was_on_front=True, has_copy=has_copy, widths=widths)


def traced(pool: Ranked, keep: int, rule: str, seed: int, spared: Sequence[int] = ()) -> Trace:
    """Let a built-in rule select from a pool that belongs to no run."""
    scores = no_scores(len(pool.points))
    removals = removal_order(pool, keep, rule, seed, spared, scores)
    return Trace(pool, removals, rule, scores=scores)
