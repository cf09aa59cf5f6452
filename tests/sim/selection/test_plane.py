from collections import Counter

import numpy as np
import pytest

import sim
from sim.selection.plane import survival_in_plane
from sim.selection.points import ranked, removal_order
from sim.variants import CROWDING_RULES


@pytest.mark.parametrize("rule", CROWDING_RULES)
def test_the_shortcut_for_two_objectives_keeps_the_rows_that_the_long_way_keeps(rule):
    chance, taken = np.random.default_rng(1), Counter()
    for seed in range(600):
        size, maximised = chance.integers(3, 40), (chance.random(2) < 0.5).tolist()
        first = chance.random(size)
        costs = np.column_stack([first, 1 - first**2 + chance.exponential(seed % 3 / 50, size)])
        # Copies of whole rows and of single values, round numbers, and extreme scales.
        for columns in ([0, 1], [0], [1])[: seed % 4]:
            source, target = chance.integers(0, size, (2, size // 4, 1))
            costs[target, columns] = costs[source, columns]
        costs = costs.round(1) if seed % 7 == 0 else costs * chance.choice([1, 1e-305, 1e200], 2)
        points, keep = np.where(maximised, -costs, costs), int(chance.integers(2, size))
        pool = ranked(points, maximised)
        kept = np.delete(np.arange(size), removal_order(pool, keep, rule, seed))
        assert sim.select(np.asfortranarray(points), keep, rule, maximised, seed).tolist() == list(
            kept
        )
        found = survival_in_plane(points, keep, rule, maximised)
        assert found is None or found[0].tolist() == pool.ranks.tolist()
        taken[found is not None] += 1
    assert min(taken[True], taken[False]) > 100
