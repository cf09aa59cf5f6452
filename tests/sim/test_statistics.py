import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import mannwhitneyu

from sim.experiments import verdict
from sim.experiments.summary import median_interval
from sim.statistics import mann_whitney, quartiles


@pytest.mark.parametrize("seed", range(40))
def test_mann_whitney_is_scipys_with_ties_and_unfinished_runs(seed):
    rng = np.random.default_rng(seed)
    spread = rng.choice([3, 20, 10**9])
    ones, others = (rng.integers(0, spread, rng.choice([1, 4, 8, 9, 50])) * 1.0 for _ in range(2))
    for sample in (ones, others) if seed % 2 else ():
        sample[sample > rng.random() * spread] = math.inf
    ours = mann_whitney(ones.tolist(), others.tolist())
    theirs = mannwhitneyu(others, ones)
    assert ours.u == theirs.statistic == pytest.approx(ours.effect_size * ones.size * others.size)
    assert ours.p_value == pytest.approx(np.nan_to_num(theirs.pvalue, nan=1.0), rel=1e-9)


@pytest.mark.parametrize("count", [5, 6, 10, 21, 100, 2000])
def test_the_medians_interval_is_the_narrowest_with_95_percent(count):
    def coverage(outside):
        return 1 - 2 * sum(math.comb(count, k) for k in range(outside)) / 2**count

    interval = median_interval(range(1, count + 1))
    outside = interval[0] if interval else 0
    assert coverage(outside) >= 0.95 > coverage(outside + 1)


@pytest.mark.parametrize(("wins", "losses"), [(0, 1), (5, 0), (15, 5), (9, 11), (600, 500)])
def test_the_sign_test_is_the_exact_binomial_one(wins, losses):
    tosses = wins + losses
    extreme = [k for k in range(tosses + 1) if abs(2 * k - tosses) >= abs(wins - losses)]
    expected = sum(math.comb(tosses, k) for k in extreme) / 2**tosses
    assert verdict.sign_test(wins, losses) == pytest.approx(expected)


@given(st.lists(st.integers(0, 9), min_size=1))
def test_quartiles_are_observed_values(values):
    expected = np.quantile(values, [0.25, 0.5, 0.75], method="inverted_cdf")
    assert list(quartiles(Counter(values))) == expected.tolist()
