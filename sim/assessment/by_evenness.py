"""Judging any front by how evenly it is covered, unless another measure objects."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.base import (
    Assessment,
    Evidence,
    Row,
    Stage,
    readings_for_row,
    standing_apart,
    variant_groups,
)
from sim.assessment.outcome import Observation, Outcome, Spread, Window
from sim.assessment.results import CellResults
from sim.indicators.table import INDICATORS
from sim.problems.spec import ProblemSpec

if TYPE_CHECKING:
    from sim.engine.run import Run
    from sim.engine.snapshot import Measures
    from sim.spec import RunSpec

MAX_DEFAULT_WINDOW = 100


class ByEvenness(Assessment):
    gap_name = "gap"
    judged_by = ("unevenness", "gap", "hypervolume")
    waits_for_extremes = False
    format_version = 2

    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        return Stage(gaps_count=not (ranks.any() or violations.any()))

    def run_fields(self, measures: "Measures") -> Row:
        return {
            "gap": measures.mei,
            **readings_for_row(measures),
            "dominated": measures.off_front - measures.infeasible,
            "infeasible": measures.infeasible,
            "failed": measures.failed,
        }

    def main_run_fields(self, problem: ProblemSpec) -> list[str]:
        fields = ["gap", *self.indicator_names]
        if problem.climbs:
            fields.append("dominated")
        if problem.is_users:
            fields += ["infeasible", "failed"]
        return fields

    def lanes_behind(self, lanes: Sequence[Evidence]) -> list[int]:
        unevenness = np.array([lane.recent["unevenness"] for lane in lanes])
        behind = standing_apart(unevenness, variant_groups(lanes))
        if not behind and lanes[0].spec.problem.has_many_objectives:
            # Here the usual case is that one lane is far ahead of all others.
            is_most_even = np.arange(len(lanes)) == np.median(unevenness, axis=1).argmin()
            behind = standing_apart(unevenness, is_most_even)

        populations = np.array([lane.spec.population for lane in lanes])
        gaps = np.array([lane.typical_gap for lane in lanes])
        breaks = np.median([lane.recent["breaks"] for lane in lanes], axis=1)
        for index in behind:
            # With more individuals a lane can be less even, and still leave the narrower gaps.
            if ((populations < populations[index]) & (gaps > gaps[index])).any():
                return []
            # A hole that is a break in all the others may fall just short of one here.
            if breaks[index] < np.delete(breaks, behind).min():
                return []
        return behind

    def default_window(self, spec: "RunSpec") -> Window:
        """Return the last 100 generations, or the second half of a shorter run.

        On ZDT it ends after the 25,000 evaluations of Deb et al.
        """
        last = spec.last_generation or round(spec.problem.default_generations) - 1
        first = last - min(MAX_DEFAULT_WINDOW - 1, last // 2)
        return Window(max(first, 1), last)

    @property
    def swept_indicators(self) -> list[str]:
        return list(self.indicator_names)

    def measure(self, run: "Run", observation: Observation, check: Callable[[], object]) -> Outcome:
        """Run through the windows, which count from the first population."""
        population = run.engine.spec.population
        windows = observation.windows
        ends = {window.last for window in windows}
        gap_at = {}
        spread_at = {}
        readings_at = {}
        for generation in heapq.merge(*(window.generations for window in windows)):
            run.engine.advance_in_slices(generation * population, check)
            coverage = run.coverage()
            # Four digits keep a tally short.
            gap_at[generation] = float(f"{coverage.width():.4g}")
            if observation.with_series:
                value = coverage.evenness.unevenness
                value = math.inf if math.isnan(value) else value
                spread_at[generation] = Spread(value, value, value)
            if generation in ends:
                readings_at[generation] = self.readings_of(run)
        return Outcome(
            evaluations=run.evaluations,
            evaluations_to_extremes=population,
            tallies=tuple(Counter(gap_at[g] for g in window.generations) for window in windows),
            series=tuple(
                [spread_at[g] for g in window.generations if g in spread_at] for window in windows
            ),
            readings=tuple(readings_at[window.last] for window in windows),
            failed=run.failed,
        )

    def sweep_fields(self, results: CellResults, window: int, cells: Sequence["RunSpec"]) -> Row:
        fields: Row = {}
        for name in _indicators_of(cells):
            value = results.typical(window, name)
            is_empty = value == math.inf and INDICATORS[name].is_later
            fields[name] = None if is_empty else value
        # Every row has these, also that of a problem on bits beside one on reals.
        operators = results.spec.algorithm.operator_values
        for cell in cells:
            fields |= {name: operators.get(name) for name in cell.algorithm.operator_values}
        return fields | {
            "reference": results.reference,
            "failed": results.failed_evaluations,
            "runs": results.runs,
        }

    def main_sweep_fields(self, cells: Sequence["RunSpec"]) -> list[str]:
        fields = [*_indicators_of(cells), "reference"]
        if any(cell.problem.is_users for cell in cells):
            fields.append("failed")
        return fields


def _indicators_of(cells: Sequence["RunSpec"]) -> list[str]:
    return list(dict.fromkeys(name for cell in cells for name in cell.assessment.indicator_names))
