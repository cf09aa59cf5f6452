"""How a problem describes itself. The screen and the reports know no problem but by this."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from sim.arrays import Flags, Numbers
from sim.measures.coverage import Coverage


class Span(NamedTuple):
    low: float
    high: float
    # Only whole numbers occur in it.
    whole: bool = False


class Objective(NamedTuple):
    name: str
    meaning: str
    maximised: bool


class Reading(NamedTuple):
    """A measure's value and, if it is known, the interval that holds the best possible one."""

    title: str
    value: float
    best: tuple[float, float] | None = None


class Landscape(ABC):
    title: str
    objectives: tuple[Objective, Objective]
    gap_title: str
    # Whether a population starts off the front, and has to climb to it.
    climbs: bool

    @property
    @abstractmethod
    def caption(self) -> str:
        """The title with the problem's size."""

    @property
    @abstractmethod
    def spans(self) -> tuple[Span, Span]:
        """The range of each objective on the true front."""

    @property
    @abstractmethod
    def front_size(self) -> int | None:
        """The number of points on the true front, if they can be counted."""

    @property
    @abstractmethod
    def usual_generations(self) -> float:
        """Roughly how long a population takes to spread over the front."""

    @abstractmethod
    def true_front(self, count: int) -> Numbers:
        """At most this many of its points, by rising f1."""

    @abstractmethod
    def on_front(self, points: Numbers) -> Flags: ...

    @abstractmethod
    def coverage(self, points: Numbers) -> Coverage: ...

    @abstractmethod
    def readings(self, points: Numbers) -> dict[str, Reading]:
        """The measures that apply besides the widest gap, by their names in `nsga-lab run`."""

    def best_gap(self, population: int) -> float | None:
        """The least widest gap of a population that reaches both ends of the front."""
        return None

    def bound(self, population: int) -> float | None:
        """The widest gap that a proof allows the variants with a guarantee."""
        return None
