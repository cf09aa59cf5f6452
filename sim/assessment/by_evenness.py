"""Judging any front: first by how good it is, and then by how evenly it is covered."""

import heapq
import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.base import (
    LEVEL_SHARE,
    Assessment,
    Row,
    Stage,
    readings_for_row,
    volume_generations,
)
from sim.assessment.evidence import Evidence, Fault, Standing, clearly_largest, clearly_smallest
from sim.assessment.joint_front import LaneFronts, compare_lanes, shares_of_own_volume
from sim.assessment.outcome import LowMedianHigh, Observation, Outcome, Window
from sim.assessment.results import CellResults
from sim.indicators.table import INDICATORS, RELATIVE_HYPERVOLUME
from sim.problems.spec import ProblemSpec
from sim.spec import RunSpec, parameter_fields

if TYPE_CHECKING:
    from sim.engine.run import Run
    from sim.engine.snapshot import Measures

MAX_DEFAULT_WINDOW = 100
# In one seed, a lane is far behind with less than this share of the largest hypervolume.
FAR_BEHIND = 0.85


class ByEvenness(Assessment):
    gap_name = "gap"
    front_measures: ClassVar[tuple[str, ...]] = (RELATIVE_HYPERVOLUME, "hypervolume", "igd_plus")
    spread_measures: ClassVar[tuple[str, ...]] = ("unevenness", "gap")
    waits_for_extremes = False
    format_version = 2

    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        return Stage(are_gaps_counted=not (ranks.any() or violations.any()))

    def run_fields(self, measures: "Measures") -> Row:
        return {
            "gap": measures.mei,
            **readings_for_row(measures),
            "dominated": measures.off_front - measures.infeasible,
            "infeasible": measures.infeasible,
            "failed": measures.failed,
            "hypervolume_approximate": measures.readings["hypervolume"].is_approximate,
        }

    def main_run_fields(self, problem: ProblemSpec) -> list[str]:
        fields = ["gap", *self.indicator_names]
        if problem.climbs:
            fields.append("dominated")
        if problem.is_users:
            fields += ["infeasible", "failed"]
        return fields

    def standing(self, lanes: Sequence[Evidence]) -> Standing:
        problem = lanes[0].spec.problem
        populations = [lane.points for lane in lanes]
        fronts = compare_lanes(problem, populations)
        if fronts is None:
            return Standing()
        unevenness = np.array([lane.recent["unevenness"] for lane in lanes])
        far_behind = np.flatnonzero(fronts.volumes < FAR_BEHIND).tolist()
        if far_behind:
            return _standing_by_front(fronts, far_behind, unevenness)

        # A box around fronts that are all far off can hide what the problem's own measure shows.
        fronts = fronts._replace(
            volumes=np.minimum(fronts.volumes, shares_of_own_volume(problem, populations))
        )
        most_even = clearly_smallest(unevenness)
        worst = clearly_largest(unevenness, lanes)
        if not worst and most_even is not None and problem.has_many_objectives:
            # Here it is common that one lane is far ahead of all others.
            worst = tuple(index for index in range(len(lanes)) if index != most_even)
        if any(_has_excuse(index, worst, lanes, fronts) for index in worst):
            return Standing()
        is_level = most_even is not None and fronts.volumes[most_even] >= LEVEL_SHARE
        return Standing(worst, best=most_even if is_level else None)

    def default_window(self, spec: RunSpec, last_generation: int | None = None) -> Window:
        """Return the last 100 generations, or the second half of a shorter run.

        On ZDT it ends after the 25,000 evaluations of Deb et al.
        """
        last = last_generation or round(spec.problem.default_generations) - 1
        first = last - min(MAX_DEFAULT_WINDOW - 1, last // 2)
        return Window(max(first, 1), last)

    @property
    def swept_indicators(self) -> list[str]:
        return list(self.indicator_names)

    def measure(self, run: "Run", observation: Observation, check: Callable[[], object]) -> Outcome:
        """Run through the windows, which count from the first population."""
        population = run.engine.spec.population
        problem = run.engine.spec.problem
        windows = observation.windows
        ends = {window.last for window in windows}
        for_volumes = volume_generations(run.engine.spec, observation)
        volumes = {}
        front_at = {}
        feasible_at = {}
        is_approximate = False
        gap_at = {}
        spread_at = {}
        readings_at = {}
        for generation in heapq.merge(*(window.generations for window in windows)):
            run.engine.advance_in_slices(generation * population, check)
            coverage = run.coverage()
            # Four digits keep a tally short.
            gap_at[generation] = float(f"{coverage.width():.4g}")
            if observation.with_series:
                value = run.reading(self.spread_measures[0]).value
                value = math.inf if math.isnan(value) else value
                spread_at[generation] = LowMedianHigh(value, value, value)
            if generation in ends:
                readings_at[generation] = self.readings_of(run)
                feasible_at[generation] = int((run.violations == 0).sum())
                if problem.reference is None:
                    front_at[generation] = problem.front.best(run.points()).tolist()
                is_approximate |= run.reading("hypervolume").is_approximate
            if generation in for_volumes:
                volumes[generation] = run.reading("hypervolume").value
        return Outcome(
            evaluations=run.evaluations,
            evaluations_to_extremes=population,
            tallies=tuple(Counter(gap_at[g] for g in window.generations) for window in windows),
            series=tuple(
                [spread_at[g] for g in window.generations if g in spread_at] for window in windows
            ),
            readings=tuple(readings_at[window.last] for window in windows),
            feasible=tuple(feasible_at[window.last] for window in windows),
            fronts=tuple(front_at[window.last] for window in windows if front_at),
            is_hypervolume_approximate=is_approximate,
            volumes=volumes,
            failed=run.failed,
        )

    def sweep_fields(self, results: CellResults, window: int, cells: Sequence[RunSpec]) -> Row:
        fields: Row = {}
        for name in _indicators_of(cells):
            value = results.typical(window, name)
            is_empty = value == math.inf and INDICATORS[name].is_after_first_release
            fields[name] = None if is_empty else value
        return fields | {
            **parameter_fields(results.spec, cells),
            "reference": results.reference,
            "failed": results.failed_evaluations,
            "runs": results.runs,
            "hypervolume_approximate": results.is_hypervolume_approximate,
        }

    def main_sweep_fields(self, cells: Sequence[RunSpec]) -> list[str]:
        fields = [*_indicators_of(cells), "reference"]
        if any(cell.problem.is_users for cell in cells):
            fields.append("failed")
        return fields


def _standing_by_front(fronts: LaneFronts, far_behind: list[int], unevenness: Numbers) -> Standing:
    hindmost = min(far_behind, key=lambda index: fronts.volumes[index])
    fault = _fault_of(fronts, hindmost)
    worst = tuple(index for index in far_behind if _fault_of(fronts, index) is fault)
    level = np.flatnonzero(fronts.volumes >= LEVEL_SHARE)
    most_even = 0 if len(level) == 1 else clearly_smallest(unevenness[level])
    return Standing(worst, fault, best=None if most_even is None else int(level[most_even]))


def _fault_of(fronts: LaneFronts, index: int) -> Fault:
    if fronts.undominated[index] < 0.5 or fronts.extents[index] > 0.9:
        return Fault.LAGS
    return Fault.MISSES_MOST if fronts.extents[index] < 0.5 else Fault.MISSES_PART


def _has_excuse(
    index: int, worst: tuple[int, ...], lanes: Sequence[Evidence], fronts: LaneFronts
) -> bool:
    """Return whether a lane that is among the least even should still not be blamed."""
    lane = lanes[index]
    # Each lane that is more even pays for that with a worse front.
    if np.delete(fronts.volumes, worst).max() < LEVEL_SHARE * fronts.volumes[index]:
        return True
    # With more individuals a lane can be less even, and still leave the narrower gaps.
    smaller = [other for other in lanes if other.spec.population < lane.spec.population]
    if any(other.typical_gap > lane.typical_gap for other in smaller):
        return True
    # A hole that is a break in all the others may fall just short of one here.
    breaks = np.median([each.recent["breaks"] for each in lanes], axis=1)
    return bool(breaks[index] < np.delete(breaks, worst).min())


def _indicators_of(cells: Sequence[RunSpec]) -> list[str]:
    return list(dict.fromkeys(name for cell in cells for name in cell.assessment.indicator_names))
