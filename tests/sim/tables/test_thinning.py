import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.tables.thinning import Thinning
from sim.variants import CROWDING_RULES, RULES


def thinned(points, keep, rule="current", maximised=(False, False)):
    thinning = Thinning(np.array(points, float), maximised, seed=1)
    return thinning.kept_rows(keep, thinning.trace(keep, rule)).tolist()


def test_copies_go_first():
    points = [(0, 4), (0, 4), (2, 2), (4, 0), (4, 0)]
    assert thinned(points, 3) == [0, 2, 3]
    assert thinned(points, 4) == [0, 1, 2, 3]
    assert thinned(points, 9) == [0, 1, 2, 3, 4]
    assert thinned([(5, 5), (5, 5), (0.0, 1), (-0.0, 1)], 3) == [0, 2, 3]


@given(
    st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), min_size=1, unique=True),
    st.integers(1, 12),
    st.sampled_from(CROWDING_RULES),
)
def test_thinning_is_the_selection_and_ignores_a_constant_objective(points, keep, rule):
    expected = sim.select(points, keep, rule, maximise=[False, True]).tolist()
    assert thinned(points, keep, rule, (False, True)) == expected
    assert thinned([(a, 7, b) for a, b in points], keep, rule, (False, False, True)) == expected


@pytest.mark.parametrize("sign", [1, -1])
def test_measures(sign):
    points = sign * np.array([(0, 7, 10), (3, 7, 6), (10, 7, 0), (10, 7, 10)], float)
    thinning = Thinning(points, [sign < 0] * 3, seed=1)
    trace = thinning.trace(2, "current")
    assert thinning.reference[[0, 2]].tolist() == [11 * sign] * 2
    volumes = [thinning.hypervolume(trace, removals).value for removals in (0, 2)]
    assert volumes == [3 + 35 + 11, 21]
    assert thinning.largest_gap(trace, 0) == pytest.approx(np.hypot(0.7, 0.6))
    assert thinning.largest_gap(trace, 2) == pytest.approx(np.sqrt(2))


def test_dominated_rows_do_not_move_the_reference_point():
    for extra in ([], [(1e10, 1e10)]):
        thinning = Thinning(np.array([(0, 10), (4, 4), (10, 0), *extra], float), [False] * 2, 1)
        assert thinning.reference.tolist() == [11, 11]


@given(
    st.integers(2, 4).flatmap(lambda m: st.lists(st.tuples(*[st.integers(0, 9)] * m), min_size=1)),
    st.integers(0, 3),
    st.sampled_from(RULES[:3]),
    st.booleans(),
)
def test_each_objectives_best_row_stays_and_the_farthest_row_is_measured(
    points, extra, rule, is_maximised
):
    table, sign = np.array(points, float), -1 if is_maximised else 1
    thinning = Thinning(table, [is_maximised] * table.shape[1], seed=1)
    trace = thinning.trace(keep := table.shape[1] + extra, rule)
    kept = thinning.kept_rows(keep, trace)
    assert len(kept) == min(keep, len(table))
    assert np.array_equal((sign * table[kept]).min(axis=0), (sign * table).min(axis=0))
    front = table[thinning.row_ranks == 0]
    ranges = np.maximum(np.ptp(front, axis=0), 1)
    stayed = table[[row for row in kept if thinning.row_ranks[row] == 0]]
    farthest = max(min(np.linalg.norm((row - other) / ranges) for other in stayed) for row in front)
    assert thinning.farthest_row(trace) == pytest.approx(farthest, abs=1e-7)
