"""The outcomes of one setting's runs, pooled. The order in which they arrive never matters."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean, median_low
from typing import TYPE_CHECKING

from sim.assessment.outcome import Outcome, Spread
from sim.fronts.base import Point
from sim.statistics import quartiles

if TYPE_CHECKING:
    from sim.spec import RunSpec


@dataclass
class WindowResults:
    # Of the widest gap.
    pooled: Counter[float] = field(default_factory=Counter)
    run_medians: list[float] = field(default_factory=list)
    series: list[list[Spread]] = field(default_factory=list)
    # By the index of the run.
    run_means: dict[int, float] = field(default_factory=dict)
    readings: dict[int, dict[str, float]] = field(default_factory=dict)


@dataclass
class CellResults:
    spec: "RunSpec"
    reference: Point | None
    windows: list[WindowResults]
    # The indices of its runs that have finished.
    indices: set[int] = field(default_factory=set)
    times_above_bound: int = 0
    failed_evaluations: int = 0
    # The evaluations of the runs that got there.
    to_extremes: list[int] = field(default_factory=list)
    to_bound: list[int] = field(default_factory=list)

    @property
    def runs(self) -> int:
        return len(self.indices)

    @property
    def missing_indicators(self) -> list[str]:
        """Those that a run was stored without. One that never spread has none to miss."""
        window = self.windows[0]
        readings = [window.readings.get(run, {}) for run in window.run_means]
        names = self.spec.assessment.swept_indicators
        return [name for name in names if any(name not in each for each in readings)]

    def add(self, index: int, outcome: Outcome) -> None:
        self.indices.add(index)
        self.times_above_bound += outcome.times_above_bound
        self.failed_evaluations += outcome.failed
        for window, readings in zip(self.windows, outcome.readings, strict=False):
            window.readings[index] = readings
        if outcome.evaluations_to_bound is not None:
            self.to_bound.append(outcome.evaluations_to_bound)
        if outcome.evaluations_to_extremes is None:
            return
        self.to_extremes.append(outcome.evaluations_to_extremes)
        for window, tally, series in zip(
            self.windows, outcome.tallies, outcome.series, strict=True
        ):
            window.pooled += tally
            window.run_medians.append(quartiles(tally)[1])
            # An exact sum, because a tally that was stored comes back in another order.
            window.run_means[index] = fmean(tally.keys(), tally.values())
            if series:
                window.series.append(series)

    def scores(
        self, window: int, measure: str, runs: Sequence[int] | None = None
    ) -> list[float] | None:
        """Return each run's mean widest gap, or an indicator's value at the window's end.

        A run that never found the extremes has an infinite gap. The result is None if a run lacks
        the indicator.
        """
        results = self.windows[window]
        runs = sorted(self.indices) if runs is None else runs
        if measure == self.spec.assessment.gap_name:
            return [results.run_means.get(run, math.inf) for run in runs]
        readings = [results.readings.get(run, {}) for run in runs]
        if any(measure not in each for each in readings):
            return None
        values = [each[measure] for each in readings]
        was_too_slow = measure == "hypervolume" and math.inf in values
        return None if was_too_slow else values

    def typical(self, window: int, measure: str, runs: Sequence[int] | None = None) -> float | None:
        scores = self.scores(window, measure, runs)
        return median_low(scores) if scores else None
