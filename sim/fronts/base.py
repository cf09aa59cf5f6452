"""What is known of a problem's front, and which points of a population lie on it.

Points are rows of objectives, each with its own sign. A row of NaN stands for an individual that
is infeasible, or whose evaluation failed.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

from sim.arrays import Flags, Numbers
from sim.fronts.coverage import Coverage

Point = tuple[float, ...]


class Span(NamedTuple):
    """A range of one objective."""

    low: float
    high: float
    # Whether only whole numbers occur in it.
    whole: bool = False

    @property
    def extent(self) -> float:
        return self.high - self.low


class Front(ABC):
    # Whether it is the n + 1 points of whole numbers with f1 + f2 = n, as on OneMinMax and LOTZ.
    is_integer_line = False

    @abstractmethod
    def spans(self, points: Numbers) -> tuple[Span, ...]:
        """Return ranges of the objectives that hold the true front and these points."""

    @abstractmethod
    def sample(self, count: int) -> Numbers:
        """Return at most this many points of the true front by rising f1; none if it is unknown."""

    @abstractmethod
    def holds(self, points: Numbers) -> Flags:
        """Return which points of a population are on the front, and so count for its gaps."""

    @abstractmethod
    def best(self, points: Numbers) -> Numbers:
        """Return the distinct non-dominated points, by rising f1."""

    @abstractmethod
    def coverage(self, points: Numbers, scale_of: Numbers | None = None) -> Coverage:
        """Return the gaps between these points.

        Real gaps are shares of the range of their front, or of that of `scale_of` if it is given.
        """

    @property
    def holes(self) -> list[tuple[float, float]]:
        """The stretches of f1 in which the true front has no points."""
        return []

    @property
    def size(self) -> int | None:
        """The number of its points, if it is a known, finite set."""
        return None

    def missing(self, points: Numbers) -> Numbers:
        """Return its points that are not among these. Only a front with a `size` can tell."""
        raise NotImplementedError

    def best_gap(self, population: int) -> int | None:
        """Return the least widest gap of a population that holds both ends, if that is known."""
        return None
