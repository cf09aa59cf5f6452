from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy.stats import binom

from sim.engine.flips import flip_count_cdf, heavy_tailed
from tests import reference


@pytest.mark.parametrize("mutation", ["one-bit", "bit-wise", "heavy-tailed"])
@pytest.mark.parametrize("bits", [2, 3, 12, 61])
def test_the_counts_have_the_chances_of_the_definition(mutation, bits):
    cdf = flip_count_cdf(mutation, bits, 1.5 if mutation == "heavy-tailed" else None)
    chances = [
        comb(bits, flips) * Fraction(reference.mutation_chance(mutation, flips, bits))
        for flips in range(len(cdf))
    ]
    assert len(cdf) <= bits + 1
    assert np.diff(cdf, prepend=0).tolist() == pytest.approx(list(map(float, chances)), abs=1e-13)


@pytest.mark.parametrize("beta", [1.0, 2.5])
def test_no_part_of_a_long_tail_is_missing(beta):
    strengths = np.arange(1, 501)
    weights = strengths**-beta / (strengths**-beta).sum()
    chances = heavy_tailed(1000, beta)
    expected = binom.pmf(np.arange(len(chances))[:, None], 1000, strengths / 1000) @ weights
    assert chances.tolist() == pytest.approx(expected.tolist(), abs=1e-13)
    assert expected.sum() == pytest.approx(1, abs=1e-12)
