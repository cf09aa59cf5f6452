"""The gaps of a front of three or more objectives: the edges of its minimum spanning tree."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.measures.coverage import Coverage, Gap
from sim.measures.evenness import spanning_tree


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
        """Of distinct non-dominated points, in units of the range of `ends`."""
        ranges = np.ptp(ends, axis=0) if len(ends) else np.ones(front.shape[1])
        ranges = np.where(ranges > 0, ranges, np.inf)
        lengths, parents = (
            spanning_tree((front - front[0]) / ranges)
            if len(front)
            else (front[:, 0], np.zeros(0, int))
        )
        order = np.argsort(lengths, kind="stable")
        widths = lengths[order]
        edges = np.column_stack([order, parents[order]])
        tree = {"front": front, "dominated": dominated, "ranges": ranges}
        return cls(front[:, 0], widths, dominated[:, 0], widths, edges=edges, **tree)

    def along(self, objective: int) -> tuple[Numbers, Numbers]:
        return self.front[:, objective], self.dominated[:, objective]

    def gap(self, index: int) -> Gap:
        left, right = sorted(map(tuple, self.front[self.edges[index]].tolist()))
        return Gap(left, right, self.widths[index].item())

    def widest(self, left: float = -np.inf, right: float = np.inf) -> Gap | None:
        return self.gap(-1) if len(self.widths) else None

    def at(self, gap: Gap) -> Gap | None:
        """The widest edge on the way between the points that are nearest to its two ends."""
        if len(self.widths) == 0:
            return None
        one, other = (
            self._edges_to_root(int(self._distances(self.front, end).argmin())) for end in gap[:2]
        )
        return self.gap(max(one ^ other)) if one != other else None

    def across(self, gap: Gap | None) -> float:
        found = self.at(gap) if gap else self.widest()
        return found.width if found else 0

    def is_narrower(self, own: Gap, other: Gap) -> bool:
        one, two = (self._distances(np.array([gap.left]), gap.right)[0] for gap in (own, other))
        return bool(one < two)

    def are_within(self, points: Numbers, gap: Gap) -> Flags:
        """Nearer to both ends than those are to each other, so that they would bridge it."""
        length = self._distances(np.array([gap.left]), gap.right)[0]
        flags: Flags = np.maximum(*(self._distances(points, end) for end in gap[:2])) < length
        return flags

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
