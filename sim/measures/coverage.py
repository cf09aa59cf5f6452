"""Where along f1 a population stands, and where it leaves gaps."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Numbers
from sim.measures import spread
from sim.measures.evenness import Evenness, are_breaks, evenness_of
from sim.measures.spread import NO_HOLES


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
        """Of distinct non-dominated points by rising f1, in units of the range of `ends`."""
        ranges = np.abs(ends[-1] - ends[0]) if len(ends) > 1 else np.ones(2)
        steps = spread.steps(front, ranges)
        return cls(
            front[:, 0], spread.steps(front, ranges, holes) if len(holes) else steps, others, steps
        )

    @classmethod
    def of_whole_numbers(cls, held: Numbers, others: Numbers) -> "Coverage":
        return cls(held, held[1:] - held[:-1], others)

    @cached_property
    def is_break(self) -> Flags:
        """For each gap. A front of whole numbers is known to be in one piece."""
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
        """The widest gap that reaches between two values of f1; the leftmost of equals."""
        first = max(int(np.searchsorted(self.held, left, side="right")) - 1, 0)
        widths = self.widths[first : np.searchsorted(self.held, right, side="left")]
        return self.gap(first + int(widths.argmax())) if len(widths) else None

    def around(self, f1: float) -> Gap | None:
        """The gap that holds this value, or starts at it."""
        return self.widest(f1, np.nextafter(f1, np.inf))

    def width(self, left: float = -np.inf, right: float = np.inf) -> float:
        """That of `widest`, or 0."""
        gap = self.widest(left, right)
        return gap.width if gap else 0

    def along(self, objective: int) -> tuple[Numbers, Numbers]:
        """`held` and `others`. Only with more than two objectives can one choose."""
        return self.held, self.others

    def at(self, gap: Gap) -> Gap | None:
        """The gap here that stands where one of another population does."""
        return self.around(gap.middle)

    def across(self, gap: Gap | None) -> float:
        """The widest of those here that cover another population's gap; or else of all."""
        return self.width(gap.left, gap.right) if gap else self.width()

    def is_narrower(self, own: Gap, other: Gap) -> bool:
        """Widths will not do, because their scale changes with the population."""
        return bool(own.right - own.left < other.right - other.left)

    def are_within(self, points: Numbers, gap: Gap) -> Flags:
        flags: Flags = (points[:, 0] > gap.left) & (points[:, 0] < gap.right)
        return flags

    def wider_than(self, limit: float | None) -> list[Gap]:
        places = [] if limit is None else np.flatnonzero(self.widths > limit).tolist()
        return [self.gap(place) for place in places]

    def gap(self, index: int) -> Gap:
        return Gap(self.held[index].item(), self.held[index + 1].item(), self.widths[index].item())
