"""The outcomes of one setting's runs, pooled. The order in which they arrive never matters."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean, median_low

import numpy as np

from sim.arrays import Floats
from sim.experiments.outcome import LowMedianHigh, Outcome
from sim.fronts.base import Point
from sim.indicators.table import is_larger_better
from sim.spec import RunSpec
from sim.statistics import quartiles


@dataclass
class WindowResults:
    # Of the widest gap.
    pooled: Counter[float] = field(default_factory=Counter)
    run_medians: list[float] = field(default_factory=list)
    # These go by the index of the run.
    series: dict[int, list[LowMedianHigh]] = field(default_factory=dict)
    run_means: dict[int, float] = field(default_factory=dict)
    readings: dict[int, dict[str, float]] = field(default_factory=dict)
    # With every objective minimised.
    fronts: dict[int, Floats] = field(default_factory=dict)
    # The runs that end it without a feasible individual.
    without_front: set[int] = field(default_factory=set)

    def add_gaps(self, index: int, tally: Counter[float], series: list[LowMedianHigh]) -> None:
        if series:
            self.series[index] = series
        # A widest gap of 0 means that the front had fewer than two points, and so no gap at all.
        gaps = Counter({width: count for width, count in tally.items() if width > 0})
        if gaps:
            self.pooled += gaps
            self.run_medians.append(quartiles(gaps)[1])
            # An exact sum, because a tally that was stored comes back in another order.
            self.run_means[index] = fmean(gaps.keys(), gaps.values())


@dataclass
class CellResults:
    spec: RunSpec
    reference: Point | None
    windows: list[WindowResults]
    # The indices of its runs that have finished.
    indices: set[int] = field(default_factory=set)
    times_above_bound: int = 0
    failed_evaluations: int = 0
    is_hypervolume_approximate: bool = False
    # By the index of the run, and then by generation.
    volumes: dict[int, dict[int, float]] = field(default_factory=dict)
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
        for window, feasible in zip(self.windows, outcome.feasible, strict=False):
            if feasible == 0:
                window.without_front.add(index)
        signs = self.spec.problem.signs
        for window, points in zip(self.windows, outcome.fronts, strict=False):
            window.fronts[index] = np.reshape(points, (-1, len(signs))) * -signs
        self.is_hypervolume_approximate |= outcome.is_hypervolume_approximate
        self.volumes[index] = outcome.volumes
        if outcome.evaluations_to_bound is not None:
            self.to_bound.append(outcome.evaluations_to_bound)
        if outcome.evaluations_to_extremes is not None:
            self.to_extremes.append(outcome.evaluations_to_extremes)
            for number, window in enumerate(self.windows):
                window.add_gaps(index, outcome.tallies[number], outcome.series[number])

    def values(self, window: int, indicator: str, runs: Sequence[int]) -> list[float] | None:
        """Return each run's value at the window's end, or None if a run lacks it."""
        readings = [self.windows[window].readings.get(run, {}) for run in runs]
        if any(indicator not in each for each in readings):
            return None
        values = [each[indicator] for each in readings]
        # Version 0.3 stored none where the exact one was slow.
        return None if indicator == "hypervolume" and math.inf in values else values

    def typical(
        self, window: int, indicator: str, runs: Sequence[int] | None = None
    ) -> float | None:
        values = self.values(window, indicator, sorted(self.indices) if runs is None else runs)
        return median_low(values) if values else None

    def scores(self, window: int, measure: str, runs: Sequence[int]) -> list[float] | None:
        """Return what runs are ranked by: the mean widest gap, or an indicator's value.

        A run that has no front, or never found the extremes, scores infinitely badly.
        """
        results = self.windows[window]
        if measure == self.spec.assessment.gap_name:
            values = [results.run_means.get(run, math.inf) for run in runs]
        elif (found := self.values(window, measure, runs)) is not None:
            values = found
        else:
            return None
        worst = -math.inf if is_larger_better(measure) else math.inf
        return [
            worst if run in results.without_front else value
            for run, value in zip(runs, values, strict=True)
        ]
