import numpy as np
import pytest

from sim.tables.sums import weighted_sum_among
from tests.helpers.tables import thinned


@pytest.mark.parametrize("seed", range(30))
def test_a_weighted_sum_is_found_and_no_front_is_taken_for_one(seed):
    rng = np.random.default_rng(seed)
    columns, decimals = rng.integers(3, 6), rng.integers(3, 12)
    flat = rng.dirichlet(np.ones(columns), rng.integers(10, 60))
    curved = flat / np.linalg.norm(flat, axis=1, keepdims=True)
    for front in (flat, curved, flat**2, rng.integers(0, 6, flat.shape).astype(float)):
        assert weighted_sum_among(front.round(decimals)) is None
    parts = curved[:, 1:] * 10.0 ** rng.integers(0, 4, columns - 1)
    total = parts @ (rng.uniform(0.3, 1, columns - 1) / parts.max(axis=0)) + rng.integers(2)
    found = weighted_sum_among(np.column_stack([parts, total]).round(decimals))
    assert found == (columns - 1, list(range(columns - 1)))


def test_a_weighted_sum_is_asked_about_unless_the_objectives_are_named():
    rows = [f"{n},{(12 - n) ** 2},{0.7 * n + 0.3 * (12 - n) ** 2:.1f}" for n in range(12)]
    with pytest.raises(ValueError, match="score is a weighted sum of cost and time"):
        thinned("\n".join(["cost,time,score", *rows]))
    assert len(thinned("\n".join(["cost,time,score", *rows]), objectives=["1-3"])[0][0]) == 3
