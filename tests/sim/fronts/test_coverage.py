import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.settings import spec_of
from tests import reference


@given(st.sets(st.integers(0, 30)), st.integers(-2, 32), st.integers(1, 9))
def test_the_widest_gap_within_a_stretch(f1, left, length):
    points = np.array(reference.on_the_front(f1, 30), int).reshape(-1, 2)
    coverage = spec_of(sim.Settings(bits=30)).problem.front.coverage(points)
    gaps = [(a, b, b - a) for a, b in itertools.pairwise(sorted(f1))]
    within = [gap for gap in gaps if gap[0] < left + length and gap[1] > left]
    assert coverage.widest(left, left + length) == max(within, key=lambda g: g[2], default=None)
    assert coverage.wider_than(length) == [gap for gap in gaps if gap[2] > length]
