"""The kernel's own selection on the paper's constructed pools, under either rule."""

from collections import Counter
from collections.abc import Generator, Sequence

import numpy as np

from sim.kernel.memory.random import seeded_state
from sim.kernel.selection.survival import select_once
from sim.kernel.state import LOTZ, allocate
from sim.problems.oneminmax import one_min_max
from sim.selection.rule import Ranked
from sim.selection.scenarios import Scenario
from sim.selection.trace import Trace
from sim.variants import CROWDING_RULES


class Pool:
    """Points of OneMinMax in the kernel's survival selection, to be selected from at will."""

    def __init__(self, f1: Sequence[int], keep: int, bits: int) -> None:
        self._points = np.c_[f1, bits - np.array(f1)]
        self._problem = one_min_max(bits)
        self._going = len(f1) - keep
        # LOTZ's path takes any whole numbers.
        self._state = allocate(bits, keep, self._going, LOTZ, self._problem.bounds)
        self._state.members["f1"] = self._points[:, 0]
        self._state.members["f2"] = self._points[:, 1]

    def trace(self, rule: str, seed: int, trial: int) -> Trace:
        state = self._state
        size = len(self._points)
        state.settings["rule"] = CROWDING_RULES.index(rule)
        state.random[:] = seeded_state(seed, trial)
        state.slots[:] = np.arange(size)
        select_once(state)
        pool = Ranked(self._points, np.zeros(size, np.int64))
        removals = state.removals[: self._going].astype(np.int64)
        return Trace(pool, removals, rule, problem=self._problem)


def scenario_traces(scenario: Scenario, seed: int) -> tuple[Trace, ...]:
    pool = Pool(scenario.f1, scenario.population, scenario.bits)
    return tuple(pool.trace(rule, seed, 0) for rule in CROWDING_RULES)


def repeat_scenario(
    scenario: Scenario, seed: int, trials: int
) -> Generator[float, None, dict[str, Counter[int]]]:
    """Count, for each rule, how often each MEI results from independent selections."""
    pool = Pool(scenario.f1, scenario.population, scenario.bits)
    counts: dict[str, Counter[int]] = {rule: Counter() for rule in CROWDING_RULES}
    for trial in range(trials):
        yield trial / trials
        for rule in CROWDING_RULES:
            trace = pool.trace(rule, seed, trial)
            counts[rule][int(trace.mei_after(len(trace.removals)))] += 1
    return counts
