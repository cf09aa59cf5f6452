"""The generations in which a run is measured."""

from typing import NamedTuple


class Window(NamedTuple):
    """Its assessment says whether they count from the start, or from the extremes."""

    first: int
    last: int

    @property
    def generations(self) -> range:
        return range(self.first, self.last + 1)

    def spaced(self, steps: int) -> set[int]:
        """Return its first generation, its last, and evenly spaced ones in between."""
        return {self.first + (self.last - self.first) * step // steps for step in range(steps + 1)}
