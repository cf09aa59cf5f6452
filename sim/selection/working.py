"""The working behind a rank and a crowding distance, as one would do it on paper."""

import math
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Integers
from sim.selection.rule import Ranked


def dominated_by(pool: Ranked, row: int) -> Integers:
    """Return the rows that this one dominates. The infeasible are compared with nobody."""
    gains = pool.gains
    return np.flatnonzero((gains[row] >= gains).all(axis=1) & (gains[row] > gains).any(axis=1))


def dominators_of(pool: Ranked, row: int) -> Integers:
    gains = pool.gains
    return np.flatnonzero((gains >= gains[row]).all(axis=1) & (gains > gains[row]).any(axis=1))


class Term(NamedTuple):
    """What one objective adds to a point's crowding distance."""

    objective: int
    # The rows of its neighbours, by their values. An end of the front lacks one.
    below: int | None
    above: int | None
    # Their values, which are infinite for one that is lacking.
    lower: float
    upper: float
    # The ends of the front's range.
    low: float
    high: float

    @property
    def step(self) -> float:
        return self.upper - self.lower

    @property
    def extent(self) -> float:
        return self.high - self.low

    @property
    def share(self) -> float:
        return self.step / self.extent


def crowding_terms(
    pool: Ranked, present: Flags, row: int, front: Flags | None = None
) -> list[Term]:
    """Return a term for each objective in which the row's front has a range.

    The neighbours are among those present, and the range is that of the whole front. `front`
    lets other rows stand in for it.
    """
    if front is None:
        front = pool.ranks == pool.ranks[row]
    is_there = front & present
    is_there[row] = True
    rows = np.flatnonzero(is_there)
    terms = []
    for objective, values in enumerate(pool.points.T):
        low = values[front].min().item()
        high = values[front].max().item()
        if not high > low:
            continue
        order = rows[np.argsort(pool.compared[rows, objective], kind="stable")].tolist()
        if _is_negated(pool, objective):
            order.reverse()
        place = order.index(row)
        below = order[place - 1] if place > 0 else None
        above = order[place + 1] if place + 1 < len(order) else None
        lower = -math.inf if below is None else values[below].item()
        upper = math.inf if above is None else values[above].item()
        terms.append(Term(objective, below, above, lower, upper, low, high))
    return terms


def _is_negated(pool: Ranked, objective: int) -> bool:
    """Return whether the pool is sorted by falling values of this objective."""
    is_maximised = np.broadcast_to(pool.maximised, pool.points.shape[1])[objective]
    return pool.in_run and not is_maximised


def distance_of(terms: list[Term]) -> float:
    return sum(term.share for term in terms)


def neighbours_in(terms: list[Term]) -> list[int]:
    """Return the rows that are a neighbour in any objective, each once."""
    rows = [row for term in terms for row in (term.below, term.above) if row is not None]
    return list(dict.fromkeys(rows))
