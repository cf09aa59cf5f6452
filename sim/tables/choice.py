"""Which of a table's rows may stay at all, and which do."""

from collections.abc import Sequence

import numpy as np

from sim.arrays import Integers
from sim.errors import InputError
from sim.selection.trace import Trace
from sim.tables.directions import doubt_about_directions
from sim.tables.sums import check_for_a_sum
from sim.tables.table import Table
from sim.tables.thinning import Thinning


class Choice:
    """The choice among a table's rows. Only the feasible ones face the selection."""

    def __init__(
        self, table: Table, seed: int, reference: Sequence[float] | None, only_front: bool
    ) -> None:
        self.table = table
        self._only_front = only_front
        self.feasible = np.flatnonzero(table.violations == 0)
        if len(self.feasible) == 0:
            names = ", ".join(table.columns.name(limit.column) for limit in table.roles.constraints)
            raise InputError(
                f"{table.source.name}: by {names}, none of its {len(table.points):,} rows is "
                "feasible; --constraints none thins them all the same"
            )
        if reference is not None and len(reference) != len(table.names):
            raise InputError(f"--reference needs a number for each of {', '.join(table.names)}")
        points = table.points
        if len(self.feasible) < len(points):
            points = points[self.feasible]
        reference_point = None if reference is None else np.array(reference)
        self.thinning = Thinning(points, table.roles.maximised, seed, reference_point)
        self.non_dominated = int((self.thinning.row_ranks == 0).sum())
        self.doubt = doubt_about_directions(table, self.thinning)
        # A flat front with a wrong direction looks like a sum too.
        if table.roles.are_objectives_assumed and not self.doubt:
            check_for_a_sum(table)

    @property
    def most(self) -> int:
        """The largest number of rows that can be kept."""
        return self.non_dominated if self._only_front else len(self.feasible)

    def trace(self, keep: int, rule: str) -> Trace:
        if self._only_front:
            distinct_non_dominated = int((self.thinning.ranks == 0).sum())
            keep = min(keep, distinct_non_dominated)
        return self.thinning.trace(keep, rule)

    def kept_rows(self, keep: int, trace: Trace, fill: bool = False) -> Integers:
        """Return the rows that stay. With `fill`, the least violating make up what is missing."""
        kept_among_feasible = self.thinning.kept_rows(min(keep, self.most), trace)
        rows = self.feasible[kept_among_feasible]
        if fill:
            by_violation = np.argsort(self.table.violations, kind="stable")
            least_violating = by_violation[len(self.feasible) : keep]
            rows = np.concatenate([rows, least_violating])
        return np.sort(rows)
