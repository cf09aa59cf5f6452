"""Where along f1 a population stands, and where it leaves gaps."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Numbers
from sim.fronts import geometry
from sim.fronts.evenness import Evenness, are_breaks, evenness_of
from sim.fronts.geometry import NO_HOLES


class Gap(NamedTuple):
    """The f1 of two neighbours on the front, and the problem's measure of the room between.

    With more than two objectives, `left` and `right` are whole points.
    """

    left: Any
    right: Any
    width: float

    @property
    def middle(self) -> float:
        return float(self.left + self.right) / 2


@dataclass(frozen=True, eq=False)
class Coverage:
    # The distinct f1 values on the front, rising, and the width of the gap after each but the last.
    held: Numbers
    widths: Numbers
    # The f1 values off the front.
    others: Numbers
    # With real objectives: the widths before the known holes of the true front are taken off.
    steps: Floats | None = None

    @classmethod
    def of_reals(
        cls, front: Floats, ends: Floats, others: Floats, holes: Floats = NO_HOLES
    ) -> "Coverage":
        """Measure distinct non-dominated points, by rising f1, in units of the range of `ends`."""
        ranges = np.abs(ends[-1] - ends[0]) if len(ends) > 1 else np.ones(2)
        steps = geometry.steps(front, ranges)
        widths = geometry.steps(front, ranges, holes) if len(holes) else steps
        return cls(held=front[:, 0], widths=widths, others=others, steps=steps)

    @classmethod
    def of_whole_numbers(cls, held: Numbers, others: Numbers) -> "Coverage":
        return cls(held, held[1:] - held[:-1], others)

    @cached_property
    def is_break(self) -> Flags:
        """Which gaps are breaks. A front of whole numbers is known to be in one piece."""
        return np.zeros(len(self.widths), bool) if self.steps is None else are_breaks(self.steps)

    @cached_property
    def evenness(self) -> Evenness:
        return evenness_of(self.widths if self.steps is None else self.steps)

    @property
    def even_width(self) -> float:
        """What each gap would be if all but the breaks were equal."""
        return float(self.widths[~self.is_break].mean()) if len(self.widths) else 0.0

    @property
    def breaks(self) -> list[Gap]:
        return [self.gap(place) for place in np.flatnonzero(self.is_break).tolist()]

    def widest(self, left: float = -np.inf, right: float = np.inf) -> Gap | None:
        """Return the widest gap that reaches between two values of f1; the leftmost of equals."""
        first = max(int(np.searchsorted(self.held, left, side="right")) - 1, 0)
        widths = self.widths[first : np.searchsorted(self.held, right, side="left")]
        return self.gap(first + int(widths.argmax())) if len(widths) else None

    def numbered(self, number: int) -> Gap | None:
        """Return the widest gap for 1, the next for 2, and the narrowest for too high a number."""
        order = self._widest_first()[:number]
        return self.gap(order[-1]) if order else None

    def number_of(self, gap: Gap) -> int:
        """Return the number that `numbered` takes for one of these gaps."""
        order = self._widest_first()
        numbers = (number for number, index in enumerate(order, 1) if self.gap(index) == gap)
        return next(numbers, 1)

    def _widest_first(self) -> list[int]:
        order: list[int] = np.argsort(-self.widths, kind="stable").tolist()
        return order

    def around(self, f1: float) -> Gap | None:
        """Return the gap that holds this value, or starts at it."""
        return self.widest(f1, np.nextafter(f1, np.inf))

    def width(self, left: float = -np.inf, right: float = np.inf) -> float:
        """Return the width of `widest`, or 0 if there is no such gap."""
        gap = self.widest(left, right)
        return gap.width if gap else 0

    def along(self, objective: int) -> tuple[Numbers, Numbers]:
        """Return `held` and `others` along an objective. With two objectives, that is always f1."""
        return self.held, self.others

    def at(self, gap: Gap) -> Gap | None:
        """Return the gap here that stands where one of another population does."""
        return self.around(gap.middle)

    def across(self, gap: Gap | None) -> float:
        """Return the widest width here within another population's gap, or else overall."""
        return self.width(gap.left, gap.right) if gap else self.width()

    def is_narrower(self, gap: Gap, other: Gap) -> bool:
        """Compare two gaps by their ends, because the scale of widths changes with a population."""
        return bool(gap.right - gap.left < other.right - other.left)

    def are_within(self, points: Numbers, gap: Gap) -> Flags:
        flags: Flags = (points[:, 0] > gap.left) & (points[:, 0] < gap.right)
        return flags

    def wider_than(self, limit: float | None) -> list[Gap]:
        places = [] if limit is None else np.flatnonzero(self.widths > limit).tolist()
        return [self.gap(place) for place in places]

    def gap(self, index: int) -> Gap:
        return Gap(self.held[index].item(), self.held[index + 1].item(), self.widths[index].item())
