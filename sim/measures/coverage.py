"""Where along f1 a population stands, and where it leaves gaps."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sim.arrays import Numbers


class Gap(NamedTuple):
    """The f1 of two neighbours on the front, and the problem's measure of the room between."""

    left: float
    right: float
    width: float

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


@dataclass(frozen=True, eq=False)
class Coverage:
    # The distinct f1 values on the front, rising, and the width of the gap after each but the last.
    held: Numbers
    widths: Numbers
    # The f1 values off the front.
    others: Numbers

    def widest(self, left: float = -np.inf, right: float = np.inf) -> Gap | None:
        """The widest gap that reaches between two values of f1; the leftmost of equals."""
        first = max(int(np.searchsorted(self.held, left, side="right")) - 1, 0)
        widths = self.widths[first : np.searchsorted(self.held, right, side="left")]
        return self._gap(first + int(widths.argmax())) if len(widths) else None

    def around(self, f1: float) -> Gap | None:
        """The gap that holds this value, or starts at it."""
        return self.widest(f1, np.nextafter(f1, np.inf))

    def width(self, left: float = -np.inf, right: float = np.inf) -> float:
        """That of `widest`, or 0."""
        gap = self.widest(left, right)
        return gap.width if gap else 0

    def wider_than(self, limit: float | None) -> list[Gap]:
        places = [] if limit is None else np.flatnonzero(self.widths > limit).tolist()
        return [self._gap(place) for place in places]

    def _gap(self, index: int) -> Gap:
        return Gap(self.held[index].item(), self.held[index + 1].item(), self.widths[index].item())
