import math
from fractions import Fraction

import pytest

from sim.selection.by_hand import DRAWN_KEEPS, drawn_pool
from tests import reference


@pytest.mark.parametrize("keep", DRAWN_KEEPS)
def test_on_drawn_points_the_rules_differ_and_nothing_is_tied(keep):
    for seed in range(12):
        pool = drawn_pool(seed, keep)
        points = [tuple(-int(value) for value in point) for point in pool.points]
        assert len(points) <= 12 and len(reference.fronts(points)) == 3
        classic, current = pool.traces()
        assert set(classic.removals) != set(current.removals)
        for trace in (classic, current):
            removals = trace.removals.tolist()
            for made in range(trace.dropped, len(removals)):
                allowed = reference.allowed_removals(points, removals[:made], trace.rule)
                assert allowed == {removals[made]}
        distances = reference.crowding(points, reference.fronts(points)[0]).values()
        assert all(Fraction(100 * each).denominator == 1 for each in distances if each < math.inf)


def test_a_seed_gives_the_same_homework_in_every_release():
    pool = drawn_pool(3)
    assert pool.points.T.tolist() == [
        [3, 2, 9, 5, 11, 10, 4, 1, 6],
        [12, 13, 4, 7, 1, 14, 5, 21, 2],
    ]
