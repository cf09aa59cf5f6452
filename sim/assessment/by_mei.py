"""Judging as the paper does: by the widest gap, from the moment when both extremes are found."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.base import (
    Assessment,
    Row,
    Stage,
    readings_for_row,
    volume_generations,
)
from sim.assessment.evidence import Evidence, Standing, clearly_largest, clearly_smallest
from sim.assessment.guarantee import keeps_bound
from sim.assessment.outcome import LowMedianHigh, Observation, Outcome, Window
from sim.assessment.results import CellResults
from sim.fronts import theory
from sim.kernel.state import NOT_YET
from sim.problems.spec import ProblemSpec
from sim.statistics import censored_median, quartiles

if TYPE_CHECKING:
    from sim.engine.run import Run
    from sim.engine.snapshot import Measures
    from sim.spec import RunSpec


class ByMei(Assessment):
    gap_name = "mei"
    # Only points of the true front count for the MEI, so it answers both questions.
    front_measures = ()
    spread_measures = ("mei",)
    waits_for_extremes = True
    format_version = 1

    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        held = np.sort(objectives[problem.front.holds(objectives), 0])
        has_extremes = len(held) > 1 and held[0] == 0 and held[-1] == problem.bits
        return Stage(bool(has_extremes), mei=int((held[1:] - held[:-1]).max(initial=0)))

    def run_fields(self, measures: "Measures") -> Row:
        lowest, highest = measures.mei_range
        return {
            "mei": measures.mei,
            "mei_min": lowest,
            "mei_max": highest,
            "median_mei": measures.median_mei,
            **readings_for_row(measures),
            "off_front": measures.off_front,
            "extremes_found_at": measures.extremes_found_at,
            "guarantee": measures.guarantee.state,
            "holding_since": measures.guarantee.since,
        }

    def main_run_fields(self, problem: ProblemSpec) -> list[str]:
        fields = ["mei", "median_mei", "epsilon", "hypervolume"]
        if problem.climbs:
            fields.append("off_front")
        return [*fields, "guarantee"]

    def standing(self, lanes: Sequence[Evidence]) -> Standing:
        gaps = np.array([[lane.typical_gap] for lane in lanes], float)
        return Standing(clearly_largest(gaps, lanes), best=clearly_smallest(gaps))

    def default_window(self, spec: "RunSpec", last_generation: int | None = None) -> Window:
        return Window(1, 100)

    @property
    def swept_indicators(self) -> list[str]:
        # Sweeps leave out ε and the hypervolume, which follow from the gaps.
        return [
            name for name, indicator in self.indicators.items() if indicator.is_after_first_release
        ]

    def measure(self, run: "Run", observation: Observation, check: Callable[[], object]) -> Outcome:
        """Run until both extremes are found, and then through the windows.

        If the bound is promised but not reached by then, run on until it is or the budget ends.
        """
        spec = run.engine.spec
        windows = observation.windows
        run.engine.advance_in_slices(observation.budget * spec.population, check, to_extremes=True)
        start = run.extremes_time
        if start is None:
            return _without_extremes(run, windows)

        # Windows may overlap, so each is the difference of the running tally at its two ends.
        ends = {window.last for window in windows}
        stops = ends | {window.first - 1 for window in windows}
        in_series = [window.generations if observation.with_series else () for window in windows]
        for_volumes = volume_generations(spec, observation)
        volumes = {}
        tally_at = {}
        readings_at = {}
        for generation in sorted(stops.union(for_volumes, *in_series)):
            run.engine.advance_in_slices(start + generation * spec.population, check)
            # A user's rule can lose an extreme again.
            if run.extremes_time != start:
                return _without_extremes(run, windows)
            tally_at[generation] = run.mei_tally
            if generation in for_volumes:
                volumes[generation] = run.reading("hypervolume").value
            if generation in ends:
                readings_at[generation] = self.readings_of(run)

        # One generation at a time, so that the result does not depend on the slices' length.
        while keeps_bound(spec) and run.bound_time is None and run.generation < observation.budget:
            run.engine.advance_in_slices(run.reached + spec.population, check)
        reached_bound = run.bound_time
        return Outcome(
            evaluations=run.evaluations,
            evaluations_to_extremes=spec.population + start,
            evaluations_to_bound=None if reached_bound is None else spec.population + reached_bound,
            times_above_bound=run.times_above_bound,
            tallies=tuple(tally_at[window.last] - tally_at[window.first - 1] for window in windows),
            series=tuple(
                [_between(tally_at[each - 1], tally_at[each]) for each in generations]
                for generations in in_series
            ),
            readings=tuple(readings_at[window.last] for window in windows),
            volumes=volumes,
        )

    def evaluations_to_cover(self, run: "Run", end: int, check: Callable[[], object]) -> int | None:
        """The engine notes the moment by itself, so it may run on a little."""
        engine = run.engine
        population = engine.spec.population
        while engine.clock().covered_at == NOT_YET and engine.reached < end:
            # The extremes are mostly the last points to be found, and there it can stop exactly.
            is_spreading = run.extremes_time is None
            further = end if is_spreading else engine.reached + population + engine.reached // 16
            engine.advance_in_slices(min(further, end), check, to_extremes=is_spreading)
        covered_at = engine.clock().covered_at
        return None if covered_at == NOT_YET else population + covered_at

    def sweep_fields(self, results: CellResults, window: int, cells: Sequence["RunSpec"]) -> Row:
        spec = results.spec
        bits = spec.problem.variables
        fields: Row = {
            "best": theory.best_mei(bits, spec.population),
            "bound": theory.bound(bits, spec.population),
            "guarantee_broken": results.times_above_bound if keeps_bound(spec) else None,
            "times_above_bound": results.times_above_bound,
            "runs": results.runs,
            "runs_without_extremes": results.runs - len(results.to_extremes),
            "runs_without_bound": results.runs - len(results.to_bound),
            "evaluations_to_extremes": censored_median(results.to_extremes, results.runs),
            "evaluations_to_bound": censored_median(results.to_bound, results.runs),
        }
        with_extremes = list(results.windows[window].run_means)
        for name in dict.fromkeys(n for cell in cells for n in cell.assessment.swept_indicators):
            value = results.typical(window, name, with_extremes)
            fields[name] = None if value == math.inf else value
        return fields

    def main_sweep_fields(self, cells: Sequence["RunSpec"]) -> list[str]:
        reached = ["evaluations_to_extremes", "evaluations_to_bound", "times_above_bound"]
        return ["best", "bound", *reached]


def _without_extremes(run: "Run", windows: Sequence[Window]) -> Outcome:
    """Return the outcome of a run that does not hold both extremes."""
    return Outcome(
        evaluations=run.evaluations,
        tallies=tuple(Counter() for _ in windows),
        series=tuple([] for _ in windows),
    )


def _between(before: Counter[float], after: Counter[float]) -> LowMedianHigh:
    """Sum up the selections that were made between two tallies."""
    made = {mei: count - before.get(mei, 0) for mei, count in after.items() - before.items()}
    if len(made) == 1:
        (mei,) = made
        return LowMedianHigh(mei, mei, mei)
    return LowMedianHigh(min(made), quartiles(made)[1], max(made))
