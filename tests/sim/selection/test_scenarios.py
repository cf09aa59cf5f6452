import math

import numpy as np
import pytest

from sim.selection.pools import Pool, repeat_scenario, scenario_traces
from sim.selection.scenarios import Scenario
from tests import reference
from tests.helpers.runs import finish
from tests.helpers.statistics import assert_drawn_from


@pytest.mark.parametrize("rule", ["classic", "current"])
def test_whole_selections_have_the_exact_distribution(rule):
    points = [(x, 9 - x) for x in (0, 1, 2, 2, 3, 4, 5, 6, 7, 9)]
    pool, seen = Pool([x for x, _ in points], 5, 9), {}
    for trial in range(4000):
        outcome = frozenset(pool.trace(rule, 1, trial).removals.tolist())
        seen[outcome] = seen.get(outcome, 0) + 1
    assert_drawn_from(seen, reference.outcome_chances(points, 5, rule))


def test_even_pool():
    counts = finish(repeat_scenario(Scenario("even", 601), seed=1, trials=2000))
    classic = list(counts["classic"].elements())
    assert np.mean(classic) == pytest.approx(9.57, abs=5 * 1.8 / math.sqrt(2000))
    assert np.std(classic) == pytest.approx(1.8, abs=0.2)
    assert counts["current"] == {3: 2000}
    assert Scenario("even", 601).prediction("classic") == "about 9.6"


@pytest.mark.parametrize("bits", [99, 600])
def test_lopsided_pool(bits):
    counts = finish(repeat_scenario(Scenario("lopsided", bits), seed=1, trials=500))
    assert counts == {"classic": {bits // 3 + 2: 500}, "current": {4: 500}}


@pytest.mark.parametrize("bits", range(3, 40, 3))
def test_lopsided_prediction_is_exact_at_every_size(bits):
    scenario = Scenario("lopsided", bits)
    classic, _ = scenario_traces(scenario, 1)
    assert scenario.prediction("classic") == f"exactly {classic.mei_after(scenario.population)}"


@pytest.mark.parametrize(
    ("name", "bits", "nearest"), [("even", 3, 7), ("even", 100, 99), ("lopsided", 101, 102)]
)
def test_other_sizes_are_refused_with_the_nearest(name, bits, nearest):
    with pytest.raises(ValueError, match=f"nearest to {bits} is {nearest}$"):
        Scenario(name, bits)
