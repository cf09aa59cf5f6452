import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.fronts import theory
from sim.indicators.base import Sample
from sim.indicators.table import INDICATORS, indicators_for
from sim.settings import spec_of
from tests import reference


def subsets(values):
    return itertools.chain(*(itertools.combinations(values, k) for k in range(len(values) + 1)))


@pytest.mark.parametrize("bits", range(1, 9))
def test_every_subset_of_a_small_front(bits):
    for f1 in subsets(range(bits + 1)):
        assert sim.mei(f1) == reference.mei(f1)
        assert sim.epsilon(f1, bits) == float(
            reference.epsilon(reference.on_the_front(f1, bits), bits)
        )
        assert sim.hypervolume(f1, bits) == reference.hypervolume(reference.on_the_front(f1, bits))


@given(st.lists(st.integers(0, 150), max_size=10))
def test_epsilon_of_wide_gaps(f1):
    assert sim.epsilon(f1, 150) == float(reference.epsilon(reference.on_the_front(f1, 150), 150))


@pytest.mark.parametrize(("bits", "size"), list(itertools.product(range(2, 10), range(2, 12))))
def test_best_values_are_the_best(bits, size):
    choices = [(0, *inner, bits) for inner in subsets(range(1, bits)) if len(inner) <= size - 2]
    assert theory.best_mei(bits, size) == min(map(reference.mei, choices))
    assert theory.best_hypervolume(bits, size) == max(sim.hypervolume(c, bits) for c in choices)
    low, high = theory.best_epsilon(bits, size)
    assert low <= min(sim.epsilon(c, bits) for c in choices) <= high


def test_other_reference_point():
    assert sim.hypervolume([0, 3, 9, 11, 15, 20], 20, (0, -0.5)) == 200 + 10 - 45


@pytest.mark.parametrize("f1", [[-1], [21], [1.5], [math.nan], [[1, 2]], ["a"], None])
def test_values_off_the_front_are_refused(f1):
    with pytest.raises(ValueError, match="f1"):
        sim.epsilon(f1, 20)


def test_a_reference_inside_the_front_is_refused():
    with pytest.raises(ValueError, match="reference"):
        sim.hypervolume([1], 5, (1, 0))


@given(st.integers(2, 30), st.lists(st.tuples(st.floats(0, 1), st.floats(0, 1)), min_size=2))
def test_epsilon_and_hypervolume_count_individuals_off_the_front(bits, shares):
    points = [(f1 := round(a * bits), round(b * (bits - f1))) for a, b in shares]
    lotz = spec_of(sim.Settings(problem="lotz", bits=bits)).problem
    sample = Sample(lotz, np.array(points), (-1, -1))
    readings = {name: INDICATORS[name].measure(sample) for name in indicators_for(lotz)}
    assert readings["epsilon"].value == float(reference.epsilon(points, bits))
    assert readings["hypervolume"].value == reference.hypervolume(points)
    has_extremes = {(0, bits), (bits, 0)} <= set(points)
    assert [reading.best is not None for reading in readings.values()] == [has_extremes] * 2 + [
        True
    ]
    if has_extremes:
        assert readings["hypervolume"].value <= readings["hypervolume"].best[0]
        assert readings["epsilon"].value >= readings["epsilon"].best[0]


def test_a_population_wholly_off_the_front():
    run = sim.Run(sim.Settings(variant="classic", problem="lotz", bits=33, population=12, seed=5))
    run.advance(60)
    measures = run.measures()
    assert (measures.off_front, measures.hypervolume, measures.epsilon) == (12, 173, 1.75)
