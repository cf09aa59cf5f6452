"""What a comparison remembers of its past, in bounded memory."""

from collections import OrderedDict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sim.arrays import Numbers
from sim.engine.run import Saved

HISTORY_GENERATIONS = 2**19
HISTORY_ROWS_IN_ALL = 3 * HISTORY_GENERATIONS
CHECKPOINT_BUDGET = 64_000_000
RECENT_CHECKPOINTS = 16

# The columns of a history.
VALUE = 0
LOW = 1
HIGH = 2

SavedLanes = list[Saved]


class Stretch(NamedTuple):
    """A history's rows, from this generation on."""

    first: int
    rows: Numbers


class SavedMoment(NamedTuple):
    time: int
    # None for the start, which the seed gives.
    saved: SavedLanes | None


def history_rows(populations: list[int]) -> list[int]:
    """Return how many generations each lane remembers, so that all cover the same evaluations."""
    evaluations = HISTORY_ROWS_IN_ALL / sum(1 / size for size in populations)
    return [min(max(round(evaluations / size), 4), HISTORY_GENERATIONS) for size in populations]


class History:
    """A measure's (value, low, high) for an unbroken stretch of generations, `first` to `last`.

    Only the MEI varies within a generation. The other measures need the range of a double.
    """

    def __init__(self, capacity: int, has_range: bool = False) -> None:
        self._ring = np.zeros((capacity, 3), np.float32) if has_range else np.zeros((capacity, 1))
        self.first = 0
        self.last = -1

    def write(self, first: int, rows: Numbers) -> None:
        """Store rows from generation `first` on. If they do not join the stretch, start anew."""
        capacity, columns = self._ring.shape
        places = np.arange(first, first + len(rows)) % capacity
        self._ring[places] = rows[:, :columns]
        self._extend(first, first + len(rows) - 1)

    def note(self, generation: int, value: float | tuple[float, ...]) -> None:
        self._ring[generation % len(self._ring)] = value
        self._extend(generation, generation)

    def _extend(self, first: int, last: int) -> None:
        if not self.first <= first <= self.last + 1:
            self.first = first
            self.last = first - 1
        self.last = max(self.last, last)
        self.first = max(self.first, self.last + 1 - len(self._ring))

    def read(self, first: int, last: int) -> Numbers:
        """Return a copy of rows that it holds."""
        rows = self._ring.take(np.arange(first, last + 1) % len(self._ring), axis=0)
        return np.broadcast_to(rows, (len(rows), 3))

    def stretch(self, first: int, last: int) -> Stretch:
        """Return as much of these generations as it holds."""
        first = max(first, self.first)
        return Stretch(first, self.read(first, min(last, self.last)))

    def first_unknown_from(self, generation: int) -> int:
        return self.last + 1 if self.first <= generation <= self.last else generation


class Checkpoints:
    """Saved moments within a fixed budget.

    An even grid covers the whole past and doubles its spacing whenever it is full. The latest
    few of the finest grid stay as well, so that stepping back is quick however long the run.
    """

    def __init__(self, spacing: int, bytes_each: int, budget: int = CHECKPOINT_BUDGET) -> None:
        capacity = budget // bytes_each
        self._recent_capacity = min(RECENT_CHECKPOINTS, -(-capacity // 3))
        self._grid_capacity = capacity - self._recent_capacity
        self._spacing = spacing
        self._grid: dict[int, SavedLanes] = {}
        self._recent: OrderedDict[int, SavedLanes] = OrderedDict()

    def offer(self, time: int, save: Callable[[], SavedLanes]) -> None:
        if time in self._grid or time in self._recent or not self._recent_capacity:
            return
        saved = save()
        self._recent[time] = saved
        if len(self._recent) > self._recent_capacity:
            self._recent.popitem(last=False)
        if time % self._spacing == 0 and self._grid_capacity:
            self._grid[time] = saved
        while len(self._grid) > self._grid_capacity:
            self._spacing *= 2
            self._grid = {at: kept for at, kept in self._grid.items() if at % self._spacing == 0}

    def latest(self, time: int) -> SavedMoment:
        """Return the last checkpoint at or before `time`."""
        found = max((at for at in (*self._grid, *self._recent) if at <= time), default=0)
        return SavedMoment(found, self._grid.get(found) or self._recent.get(found))
