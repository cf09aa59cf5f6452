"""The gaps of a front of three or more objectives: the edges of its minimum spanning tree."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.fronts.coverage import Coverage, Gap
from sim.fronts.evenness import spanning_tree


@dataclass(frozen=True, eq=False, kw_only=True)
class TreeCoverage(Coverage):
    """Its gaps stand in order of size, the narrowest first."""

    front: Floats
    dominated: Floats
    ranges: Floats
    # Each gap's two rows of `front`, of which the second is nearer to the tree's root.
    edges: Integers

    @classmethod
    def of(cls, front: Floats, ends: Floats, dominated: Floats) -> "TreeCoverage":
        """Measure distinct non-dominated points, in units of the range of `ends`."""
        ranges = np.ptp(ends, axis=0) if len(ends) else np.ones(front.shape[1])
        ranges = np.where(ranges > 0, ranges, np.inf)
        lengths = np.zeros(0)
        parents: Integers = np.zeros(0, int)
        if len(front):
            lengths, parents = spanning_tree((front - front[0]) / ranges)
        order = np.argsort(lengths, kind="stable")
        return cls(
            held=front[:, 0],
            widths=lengths[order],
            others=dominated[:, 0],
            steps=lengths[order],
            front=front,
            dominated=dominated,
            ranges=ranges,
            edges=np.column_stack([order, parents[order]]),
        )

    def along(self, objective: int) -> tuple[Numbers, Numbers]:
        return self.front[:, objective], self.dominated[:, objective]

    def gap(self, index: int) -> Gap:
        left, right = sorted(map(tuple, self.front[self.edges[index]].tolist()))
        return Gap(left, right, self.widths[index].item())

    def widest(self, left: float = -np.inf, right: float = np.inf) -> Gap | None:
        return self.gap(-1) if len(self.widths) else None

    def _widest_first(self) -> list[int]:
        return list(reversed(range(len(self.widths))))

    def at(self, gap: Gap) -> Gap | None:
        """Return the widest edge on the way between the points that are nearest to its two ends."""
        if len(self.widths) == 0:
            return None
        left = self._edges_to_root(self._nearest_row(gap.left))
        right = self._edges_to_root(self._nearest_row(gap.right))
        return self.gap(max(left ^ right)) if left != right else None

    def across(self, gap: Gap | None) -> float:
        found = self.at(gap) if gap else self.widest()
        return found.width if found else 0

    def is_narrower(self, gap: Gap, other: Gap) -> bool:
        return self._length(gap) < self._length(other)

    def are_within(self, points: Numbers, gap: Gap) -> Flags:
        """Return which points would bridge a gap: those nearer to both its ends than they are."""
        to_farther_end = np.maximum(
            self._distances(points, gap.left), self._distances(points, gap.right)
        )
        flags: Flags = to_farther_end < self._length(gap)
        return flags

    def _length(self, gap: Gap) -> float:
        return float(self._distances(np.array([gap.left]), gap.right)[0])

    def _nearest_row(self, point: tuple[float, ...]) -> int:
        return int(self._distances(self.front, point).argmin())

    def _distances(self, points: Numbers, point: tuple[float, ...]) -> Floats:
        distances: Floats = np.linalg.norm((points - point) / self.ranges, axis=1)
        return distances

    def _edges_to_root(self, row: int) -> set[int]:
        edge_of = np.argsort(self.edges[:, 0])
        found = set()
        while row < len(edge_of):
            found.add(edge := int(edge_of[row]))
            row = int(self.edges[edge, 1])
        return found
