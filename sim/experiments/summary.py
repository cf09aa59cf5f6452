"""An experiment's outcomes, pooled into rows."""

import math
from itertools import product
from statistics import fmean, linear_regression, median_low
from typing import NamedTuple

from sim.assessment.window import Window
from sim.experiments.columns import Row, deviation_fields, measured_fields
from sim.experiments.outcome import Outcome
from sim.experiments.plans import PAPER_WINDOWS, Job, Plan, cell_fields, paper_cells
from sim.experiments.progress import Progress
from sim.experiments.results import CellResults, WindowResults
from sim.indicators.table import in_order_of_release, with_later_fields
from sim.spec import RunSpec, parameter_fields
from sim.statistics import median_interval, quartiles

# Table 1 of Zheng and Doerr: the MEI's quartiles in the two windows, by N and variant.
PAPER_TABLE = {
    (301, "classic"): ((7, 8, 9), (7, 8, 9)),
    (301, "current"): ((3, 3, 3), (3, 3, 3)),
    (301, "steady"): ((3, 3, 3), (3, 3, 3)),
    (151, "classic"): ((14, 15, 17), (14, 15, 17)),
    (151, "current"): ((5, 5, 6), (5, 5, 6)),
    (151, "steady"): ((5, 5, 5), (5, 5, 5)),
    (76, "classic"): ((23, 26, 29), (24, 27, 30)),
    (76, "current"): ((11, 12, 12), (11, 12, 12)),
    (76, "steady"): ((11, 12, 12), (11, 11, 11)),
}


def quartiles_in_paper(cell: RunSpec, window: Window) -> tuple[int, int, int] | None:
    """Return None unless the paper has measured this very setting, in this window."""
    if window not in PAPER_WINDOWS or cell not in paper_cells():
        return None
    return PAPER_TABLE[cell.population, cell.variant.name][PAPER_WINDOWS.index(window)]


class Group(NamedTuple):
    """The settings that can be compared, because they share a problem, in one window."""

    cells: list[RunSpec]
    window: int


class Growth(NamedTuple):
    """The least-squares rise of the runs' mean MEI for each doubling of n."""

    per_doubling: float
    standard_error: float
    intercept: float


class Summary(Progress):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.cells = {
            cell: CellResults(
                cell, plan.reference_of(cell), [WindowResults() for _ in plan.windows]
            )
            for cell in plan.cells
        }

    def pool(self, job: Job, outcome: Outcome) -> None:
        self.cells[job.cell].add(job.index, outcome)

    @property
    def runs_without_extremes(self) -> int:
        return sum(results.runs - len(results.to_extremes) for results in self.cells.values())

    @property
    def runs_without_front(self) -> int:
        """Those that end some window without a feasible individual."""
        return sum(
            len(set().union(*(window.without_front for window in results.windows)))
            for results in self.cells.values()
        )

    @property
    def missing_indicators(self) -> list[str]:
        """Those that some runs lack, because they were stored before these were measured."""
        names = (name for results in self.cells.values() for name in results.missing_indicators)
        return list(dict.fromkeys(names))

    def groups(self) -> list[Group]:
        windows = range(len(self.plan.windows))
        return [Group(cells, window) for cells, window in product(self.cells_by_problem(), windows)]

    def rows(self) -> list[Row]:
        windows = range(len(self.plan.windows))
        return [self._row(cell, window) for cell, window in product(self.cells, windows)]

    def _row(self, cell: RunSpec, window: int) -> Row:
        results = self.cells[cell]
        gaps = results.windows[window]
        row = cell_fields(cell)
        # The parameters come where the assessment puts them, or else last.
        for name in cell.named_parameters():
            del row[name]
        row["window"] = list(self.plan.windows[window])
        row["quartiles"] = list(quartiles(gaps.pooled)) if gaps.pooled else None
        if self.plan.name == "paper":
            row["paper"] = list(quartiles_in_paper(cell, self.plan.windows[window]) or ())
        for name, values in (("median", gaps.run_medians), ("mean", [*gaps.run_means.values()])):
            row[name] = median_low(values) if values else None
            row[f"{name}_ci"] = median_interval(values)
        row |= measured_fields(results, window, self.plan.cells)
        row["offspring"] = cell.offspring
        row = in_order_of_release(row) | parameter_fields(cell, self.plan.cells)
        return with_later_fields(row, deviation_fields(results, window, self.plan.cells))

    def growth(self, variant: str) -> Growth | None:
        points = sorted(
            (math.log2(cell.problem.variables), mean)
            for cell, results in self.cells.items()
            if cell.variant.name == variant
            for mean in results.windows[0].run_means.values()
        )
        if len(points) < 3 or len({doubling for doubling, _ in points}) < 2:
            return None
        doublings, means = zip(*points, strict=True)
        slope, intercept = linear_regression(doublings, means)
        residual = sum((y - slope * x - intercept) ** 2 for x, y in points) / (len(points) - 2)
        centre = fmean(doublings)
        error = math.sqrt(residual / sum((x - centre) ** 2 for x in doublings))
        return Growth(slope, error, intercept)
