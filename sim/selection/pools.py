"""The engine's own selection on a given pool, under either rule."""

from collections import Counter
from collections.abc import Generator

import numpy as np

from sim.arrays import Integers
from sim.kernel.random import seeded_state
from sim.kernel.state import LOTZ, allocate
from sim.kernel.survival import select_survivors
from sim.selection.points import worst_front_first
from sim.selection.scenarios import Scenario
from sim.selection.trace import Trace
from sim.settings import RULES


class Pool:
    """Points in the engine's survival selection, without genomes, to be selected from at will."""

    def __init__(self, points: Integers, keep: int, bits: int) -> None:
        self._points, self._bits, self._keep = points, bits, keep
        self._state = allocate(bits, keep, len(points) - keep, words=0)
        # Unlike OneMinMax, LOTZ lets the sort assume nothing about the points.
        self._state.rules["problem"] = LOTZ
        self._state.members["f1"], self._state.members["f2"] = points.T

    def trace(self, rule: str, seed: int, trial: int, parents: int | None = None) -> Trace:
        state = self._state
        state.rules["updates_distances"] = rule == "current"
        state.random[:] = seeded_state(seed, trial)
        state.seats[:] = np.arange(len(state.seats))
        select_survivors(state)
        ranks = state.points["rank"][state.members["point"]].astype(np.int64)
        removals = worst_front_first(state.removals[: len(self._points) - self._keep], ranks)
        return Trace(self._points, ranks, removals, rule, parents, self._bits)


def _scenario_pool(scenario: Scenario) -> Pool:
    f1 = np.array(scenario.f1)
    return Pool(np.column_stack([f1, scenario.bits - f1]), scenario.population, scenario.bits)


def scenario_traces(scenario: Scenario, seed: int) -> tuple[Trace, ...]:
    pool = _scenario_pool(scenario)
    return tuple(pool.trace(rule, seed, 0) for rule in RULES)


def repeat_scenario(
    scenario: Scenario, seed: int, trials: int
) -> Generator[float, None, dict[str, Counter[int]]]:
    """For each rule, how often each MEI results from independent selections."""
    pool = _scenario_pool(scenario)
    counts: dict[str, Counter[int]] = {rule: Counter() for rule in RULES}
    for trial in range(trials):
        yield trial / trials
        for rule in RULES:
            trace = pool.trace(rule, seed, trial)
            counts[rule][trace.mei_after(len(trace.removals))] += 1
    return counts
