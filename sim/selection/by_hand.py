"""Small pools with names, for working a selection out by hand. They need no compiled code."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

import numpy as np

from sim.arrays import Floats
from sim.selection.crowding import crowding_distance
from sim.selection.points import ranked
from sim.selection.trace import Names, Trace, traced
from sim.variants import CROWDING_RULES

MAX_POINTS = 100
DEFAULT_KEEP = 4
DRAWN_KEEPS = range(3, 7)
# In a drawn pool, the cut takes so many from the first front, and so many are dominated.
CUT = 2
DOMINATED = 3
SURPLUS = CUT + DOMINATED
# Drawn distances differ by at least this, so that rounding cannot change their order.
CLEAR_DIFFERENCE = 0.03


@dataclass(frozen=True, eq=False)
class NamedPool:
    title: str
    names: Names
    points: Floats
    maximised: Sequence[bool]
    keep: int
    rules: tuple[str, ...] = CROWDING_RULES
    # It breaks ties.
    seed: int = 1
    # Whether the seed has given the points too.
    is_drawn: bool = False
    # Rows before this one are parents, if the pool has an ancestry.
    parents: int | None = None
    # Its file and the options that it was read with, if it can be read again.
    read_by: tuple[str, ...] = ()

    def traces(self) -> tuple[Trace, ...]:
        """Return each rule's selection, which is the one that `sim.select` makes."""
        pool = replace(ranked(self.points, list(self.maximised)), is_interpreted=True)
        traces = (traced(pool, self.keep, rule, self.seed) for rule in self.rules)
        return tuple(replace(each, parents=self.parents, names=self.names) for each in traces)


def letters(count: int) -> list[str]:
    """Return names as a spreadsheet gives them to its columns.

    >>> letters(28)[-4:]
    ['Y', 'Z', 'AA', 'AB']
    """
    pairs = [first + second for first in ascii_uppercase for second in ascii_uppercase]
    return [*ascii_uppercase, *pairs][:count]


def _some_of(chance: random.Random, values: Sequence[int], count: int) -> list[int]:
    # Of Python's draws, only `random` itself is the same in every version.
    return sorted(values, key=lambda _: chance.random())[:count]


def _drawn_front(chance: random.Random, size: int, ranges: tuple[int, int]) -> Floats:
    columns = []
    for extent in ranges:
        inner = _some_of(chance, range(1, extent), size - 2)
        columns.append(sorted([0, *inner, extent]))
    across, upwards = columns
    front: Floats = np.column_stack([across, upwards[::-1]]) + 1.0
    return front


def _is_clear(distances: Floats) -> bool:
    return bool(np.diff(np.sort(distances[np.isfinite(distances)])).min() >= CLEAR_DIFFERENCE)


def _widest_gap(front: Floats) -> float:
    steps = np.diff(front, axis=0) / np.ptp(front, axis=0)
    return max(math.hypot(*step) for step in steps.tolist())


def _shows_the_fault(front: Floats) -> bool:
    """Return whether nothing is tied, and the classic rule leaves the wider gap."""
    initial = crowding_distance(front)
    if not _is_clear(initial):
        return False
    by_classic = np.delete(front, np.argsort(initial)[:CUT], axis=0)
    by_current = np.delete(front, initial.argmin(), axis=0)
    current = crowding_distance(by_current)
    by_current = np.delete(by_current, current.argmin(), axis=0)
    return _is_clear(current) and _widest_gap(by_classic) > _widest_gap(by_current) + 0.1


def _with_dominated(chance: random.Random, front: Floats) -> Floats:
    """Add points behind the front. No two share a value, so that none hides another."""
    while True:
        columns = []
        for values in front.T.astype(int).tolist():
            free = [value for value in range(min(values), max(values)) if value not in values]
            columns.append(_some_of(chance, free, DOMINATED))
        points = np.concatenate([front, np.column_stack(columns)])
        ranks = ranked(points, False).ranks
        if not ranks[: len(front)].any() and sorted(ranks[len(front) :]) == [1, 1, 2]:
            return points


def _has_room_behind(front: Floats) -> bool:
    """Return whether there are enough unused values that the second point would dominate."""
    xs, ys = front.T.astype(int).tolist()
    free_xs = [x for x in range(xs[1], xs[-1]) if x not in xs]
    free_ys = [y for y in range(ys[1], ys[0]) if y not in ys]
    return min(len(free_xs), len(free_ys)) >= DOMINATED


def drawn_pool(seed: int, keep: int = DEFAULT_KEEP) -> NamedPool:
    """Draw a pool on which the two crowding rules differ, and nothing is tied.

    The ranges are round, so every distance has at most two decimals. They differ, so that it
    matters to divide by them.
    """
    chance = random.Random(seed)
    ranges = (10, 20) if keep <= DEFAULT_KEEP else (20, 50)
    while True:
        front = _drawn_front(chance, keep + CUT, ranges)
        if _has_room_behind(front) and _shows_the_fault(front):
            break
    points = _with_dominated(chance, front)
    # The order of the names must not give the fronts away.
    points = points[_some_of(chance, range(len(points)), len(points))]
    names = Names(letters(len(points)), ("cost", "time"))
    return NamedPool(f"seed {seed}", names, points, (False, False), keep, seed=seed, is_drawn=True)
