"""Judging a prediction about a selection, and recognising the slip behind a wrong one."""

import math
import re
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats
from sim.errors import InputError
from sim.selection.rule import Task
from sim.selection.rules import rule_named
from sim.selection.trace import Trace
from sim.selection.working import Term, crowding_terms, distance_of, neighbours_in

# A distance may be off by this share of its value.
TOLERANCE = 0.02
# It may also be the sum of two terms that were rounded to two decimals, unless it is very small.
ROUNDING = 0.01
MAX_ROUNDED_SHARE = 0.1
MAX_LIKELY = 4
_NUMBER = r"\d+\.?\d*|\.\d+"
_PART = rf"{_NUMBER}|\((?:{_NUMBER})-(?:{_NUMBER})\)"
_TERM = re.compile(rf"(?P<above>{_PART})(?:/(?P<below>{_PART}))?")


class Slip(Enum):
    # It did not divide by the range.
    UNSCALED = auto()
    # It took neighbours from another front.
    OTHER_FRONT = auto()
    # It divided by the range of the whole pool.
    POOL_RANGE = auto()
    # It went by a distance from before a removal, where the rule measures again.
    STALE = auto()
    # It measured again, where the rule does not.
    FRESH = auto()
    ONE_OBJECTIVE = auto()
    AVERAGED = auto()
    LARGEST = auto()
    # It removed an end of the front, or gave infinity to a point that is none.
    END = auto()
    # It is right, but with equal values in another order than ours.
    OTHER_ORDER = auto()


class FrontVerdict(NamedTuple):
    # Rows of the front that were not marked, and marked ones that are not of it.
    missed: list[int]
    strays: list[int]

    @property
    def is_right(self) -> bool:
        return not (self.missed or self.strays)


class DistanceVerdict(NamedTuple):
    given: float
    is_right: bool
    slip: Slip | None = None
    # The terms that give the answer as it was given, if it has a slip.
    terms: tuple[Term, ...] = ()


class RemovalVerdict(NamedTuple):
    given: int
    is_right: bool
    slip: Slip | None = None


Verdict = FrontVerdict | DistanceVerdict | RemovalVerdict


def judge_front(trace: Trace, rank: int, marked: frozenset[int]) -> FrontVerdict:
    front = set(np.flatnonzero(trace.ranks == rank).tolist())
    return FrontVerdict(missed=sorted(front - marked), strays=sorted(marked - front))


def parse_distance(text: str) -> float:
    """Read a number, or a sum of numbers and fractions.

    >>> parse_distance("0,75"), parse_distance("1/2 + 1/4"), parse_distance("inf")
    (0.75, 0.75, inf)
    >>> parse_distance("(8 - 3)/(12 - 2) + 1/4")
    0.75
    >>> parse_distance("2/10 + 7/20 = 0.55")
    0.55
    """
    # Of an equation, the last side is the answer.
    _, _, text = text.replace(" ", "").replace(",", ".").lower().rstrip("=").rpartition("=")
    if text and "infinity".startswith(text):
        return math.inf
    total = 0.0
    for part in text.split("+"):
        term = _TERM.fullmatch(part)
        if term is None:
            raise InputError("Type a number such as 0.75, or a sum such as 1/2 + (5-3)/8.")
        divisor = _value_of(term["below"] or "1")
        if divisor == 0:
            raise InputError("That divides by zero.")
        total += _value_of(term["above"]) / divisor
    return total


def _value_of(part: str) -> float:
    """Read a number, or a difference in brackets."""
    first, _, second = part.strip("()").partition("-")
    return float(first) - float(second or 0)


def _agrees(given: float, value: float) -> bool:
    rounding = min(ROUNDING, MAX_ROUNDED_SHARE * value) * (1 + 1e-9)
    return math.isclose(given, value, rel_tol=TOLERANCE, abs_tol=rounding)


def judge_distance(trace: Trace, present: Flags, row: int, given: float) -> DistanceVerdict:
    """Judge a value for the row's crowding distance among those present."""
    distance = rule_named("current").criteria(trace.pool, present)["crowding"][row]
    if _agrees(given, distance):
        return DistanceVerdict(given, True)
    if any(_agrees(given, each) for each in _distances_in_any_order(trace, present, row)):
        return DistanceVerdict(given, True, Slip.OTHER_ORDER)
    if math.isinf(given):
        return DistanceVerdict(given, False, Slip.END)
    for slip, terms, value in _mistaken_distances(trace, present, row):
        has_stranger = any(trace.ranks[each] != trace.ranks[row] for each in neighbours_in(terms))
        if _agrees(given, value) and has_stranger == (slip is Slip.OTHER_FRONT):
            return DistanceVerdict(given, False, slip, tuple(terms))
    return DistanceVerdict(given, False)


def likely_distances(trace: Trace, present: Flags, row: int) -> list[float]:
    """Return the right distance among those that the likeliest slips give, in rising order."""
    values = [float(rule_named("current").criteria(trace.pool, present)["crowding"][row])]
    for _, _, value in _mistaken_distances(trace, present, row):
        is_new = not any(_agrees(value, other) for other in values)
        if is_new and math.isfinite(value) and len(values) < MAX_LIKELY:
            values.append(value)
    return sorted(values)


