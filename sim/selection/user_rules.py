"""Removing by a user's rule, and explaining that afterwards from the scores that it gave."""

import numpy as np

from sim.arrays import Flags, Floats, Integers
from sim.selection.rule import FIRST, LAST, Criteria, Explainer, Ranked, Reason
from sim.selection.rules import rule_named
from sim.user_code.rule import Rule


def removals_by_score(costs: Floats, count: int, rule: Rule, seed: int, scores: Floats) -> Integers:
    """Return the rows that go from one front, in order. Note each score's first number."""
    rng = np.random.SFC64(seed)
    table = rule.scores(costs)
    scores[:] = table[:, 0]
    if rule.form == "once":
        tie_breaks = rng.random_raw(len(costs))
        return np.lexsort((tie_breaks, *table.T[::-1]))[:count]
    rows = np.arange(len(costs))
    removals = np.empty(count, np.int64)
    for number in range(count):
        if number:
            table = rule.scores(costs[rows])
            scores[LAST, rows] = table[:, 0]
        tied = _lowest_rows(table)
        removals[number] = rows[tied[rng.random_raw() % len(tied)]]
        rows = rows[rows != removals[number]]
    return removals


def _lowest_rows(table: Floats) -> Integers:
    """Return the rows that come first in dictionary order."""
    tied = np.flatnonzero(table[:, 0] == table[:, 0].min())
    for column in table.T[1:]:
        if len(tied) == 1:
            break
        tied = tied[column[tied] == column[tied].min()]
    return tied


class ScoringRule(Explainer):
    """It explains by the scores that were noted, since the rule might answer otherwise by now."""

    criteria_title = "Scores at the last selection"

    def __init__(self, title: str, is_once: bool, scores: Floats) -> None:
        self.title = f"rule {title}"
        self.manner = "all by their scores now" if is_once else "scored again after each"
        self._is_once = is_once
        self._scores = scores

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        return {"score": self._scores[LAST].copy()}

    def trace_columns(self, pool: Ranked, present: Flags) -> Criteria:
        if self._is_once or (self._scores[FIRST] == self._scores[LAST]).all():
            return self.criteria(pool, present)
        return {"first": self._scores[FIRST].copy(), "last": self._scores[LAST].copy()}

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        when = "of those scored at the start" if self._is_once else "at that moment"
        return Reason(f" at {{}}, the lowest score {when}", (self._scores[LAST, row],))


class OpaqueRule(Explainer):
    """A rule that only says who stays. Crowding distances are shown, for want of others."""

    criteria_title = "Crowding distances, for comparison"
    manner = "all at once; they are shown from the worst front on"

    def __init__(self, title: str) -> None:
        self.title = title

    def criteria(self, pool: Ranked, present: Flags) -> Criteria:
        return rule_named("current").criteria(pool, present)

    def reason(self, pool: Ranked, present: Flags, row: int) -> Reason:
        return Reason(", as it was not among those chosen to stay")

    def goes_by_front(self, pool: Ranked) -> bool:
        return False
