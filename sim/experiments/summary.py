"""Pooling outcomes into rows. The order in which they arrive never matters."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from statistics import fmean, linear_regression, median_low
from typing import Any

from sim.engine.guarantee import keeps_bound
from sim.experiments.outcome import Failure, Outcome, Spread
from sim.experiments.plans import PAPER_WINDOWS, Job, Plan, cell_fields
from sim.measures import theory
from sim.measures.indicators import quartiles
from sim.problems.landscape import EVENNESS, Point
from sim.settings import Settings

Row = dict[str, Any]
HOPELESS_SEEDS = 5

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


def median_interval(values: Sequence[float]) -> list[float] | None:
    """At least 95% confidence for the median, from order statistics; None below six values.

    >>> median_interval(range(1, 21))
    [6, 15]
    """
    count = len(values)
    outside = 0
    tail = 0.0
    while True:
        log_ways = (
            math.lgamma(count + 1) - math.lgamma(outside + 1) - math.lgamma(count - outside + 1)
        )
        tail += math.exp(log_ways - count * math.log(2))
        if tail > 0.025:
            break
        outside += 1
    return [sorted(values)[outside - 1], sorted(values)[-outside]] if outside else None


def _censored_median(reached: list[int], runs: int) -> int | None:
    """The median over all runs, where those that never got there count as slowest."""
    return sorted(reached)[(runs - 1) // 2] if 0 <= (runs - 1) // 2 < len(reached) else None


@dataclass
class WindowResults:
    pooled: Counter[float] = field(default_factory=Counter)
    run_medians: list[float] = field(default_factory=list)
    # By the index of the run.
    run_means: dict[int, float] = field(default_factory=dict)
    series: list[list[Spread]] = field(default_factory=list)
    readings: dict[int, dict[str, float]] = field(default_factory=dict)


@dataclass
class CellResults:
    windows: list[WindowResults]
    # The indices of its runs that have finished.
    indices: set[int] = field(default_factory=set)
    times_above_bound: int = 0
    failed: int = 0
    to_extremes: list[int] = field(default_factory=list)
    to_bound: list[int] = field(default_factory=list)

    @property
    def runs(self) -> int:
        return len(self.indices)


class Summary:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.evaluations = 0
        self.failures: dict[Job, Failure] = {}
        self.cells = {c: CellResults([WindowResults() for _ in plan.windows]) for c in plan.cells}

    def add(self, job: Job, outcome: Outcome | Failure) -> None:
        if isinstance(outcome, Failure):
            self.failures[job] = outcome
            return
        cell = self.cells[job.cell]
        self.evaluations += outcome.evaluations
        cell.indices.add(job.index)
        cell.times_above_bound += outcome.times_above_bound
        cell.failed += outcome.failed
        for window, readings in zip(cell.windows, outcome.readings, strict=False):
            window.readings[job.index] = readings
        if outcome.evaluations_to_bound is not None:
            cell.to_bound.append(outcome.evaluations_to_bound)
        if outcome.evaluations_to_extremes is None:
            return
        cell.to_extremes.append(outcome.evaluations_to_extremes)
        for window, tally, series in zip(
            cell.windows, outcome.tallies, outcome.series, strict=True
        ):
            window.pooled += tally
            window.run_medians.append(quartiles(tally)[1])
            # An exact sum, because a tally that was stored comes back in another order.
            window.run_means[job.index] = fmean(tally.keys(), tally.values())
            if series:
                window.series.append(series)

    @property
    def finished(self) -> int:
        return sum(cell.runs for cell in self.cells.values())

    @property
    def runs_without_extremes(self) -> int:
        return sum(cell.runs - len(cell.to_extremes) for cell in self.cells.values())

    @property
    def lacks_evenness(self) -> bool:
        """Whether any run was stored before it was measured."""
        real = (results for cell, results in self.cells.items() if not cell.landscape.is_whole)
        windows = (window for results in real for window in results.windows)
        return any(EVENNESS.keys() - each for w in windows for each in w.readings.values())

    @property
    def is_complete(self) -> bool:
        """Whether every run has either finished or failed."""
        return self.finished + len(self.failures) == len(self.plan)

    @property
    def is_hopeless(self) -> bool:
        """Whether so many runs have failed, and none finished, that the rest need not be tried."""
        enough = min(HOPELESS_SEEDS, self.plan.runs) * len(self.cells)
        return self.finished == 0 and len(self.failures) >= enough

    def shared_runs(self, cells: Sequence[Settings]) -> list[int]:
        """Return the indices of the runs that all these settings have finished."""
        return sorted(set.intersection(*(self.cells[cell].indices for cell in cells)))

    def scores(
        self, cell: Settings, window: int, measure: str, runs: Sequence[int] | None = None
    ) -> list[float] | None:
        """Of each run in turn: its mean widest gap, or another measure at the window's end.

        A run that never found the extremes has an infinite gap. None if a run lacks the measure.
        """
        results = self.cells[cell].windows[window]
        runs = self.shared_runs([cell]) if runs is None else runs
        if measure == cell.landscape.gap_name:
            return [results.run_means.get(run, math.inf) for run in runs]
        values = [results.readings.get(run, {}).get(measure) for run in runs]
        known = [value for value in values if value is not None]
        is_too_slow = measure == "hypervolume" and math.inf in known
        return known if len(known) == len(values) and not is_too_slow else None

    def typical(self, cell: Settings, window: int, measure: str) -> float | None:
        scores = self.scores(cell, window, measure)
        return median_low(scores) if scores else None

    def reference_of(self, cell: Settings) -> Point:
        reference = self.plan.references.get(cell.problem, cell.landscape.reference)
        assert reference
        return reference

    def groups(self) -> list[tuple[list[Settings], int]]:
        """The settings that can be compared, because they share a problem, with each window."""
        by_problem: dict[object, list[Settings]] = {}
        for cell in self.cells:
            by_problem.setdefault(cell.landscape, []).append(cell)
        return list(product(by_problem.values(), range(len(self.plan.windows))))

    def rows(self) -> list[Row]:
        windows = range(len(self.plan.windows))
        return [
            self._row(cell, window) | {"offspring": int(cell.offspring)}
            for cell in self.cells
            for window in windows
        ]

    def _row(self, settings: Settings, index: int) -> Row:
        cell = self.cells[settings]
        window = self.cells[settings].windows[index]
        row = {**cell_fields(settings), "window": list(self.plan.windows[index])}
        row.pop("offspring", None)
        row["quartiles"] = list(quartiles(window.pooled)) if window.pooled else None
        if self.plan.name == "paper":
            in_paper = PAPER_TABLE[settings.population, settings.variant]
            row["paper"] = list(in_paper[PAPER_WINDOWS.index(self.plan.windows[index])])
        medians = window.run_medians
        means = list(window.run_means.values())
        row |= {
            "median": median_low(medians) if medians else None,
            "median_ci": median_interval(medians),
            "mean": median_low(means) if means else None,
            "mean_ci": median_interval(means),
        }
        if not (settings.landscape.is_whole and settings.bits):
            names = dict.fromkeys(name for each in self.cells for name in each.landscape.measures)
            typical = {name: self.typical(settings, index, name) for name in names}
            # These come last, so that the columns before them keep their places.
            evenness = {name: typical.pop(name) for name in EVENNESS}
            row |= typical
            blanks = dict.fromkeys(name for each in self.cells for name in each.operators)
            row |= {name: row.pop(name, None) for name in blanks}
            return row | {
                "reference": self.reference_of(settings),
                "failed": cell.failed,
                "runs": cell.runs,
                **{name: None if value == math.inf else value for name, value in evenness.items()},
            }
        return row | {
            "best": theory.best_mei(settings.bits, settings.population),
            "bound": theory.bound(settings.bits, settings.population),
            "guarantee_broken": cell.times_above_bound if keeps_bound(settings) else None,
            "times_above_bound": cell.times_above_bound,
            "runs": cell.runs,
            "runs_without_extremes": cell.runs - len(cell.to_extremes),
            "runs_without_bound": cell.runs - len(cell.to_bound),
            "evaluations_to_extremes": _censored_median(cell.to_extremes, cell.runs),
            "evaluations_to_bound": _censored_median(cell.to_bound, cell.runs),
            "covered": self._covered(cell, window),
        }

    @staticmethod
    def _covered(cell: CellResults, window: WindowResults) -> float | None:
        """Over the runs that found the extremes, unless one was stored without it."""
        counts = [each["covered"] for each in window.readings.values() if "covered" in each]
        return median_low(counts) if counts and len(counts) == len(cell.to_extremes) else None

    def growth(self, variant: str) -> Row | None:
        """The least-squares rise of the runs' mean MEI for each doubling of n."""
        points = sorted(
            (math.log2(settings.landscape.variables), mean)
            for settings, cell in self.cells.items()
            if settings.variant == variant
            for mean in cell.windows[0].run_means.values()
        )
        if len(points) < 3 or points[0][0] == points[-1][0]:
            return None
        doublings, means = zip(*points, strict=True)
        slope, intercept = linear_regression(doublings, means)
        residual = sum((y - slope * x - intercept) ** 2 for x, y in points) / (len(points) - 2)
        centre = fmean(doublings)
        error = math.sqrt(residual / sum((x - centre) ** 2 for x in doublings))
        return {"per_doubling": slope, "standard_error": error, "intercept": intercept}
