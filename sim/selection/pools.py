"""The engine's own selection on a given pool, under either rule."""

from collections import Counter
from collections.abc import Generator

import numpy as np

from sim.arrays import Numbers
from sim.kernel.memory.random import seeded_state
from sim.kernel.selection.survival import select_once
from sim.kernel.state import EXTERNAL, LOTZ, allocate
from sim.problems.landscape import Landscape
from sim.problems.oneminmax import OneMinMax
from sim.selection.points import worst_front_first
from sim.selection.rule import ranked_in_run
from sim.selection.scenarios import Scenario
from sim.selection.trace import Trace
from sim.settings import CROWDING_RULES


class Pool:
    """Points in the engine's survival selection, without genomes, to be selected from at will."""

    def __init__(
        self, points: Numbers, keep: int, landscape: Landscape, gains: Numbers | None = None
    ) -> None:
        """`gains` are the values that the kernel selects by, where those are not the points."""
        self._points, self._landscape, self._keep = points, landscape, keep
        # LOTZ's path takes any whole numbers, and the one for problems in Python any reals.
        bits, path = (landscape.variables, LOTZ) if landscape.is_whole else (0, EXTERNAL)
        self._state = allocate(bits, keep, len(points) - keep, path, np.zeros((2, 0)))
        self._state.members["f1"], self._state.members["f2"] = (
            points if gains is None else gains
        ).T

    def trace(self, rule: str, seed: int, trial: int, parents: int | None = None) -> Trace:
        state = self._state
        state.settings["rule"] = CROWDING_RULES.index(rule)
        state.random[:] = seeded_state(seed, trial)
        state.slots[:] = np.arange(len(state.slots))
        select_once(state)
        ranks = state.points["rank"][state.members["point"]].astype(np.int64)
        removals = worst_front_first(state.removals[: len(self._points) - self._keep], ranks)
        return Trace(
            ranked_in_run(self._points, ranks, self._landscape),
            removals,
            rule,
            parents,
            self._landscape,
        )


def _scenario_pool(scenario: Scenario) -> Pool:
    f1 = np.array(scenario.f1)
    points = np.column_stack([f1, scenario.bits - f1])
    return Pool(points, scenario.population, OneMinMax(scenario.bits))


def scenario_traces(scenario: Scenario, seed: int) -> tuple[Trace, ...]:
    pool = _scenario_pool(scenario)
    return tuple(pool.trace(rule, seed, 0) for rule in CROWDING_RULES)


def repeat_scenario(
    scenario: Scenario, seed: int, trials: int
) -> Generator[float, None, dict[str, Counter[int]]]:
    """For each rule, how often each MEI results from independent selections."""
    pool = _scenario_pool(scenario)
    counts: dict[str, Counter[int]] = {rule: Counter() for rule in CROWDING_RULES}
    for trial in range(trials):
        yield trial / trials
        for rule in CROWDING_RULES:
            trace = pool.trace(rule, seed, trial)
            counts[rule][int(trace.mei_after(len(trace.removals)))] += 1
    return counts
