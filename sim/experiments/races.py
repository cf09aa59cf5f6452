"""Which settings of an experiment on the runtime are clearly faster than which."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from sim.assessment.claims import Claim, Kind
from sim.experiments.conclusions import (
    Conclusion,
    claim_of,
    leads_in,
    more_evaluations,
    weightiest,
)
from sim.experiments.ranking import SIGNIFICANCE, Lead, Ranking, significance_among
from sim.experiments.runtime import RuntimePlan, Runtimes
from sim.spec import RunSpec
from sim.statistics import MannWhitney, mann_whitney, sign_test

RUNTIME = "evaluations_to_cover"
BUDGET = "budget"

Times = Mapping[RunSpec, Sequence[float]]


class Pair(NamedTuple):
    """Two settings with the same N, or one and a baseline. The first has the smaller median."""

    population: int
    first: RunSpec
    second: RunSpec
    # The second median, divided by the first. None if one of them is an unfinished run.
    ratio: float | None
    test: MannWhitney
    is_clear: bool


def _pairs_among(
    cells: Iterable[RunSpec], with_two_baselines: bool
) -> list[tuple[RunSpec, RunSpec]]:
    pairs = list(combinations(cells, 2))
    if with_two_baselines:
        return pairs
    return [pair for pair in pairs if not all(cell.variant.is_baseline for cell in pair)]


class _ByRuntime(Ranking):
    def __init__(self, runtimes: Times, significance: float) -> None:
        super().__init__(runtimes, larger_is_better=False, significance=significance)

    def _costs(self, cell: RunSpec) -> tuple[float, ...]:
        """Between equal medians, the unfinished runs decide first."""
        finished = [each for each in self.scores[cell] if each < math.inf]
        return self.medians[cell], -len(finished), sum(finished)


class SameSize(_ByRuntime):
    """Settings that share an N, and so a budget. Unfinished runs tie, as the slowest."""

    test = "Mann–Whitney"

    @property
    def population(self) -> int:
        return max(cell.population for cell in self.order)

    def lead(self, one: RunSpec, other: RunSpec) -> Lead:
        test = mann_whitney(self.scores[one], self.scores[other])
        is_clear = test.effect_size > 0.5 and test.p_value <= self.significance
        return super().lead(one, other)._replace(p_value=test.p_value, is_clear=is_clear)

    @property
    def has_enough_runs(self) -> bool:
        apart = mann_whitney(range(self.seeds), range(self.seeds, 2 * self.seeds))
        return apart.p_value <= self.significance

    def each_pair(self, with_two_baselines: bool) -> Iterator[Pair]:
        for first, second in _pairs_among(self.order, with_two_baselines):
            slower = self.medians[second]
            ratio = None if slower == math.inf else slower / self.medians[first]
            test = mann_whitney(self.scores[first], self.scores[second])
            is_clear = test.p_value <= self.significance
            yield Pair(self.population, first, second, ratio, test, is_clear)


class Race(_ByRuntime):
    """The settings that share a problem, by their runtimes in the seeds that none has failed in."""

    def __init__(self, runtimes: Times, plan: RuntimePlan) -> None:
        significance = significance_among(len(runtimes))
        super().__init__(runtimes, significance)
        self.cells = list(runtimes)
        self.has_enough_runs = sign_test(self.seeds, 0) <= significance
        self.unfinished = {cell: list(each).count(math.inf) for cell, each in runtimes.items()}
        self._budgets = {cell: plan.evaluations_in_budget(cell) for cell in runtimes}

    def pairs(self, one: RunSpec, other: RunSpec) -> list[tuple[float, float]]:
        """A run is not faster than an unfinished one if it took longer than that one's budget."""
        pairs = []
        for mine, theirs in super().pairs(one, other):
            is_open = (mine == math.inf and theirs > self._budgets[one]) or (
                theirs == math.inf and mine > self._budgets[other]
            )
            pairs.append((math.inf, math.inf) if is_open else (mine, theirs))
        return pairs

    @cached_property
    def winners(self) -> list[RunSpec]:
        """The settings that are clearly faster than some other, and than which none clearly is."""
        return [
            cell
            for cell in self.order
            if any(self.is_ahead(cell, other) for other in self.cells)
            and not any(self.is_ahead(other, cell) for other in self.cells)
        ]

    @cached_property
    def sizes(self) -> list[SameSize]:
        """The settings of each N that has more than one. A baseline stands beside every N."""
        baselines = [cell for cell in self.cells if cell.variant.is_baseline]
        by_size: dict[int, dict[RunSpec, Sequence[float]]] = {}
        for cell in sorted(self.cells, key=lambda cell: cell.population):
            if cell not in baselines:
                group = by_size.setdefault(cell.population, {})
                group[cell] = self.scores[cell]
                group |= {each: self._within_budget_of(cell, each) for each in baselines}
        groups = [group for group in by_size.values() if len(group) > 1]
        pairs = sum(len(_pairs_among(group, group is groups[-1])) for group in groups)
        return [SameSize(group, SIGNIFICANCE / pairs) for group in groups]

    def pairs_within_sizes(self) -> list[Pair]:
        """Two baselines meet only once, beside the largest N, whose budget is their own."""
        return [pair for size in self.sizes for pair in size.each_pair(size is self.sizes[-1])]

    def share_a_size(self, one: RunSpec, other: RunSpec) -> bool:
        """Return whether the two have a test of their own, or are the same."""
        return one == other or any({one, other} <= size.scores.keys() for size in self.sizes)

    def _within_budget_of(self, cell: RunSpec, other: RunSpec) -> list[float]:
        """Return the other's runtimes, had it had no larger budget than this one."""
        return [each if each <= self._budgets[cell] else math.inf for each in self.scores[other]]

    @cached_property
    def conclusion(self) -> Conclusion:
        if all(count == self.seeds for count in self.unfinished.values()):
            return Conclusion([claim_of(Kind.UNMEASURED, self, RUNTIME, self.cells)], [])
        if len(self.cells) == 1:
            return Conclusion([claim_of(Kind.ALONE, self, RUNTIME, self.cells)], [])
        within = self._within_sizes()
        across = self._across_sizes()
        effort = more_evaluations(BUDGET, self._budgets) if any(self.unfinished.values()) else []
        conclusion = weightiest([*within, *across, *effort], [*effort, *within, *across])
        # The tables below a conclusion have all the rest.
        return conclusion._replace(further=[])

    def _within_sizes(self) -> list[Claim[RunSpec]]:
        leads = [list(leads_in(size, RUNTIME)) for size in self.sizes]
        if any(leads):
            return leads[0][:2] if len(leads) == 1 else [each[0] for each in leads if each]
        if not self.sizes:
            return []
        kind = Kind.UNDECIDED if self.sizes[0].has_enough_runs else Kind.TOO_FEW_RUNS
        values = {cell: size.medians[cell] for size in self.sizes for cell in size.order}
        return [Claim(kind, RUNTIME, tuple(values), (), values, self.seeds, test=SameSize.test)]

    def _across_sizes(self) -> list[Claim[RunSpec]]:
        def is_ahead(one: RunSpec, other: RunSpec) -> bool:
            return not self.share_a_size(one, other) and self.is_ahead(one, other)

        if lead := next(leads_in(self, RUNTIME, is_ahead), None):
            return [lead]
        if self.sizes:
            return []
        kind = Kind.UNDECIDED if self.has_enough_runs else Kind.TOO_FEW_RUNS
        return [claim_of(kind, self, RUNTIME, self.order)]


def races(runtimes: Runtimes) -> list[Race]:
    found = []
    for cells in runtimes.cells_by_problem():
        working = [cell for cell in cells if runtimes.cells[cell]]
        if working and (runs := runtimes.shared_runs(working)):
            scores = {cell: [runtimes.cells[cell][run] for run in runs] for cell in working}
            found.append(Race(scores, runtimes.plan))
    return found
