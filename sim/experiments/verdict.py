"""Which settings of an experiment clearly win or lose.

A verdict asks two things. Who reaches the better front? And of those that are not behind in that,
who spreads better? For each question one measure decides. No setting wins if any measure objects.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.assessment.base import BEHIND_FACTOR
from sim.assessment.joint_front import Box, box_around
from sim.experiments.ranking import Ranking, significance_among
from sim.experiments.summary import Summary
from sim.indicators.base import Reading
from sim.indicators.table import RELATIVE_HYPERVOLUME, is_larger_better
from sim.spec import RunSpec
from sim.statistics import sign_test

# A distance below this share of the front's size is rounding noise, and counts as 0.
NOISE = 1e-12


class Objection(NamedTuple):
    """A setting that is ahead by another measure than the one that decides."""

    measure: str
    cell: RunSpec


class Verdict:
    """A verdict on the settings of an experiment that share a problem, in one window.

    Runs are compared in pairs, so a seed counts only if all settings have finished it.
    """

    def __init__(self, summary: Summary, cells: Sequence[RunSpec], window: int = 0) -> None:
        self.cells = [cell for cell in cells if summary.cells[cell].runs]
        self.failed_cells = [cell for cell in cells if not summary.cells[cell].runs]
        self.results = {cell: summary.cells[cell] for cell in self.cells}
        self.problem = cells[0].problem
        self.assessment = cells[0].assessment
        self.window_index = window
        self.window = summary.plan.windows[window]
        self.run_indices = summary.shared_runs(self.cells)
        self.runs = len(self.run_indices)
        self.failed_seeds = summary.plan.runs - self.runs
        # Otherwise the runs that it lacks were never made.
        self.has_failures = bool(summary.failures)
        self.problem_title = summary.plan.title_of(self.problem)
        self._significance = significance_among(len(self.cells))
        # Of all settings, by each measure that no run lacks.
        self.rankings = self._rankings()
        # It decides who spreads best.
        self.measure = next(iter(self.rankings))

    def scores(self, cell: RunSpec, measure: str) -> list[float] | None:
        """Return a score for each seed that counts, or None if a run lacks the measure."""
        if measure == RELATIVE_HYPERVOLUME:
            readings = self._relative_volumes.get(cell)
            return [reading.value for reading in readings] if readings else None
        scores = self.results[cell].scores(self.window_index, measure, self.run_indices)
        if scores is None:
            return None
        noise = self._noise_in(measure)
        return [0.0 if abs(score) < noise else score for score in scores]

    @cached_property
    def _fronts(self) -> dict[RunSpec, list[Floats]]:
        """Those of the runs that count. There are none if any run lacks its own."""
        windows = {cell: each.windows[self.window_index] for cell, each in self.results.items()}
        if any(run not in each.fronts for each in windows.values() for run in self.run_indices):
            return {}
        return {
            cell: [each.fronts[run] for run in self.run_indices] for cell, each in windows.items()
        }

    @cached_property
    def _box(self) -> Box | None:
        fronts = [front for runs in self._fronts.values() for front in runs]
        return box_around(fronts) if fronts else None

    @cached_property
    def _relative_volumes(self) -> dict[RunSpec, list[Reading]]:
        box = self._box
        if box is None:
            return {}
        return {
            cell: [box.share_dominated(each) if len(each) else Reading(-math.inf) for each in runs]
            for cell, runs in self._fronts.items()
        }

    @cached_property
    def reference_cuts_front(self) -> bool:
        """Whether the point that was taken from a first population leaves out some of the best."""
        reference = self.results[self.cells[0]].reference
        if self._box is None or reference is None:
            return False
        return bool((self._box.scaled(reference * -self.problem.signs) < 1).any())

    def is_approximate(self, cell: RunSpec, measure: str) -> bool:
        if measure == RELATIVE_HYPERVOLUME:
            return any(reading.is_approximate for reading in self._relative_volumes[cell])
        return measure == "hypervolume" and self.results[cell].is_hypervolume_approximate

    def _noise_in(self, measure: str) -> float:
        if measure in self.assessment.spread_measures:
            return NOISE
        # A volume can be tiny because its objectives are.
        return 0.0 if measure == "hypervolume" else NOISE * self._size_of_true_front

    @cached_property
    def _size_of_true_front(self) -> float:
        return float(np.abs(self.problem.front.sample(100)).max(initial=0))

    def _rankings(self) -> dict[str, Ranking]:
        rankings = {}
        for name in (*self.assessment.judged_by, RELATIVE_HYPERVOLUME):
            scores = {cell: found for cell in self.cells if (found := self.scores(cell, name))}
            if len(scores) == len(self.cells):
                rankings[name] = Ranking(scores, is_larger_better(name), self._significance)
        return rankings

    @property
    def has_enough_runs(self) -> bool:
        """Whether winning in every seed would be clear."""
        return sign_test(self.runs, 0) <= self._significance

    def runs_without_front(self, cell: RunSpec) -> int:
        without_front = self.results[cell].windows[self.window_index].without_front
        return len(without_front.intersection(self.run_indices))

    @property
    def has_any_front(self) -> bool:
        return any(self.runs_without_front(cell) < self.runs for cell in self.cells)

    def evaluations(self, cell: RunSpec) -> int:
        """Return those of the first population, and of the generations up to the window's end."""
        return cell.population * (self.window.last + 1)

    # Who reaches the better front?

    @cached_property
    def _front_measures(self) -> list[str]:
        names = [name for name in self.assessment.front_measures if name in self.rankings]
        if self.reference_cuts_front and "hypervolume" in names:
            names.remove("hypervolume")
        return names

    @cached_property
    def front_measure(self) -> str | None:
        """The first that tells the fronts apart. A hypervolume of 0 for all does not."""
        for name in self._front_measures:
            if any(0 < median < math.inf for median in self.rankings[name].medians.values()):
                return name
        return None

    @property
    def is_front_checked(self) -> bool:
        return self.front_measure is not None or not self.assessment.front_measures

    def has_better_front(self, one: RunSpec, other: RunSpec) -> bool:
        """Return whether one is clearly ahead by over 1%, and without more evaluations."""
        if self.front_measure is None or self.evaluations(one) > self.evaluations(other):
            return False
        return self.rankings[self.front_measure].is_ahead_by(one, other, BEHIND_FACTOR)

    @cached_property
    def behind(self) -> list[RunSpec]:
        """The settings that reach a worse front than some other, the worst last."""
        if self.front_measure is None or not self.has_enough_runs:
            return []
        order = self.rankings[self.front_measure].order
        return [cell for cell in order if any(self.has_better_front(one, cell) for one in order)]

    # Of the others, who spreads best?

    @cached_property
    def ranking(self) -> Ranking:
        """The settings that are not behind, by the measure that decides their spread."""
        behind = set(self.behind)
        return self.rankings[self.measure].among([c for c in self.cells if c not in behind])

    @property
    def order(self) -> list[RunSpec]:
        return [*self.ranking.order, *self.behind]

    @cached_property
    def break_hides_gap(self) -> bool:
        """Whether all have more breaks than the known holes, so that the true front has another."""
        known_holes = len(self.problem.front.holes)
        if self.assessment.gap_name not in self.rankings:
            return False
        rivals = [self.results[cell] for cell in self.ranking.order]
        return min(each.typical(self.window_index, "breaks") or 0 for each in rivals) > known_holes

    @cached_property
    def objecting(self) -> dict[str, Ranking]:
        """The rankings that can object, the weightiest first.

        A setting that is behind cannot object by its spread: that is easy on a part of the front.
        """
        rankings = {name: self.rankings[name] for name in self._front_measures}
        for name in self.assessment.spread_measures:
            is_hidden = name == self.assessment.gap_name and self.break_hides_gap
            if name in self.rankings and name != self.measure and not is_hidden:
                rankings[name] = self.rankings[name].among(self.ranking.order)
        return rankings

    def objection_to(self, cell: RunSpec) -> Objection | None:
        """Return the weightiest objection to a setting that is not behind, if there is any."""
        for name, ranking in self.objecting.items():
            for other in ranking.order:
                if self._objects(name, other, cell):
                    return Objection(name, other)
        return None

    def _objects(self, measure: str, one: RunSpec, other: RunSpec) -> bool:
        """Return whether one's lead by this measure keeps the other from winning.

        For the front, doubt is enough: that a worse one is not proven does not make it as good.
        """
        ranking = self.rankings[measure]
        if measure in self.assessment.front_measures:
            return ranking.is_mostly_ahead(one, other)
        return ranking.is_ahead(one, other)

    @cached_property
    def winners(self) -> list[RunSpec]:
        """The leaders that beat some other setting, and that no measure objects to."""
        rivals = [*self.ranking.stragglers, *self.behind]
        return [
            cell
            for cell in self.ranking.leaders
            if any(self.beats(cell, rival) for rival in rivals) and not self.objection_to(cell)
        ]

    def beats(self, one: RunSpec, other: RunSpec) -> bool:
        """Return whether one of two settings is better, with no measure to contradict that."""
        if not self.is_front_checked:
            return False
        if self.has_better_front(one, other):
            contradicting = self._front_measures
        elif self.rankings[self.measure].is_ahead(one, other):
            contradicting = list(self.objecting)
        else:
            return False
        return not any(self._objects(name, other, one) for name in contradicting)

    @property
    def lacks_a_measure(self) -> bool:
        """Whether runs were stored without one that the verdict would go by."""
        lacks_fronts = self.problem.reference is None and not self._fronts
        return lacks_fronts or not self.rankings.keys() >= set(self.assessment.judged_by)


def verdicts(summary: Summary) -> list[Verdict]:
    """Return a verdict for each group whose settings have a finished seed in common."""
    found = []
    for cells, window in summary.groups():
        working = [cell for cell in cells if summary.cells[cell].runs]
        if working and summary.shared_runs(working):
            found.append(Verdict(summary, cells, window))
    return found
