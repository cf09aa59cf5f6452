"""Fronts of which every point is known, so that a population can hold them all."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from sim.arrays import Floats, Numbers
from sim.fronts.base import Span
from sim.fronts.real import RealFront

# Points are the same if they agree to about this share of each objective's size. A power of two
# keeps whole numbers and their halves away from the borders of rounding.
RESOLUTION = 2.0**-30


class FiniteFront(RealFront):
    @property
    def size(self) -> int:
        return len(self.known_points)

    def missing(self, points: Numbers) -> Numbers:
        held = set(self._keys_of(points))
        is_missing = [key not in held for key in self._keys]
        missing: Numbers = self.known_points[is_missing]
        return missing

    @cached_property
    def _keys(self) -> list[bytes]:
        return self._keys_of(self.known_points)

    @cached_property
    def _steps(self) -> Floats:
        _, exponents = np.frexp(np.ptp(self.known_points, axis=0))
        steps: Floats = np.ldexp(RESOLUTION, exponents)
        return steps

    def _keys_of(self, points: Numbers) -> list[bytes]:
        # Adding 0 turns −0 into 0.
        rounded = np.ascontiguousarray(np.round(points / self._steps) + 0.0)
        keys: list[bytes] = rounded.view(f"V{8 * points.shape[1]}").ravel().tolist()
        return keys


class LatticeFront(FiniteFront):
    """Its objectives are maximised, and are whole numbers from 0 to `highest`."""

    def __init__(self, objectives: int, highest: int, points: Callable[[], Floats]) -> None:
        """`points` lists the front by rising f1."""
        super().__init__([True] * objectives)
        self._highest = highest
        self._list_points = points

    @cached_property
    def known_points(self) -> Floats:
        return self._list_points()

    def spans(self, points: Numbers) -> tuple[Span, ...]:
        return (Span(0, self._highest, whole=True),) * len(self.signs)


def front_from_points(maximised: Sequence[bool], points: Floats | None, on_bits: bool) -> RealFront:
    """Return a user's front. On bits or with whole numbers it is all of it, and else a sample."""
    front = RealFront(maximised, points)
    known = front.known_points
    if front.is_known and (on_bits or np.array_equal(known, known.round())):
        return FiniteFront(maximised, known)
    return front
