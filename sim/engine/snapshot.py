"""Immutable pictures of a run, which is all that the screen gets to see of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers, Words
from sim.assessment.evidence import LASTING_GENERATIONS
from sim.engine.guarantee import Guarantee
from sim.fronts.base import Point
from sim.fronts.coverage import Gap
from sim.indicators.base import Reading
from sim.settings import Settings, settings_of
from sim.spec import RunSpec

HEAD_WORDS_IN_ALL = 20_000
MIN_HEAD_WORDS = 4


def head_width(population: int) -> int:
    """Return how much of each genome a snapshot holds, so that taking one stays cheap."""
    return max(HEAD_WORDS_IN_ALL // population, MIN_HEAD_WORDS)


def unpack_bits(words: Words, bits: int) -> Flags:
    as_bytes = np.ascontiguousarray(words, "<u8").view(np.uint8)
    count = min(bits, 64 * words.shape[-1])
    return np.unpackbits(as_bytes, axis=-1, count=count, bitorder="little").view(np.bool_)


class Turnover(NamedTuple):
    """The points of a selection's one offspring, and of the individual that went."""

    born: Numbers
    removed: Numbers
    went_at_once: bool


@dataclass(frozen=True)
class Measures:
    """The quality of one run's population at one moment."""

    spec: RunSpec
    generation: int
    evaluations: int
    # The widest gap, in the problem's own terms.
    mei: float
    mei_range: tuple[float, float]
    median_mei: float | None
    gap: Gap | None
    readings: dict[str, Reading]
    reference: Point
    off_front: int
    # Of those off the front, the infeasible or failed; and all evaluations that failed so far.
    infeasible: int
    failed: int
    # The share of the front's range that lies between its outermost individuals.
    reach: float
    extremes_found_at: int | None
    guarantee: Guarantee

    @property
    def settings(self) -> Settings:
        return settings_of(self.spec)

    @property
    def epsilon(self) -> float:
        return self.readings["epsilon"].value

    @property
    def hypervolume(self) -> float:
        return self.readings["hypervolume"].value

    @property
    def is_spreading(self) -> bool:
        """Whether its gaps do not count yet. Until they do, a small widest gap says little."""
        return self.extremes_found_at is None

    @property
    def is_overdue(self) -> bool:
        return self.is_spreading and self.generation >= self.spec.max_generations_to_spread

    @property
    def typical_gap(self) -> float | None:
        """The median, once gaps have counted for long enough."""
        since = self.extremes_found_at
        has_lasted = since is not None and self.generation - since >= LASTING_GENERATIONS
        return self.median_mei if has_lasted else None

    @property
    def bound(self) -> float | None:
        """The bound for this lane's N, once its gaps count."""
        return None if self.is_spreading else self.spec.bound


@dataclass(frozen=True, eq=False, kw_only=True)
class Population:
    """Every individual, oldest first, with up-to-date crowding distances."""

    objectives: Numbers
    # The same as a `Front` takes them, with NaN for the infeasible.
    points: Numbers
    violations: Floats
    on_front: Flags
    ranks: Integers
    distances: Floats
    is_new: Flags
    genome_heads: Numbers
    # What the lane's own rule goes by.
    criteria: dict[str, Floats]
    criteria_title: str

    def __post_init__(self) -> None:
        for column in (*vars(self).values(), *self.criteria.values()):
            if isinstance(column, np.ndarray):
                column.flags.writeable = False

    @property
    def f1(self) -> Numbers:
        return self.objectives[:, 0]

    @property
    def f2(self) -> Numbers:
        return self.objectives[:, 1]

    def ends_of(self, gap: Gap) -> Numbers:
        """Return the two points of the front that a gap lies between."""
        if isinstance(gap.left, tuple):
            return np.array([gap.left, gap.right])
        rows = [int(np.argmax(self.on_front & (self.f1 == f1))) for f1 in (gap.left, gap.right)]
        return self.points[rows]

    def neighbours(self, row: int) -> list[int]:
        """Return the rows before and after this one in its front, if there are two objectives."""
        if self.objectives.shape[1] > 2:
            return []
        front = np.flatnonzero(self.ranks == self.ranks[row])
        order: list[int] = front[np.argsort(self.f1[front], kind="stable")].tolist()
        place = order.index(row)
        return order[max(place - 1, 0) : place] + order[place + 1 : place + 2]