def _distances_in_any_order(trace: Trace, present: Flags, row: int) -> set[float]:
    """Among equal values of an objective, the row may stand first, last or in between."""
    is_other = present & (trace.ranks == trace.ranks[row])
    is_other[row] = False
    sums = {0.0}
    for term in crowding_terms(trace.pool, present, row):
        value = trace.points[row, term.objective].item()
        others = trace.points[is_other, term.objective].astype(float)
        down = value - others[others < value].max(initial=-math.inf)
        up = others[others > value].min(initial=math.inf) - value
        equals = np.count_nonzero(others == value)
        steps = [down + up] if equals == 0 else [down, up] if equals == 1 else [down, up, 0]
        sums = {total + step / term.extent for total in sums for step in steps}
    return sums if is_other.sum() > 1 else set()


def _mistaken_distances(
    trace: Trace, present: Flags, row: int
) -> list[tuple[Slip, list[Term], float]]:
    """Return what each slip would give, the likeliest first."""
    pool = trace.pool
    feasible = ~np.isnan(trace.points[:, 0])
    terms = crowding_terms(pool, present, row)
    stale = crowding_terms(pool, feasible, row)
    # Those who left with their fronts are still in the picture.
    is_in_sight = present | (trace.ranks != trace.ranks[row])
    in_pool = crowding_terms(pool, is_in_sight, row, front=feasible)
    in_pool = [each for each in in_pool if each.objective in {term.objective for term in terms}]
    pairs = list(zip(terms, in_pool, strict=True))
    other_neighbours = [mixed._replace(low=own.low, high=own.high) for own, mixed in pairs]
    other_ranges = [own._replace(low=mixed.low, high=mixed.high) for own, mixed in pairs]
    # In the picture, the two that stand left and right of it look like its neighbours.
    beside = [_between(trace, term, in_pool[0]) for term in terms]
    return [
        (Slip.STALE, stale, distance_of(stale)),
        (Slip.UNSCALED, terms, sum(term.step for term in terms)),
        (Slip.OTHER_FRONT, other_neighbours, distance_of(other_neighbours)),
        (Slip.OTHER_FRONT, beside, distance_of(beside)),
        (Slip.POOL_RANGE, other_ranges, distance_of(other_ranges)),
        (Slip.OTHER_FRONT, in_pool, distance_of(in_pool)),
        (Slip.AVERAGED, terms, distance_of(terms) / max(len(terms), 1)),
        *((Slip.ONE_OBJECTIVE, [term], term.share) for term in terms),
    ]


def _between(trace: Trace, term: Term, other: Term) -> Term:
    """Return the term with the neighbours of another."""
    if other.below is None or other.above is None:
        return term
    lower, upper = sorted(trace.points[[other.below, other.above], term.objective].tolist())
    return term._replace(below=other.below, above=other.above, lower=lower, upper=upper)


def may_go(trace: Trace, number: int, row: int) -> bool:
    """Return whether this removal could have taken the row, had chance broken a tie otherwise.

    The rule runs again, with ties going to those who went earlier, and then to this row.
    """
    if row == trace.removals[number - 1]:
        return True
    front = np.flatnonzero(trace.ranks == trace.critical_rank)
    gone = trace.removals[trace.dropped : number - 1].tolist()
    if row not in front or row in gone or not rule_named(trace.rule).goes_one_by_one:
        return False
    favoured = np.searchsorted(front, [*gone, row])
    tickets = np.concatenate([favoured, np.setdiff1d(np.arange(len(front)), favoured)])
    pool = replace(trace.pool, is_interpreted=True).part(front, np.zeros(len(front), np.int64))
    removals = rule_named(trace.rule).removals(pool, Task(len(favoured), tickets))
    return bool(removals[-1] == favoured[-1])


def judge_removal(trace: Trace, number: int, row: int) -> RemovalVerdict:
    """Judge the prediction that the removal with this number takes this row."""
    if may_go(trace, number, row):
        return RemovalVerdict(row, True)
    present = trace.present_after(number - 1)
    copies = np.flatnonzero(present & (trace.points == trace.points[row]).all(axis=1)).tolist()
    if row in copies and any(may_go(trace, number, copy) for copy in copies):
        return RemovalVerdict(row, True, Slip.OTHER_ORDER)
    return RemovalVerdict(row, False, _slip_in_removal(trace, number, row))


def _slip_in_removal(trace: Trace, number: int, row: int) -> Slip | None:
    if trace.ranks[row] != trace.critical_rank:
        return Slip.OTHER_FRONT
    present = trace.present_after(number - 1)
    if not (trace.goes_by_crowding and present[row]):
        return None
    columns = trace.explainer.trace_columns(trace.pool, present)
    is_classic = trace.rule == "classic"
    own = columns["initial" if is_classic else "current"]
    other = columns["current" if is_classic else "initial"]
    if math.isinf(own[row]):
        return Slip.END
    inner = np.flatnonzero(present & (trace.ranks == trace.critical_rank) & np.isfinite(own))

    def is_least(values: Floats) -> bool:
        return math.isclose(values[row], values[inner].min())

    if is_least(other):
        return Slip.FRESH if is_classic else Slip.STALE
    if is_least(-own):
        return Slip.LARGEST
    measured = np.ones_like(present) if is_classic else present
    unscaled = np.zeros(len(present))
    for each in inner.tolist():
        unscaled[each] = sum(term.step for term in crowding_terms(trace.pool, measured, each))
    return Slip.UNSCALED if is_least(unscaled) else None
