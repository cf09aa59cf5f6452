import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import sim
from sim.selection.points import ranked, removal_order
from sim.variants import CROWDING_RULES, RULES
from tests import reference
from tests.helpers.statistics import assert_drawn_from

tables = st.integers(1, 4).flatmap(
    lambda objectives: st.lists(
        st.tuples(*[st.integers(0, 9)] * objectives), min_size=1, max_size=16
    )
)


def line(xs, total):
    return [(x, total - x) for x in xs]


@given(tables)
def test_crowding_distance_equals_the_reference(points):
    expected = reference.crowding(points, range(len(points)))
    assert sim.crowding_distance(points) == pytest.approx([float(d) for d in expected.values()])


@settings(max_examples=600)
@given(tables, st.integers(0, 17), st.sampled_from(RULES), st.integers(0, 99))
def test_removals_are_ones_the_reference_allows(points, keep, rule, seed):
    table = np.array(points, float)
    assume(rule != "sms-emoa" or table.shape[1] == 2)
    removals = removal_order(ranked(table, True), keep, rule, seed)
    assert len(removals) == max(len(points) - keep, 0)
    reference.check_removals(points, removals.tolist(), rule)
    kept = [row for row in range(len(points)) if row not in removals]
    assert sim.select(points, keep, rule, seed=seed).tolist() == kept


@pytest.mark.parametrize("rule", CROWDING_RULES)
@pytest.mark.parametrize("unit", [1, 10])
def test_rounding_turns_no_tie_into_a_rule(rule, unit):
    # In floating point 3/601 + 5/601 is not 7/601 + 1/601.
    points = [(0, 1202), (2, 1198), (6, 1192), (600, 600), (1188, 2), (1196, 1), (1202, 0)]
    chances = reference.outcome_chances(points, 1, rule)
    assert len(chances) == 2
    scaled = np.array(points) / unit
    seen = Counter(
        frozenset(range(7)) - set(sim.select(scaled, 6, rule, seed=seed).tolist())
        for seed in range(200)
    )
    assert_drawn_from(seen, chances)


def test_current_never_removes_two_neighbours_of_an_even_front():
    removed = {
        tuple(sorted(set(range(9)) - set(sim.select(line(range(9), 8), 7, seed=seed).tolist())))
        for seed in range(200)
    }
    assert all(second - first > 1 for first, second in removed)
    assert {x for pair in removed for x in pair} == set(range(1, 8))


def test_scale_does_not_matter():
    points = [(0, 4000), (1, 3000), (3, 1000), (4, 0)]
    assert sim.crowding_distance(points).tolist() == [math.inf, 1.5, 1.5, math.inf]
    tiny = np.array(line([0, 3, 9, 11, 15, 20], 20)) * [1e-312, 1e200]
    assert sim.select(tiny, 4).tolist() == [0, 2, 4, 5]


def test_directions():
    points = [(0, 0), (1, 1), (0, 1)]
    assert sim.select(points, 1).tolist() == [1]
    assert sim.select(points, 1, maximise=False).tolist() == [0]
    assert sim.select(points, 1, maximise=[False, True]).tolist() == [2]


def test_no_points():
    assert sim.select([], 3).tolist() == sim.crowding_distance([]).tolist() == []


@pytest.mark.parametrize(
    "bad",
    [
        {"points": [(1, math.nan)]},
        {"points": [(1, math.inf)]},
        {"points": [(1, 2), (3,)]},
        {"points": [1, 2]},
        {"points": [("a", "b")]},
        {"keep": -1},
        {"keep": 1.5},
        {"rule": "steady"},
        {"maximise": "yes"},
        {"maximise": [True]},
        {"seed": -1},
    ],
)
def test_bad_arguments_are_refused(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        sim.select(**{"points": [(1, 2), (2, 1)], "keep": 1, **bad})


@pytest.mark.parametrize("rule", ["spea2", "sms-emoa"])
@pytest.mark.parametrize("seed", range(8))
def test_the_rivals_cut_long_fronts_with_many_ties(rule, seed):
    chance = np.random.default_rng(seed)
    f1 = np.arange(30) if seed < 2 else chance.integers(0, 40, 30)
    points = np.column_stack([f1, (40 - f1) ** (1 + seed % 2)])
    removals = removal_order(ranked(points.astype(float), True), 1, rule, seed)
    reference.check_removals(points.tolist(), removals.tolist(), rule)
    mirrored = removal_order(ranked(points * [1.0, -1.0], [True, False]), 1, rule, seed)
    assert mirrored.tolist() == removals.tolist()


@pytest.mark.parametrize(
    ("rule", "shape", "cause"),
    [("sms-emoa", (4, 3), "takes 2 objectives, not 3"), ("spea2", (30_001, 3), "at most 30,000")],
)
def test_the_rivals_limits(rule, shape, cause):
    with pytest.raises(ValueError, match=cause):
        sim.select(np.ones(shape), 2, rule)
