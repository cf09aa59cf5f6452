from collections import Counter
from fractions import Fraction
from itertools import permutations

import pytest

import sim
from tests import reference
from tests.helpers.statistics import assert_drawn_from


def kept_after(order, points, keep):
    shuffled = [points[row] for row in order]
    standing = reference.standing(shuffled)
    best_first = sorted(standing, key=lambda place: (standing[place][0], -standing[place][1]))
    return frozenset(order[place] for place in best_first[:keep])


@pytest.mark.parametrize(("f1", "keep"), [((0, 2, 2, 4, 4, 6), 4), ((0, 0, 0, 3, 3, 5), 3)])
def test_every_order_of_the_pool_is_as_likely(f1, keep):
    points = reference.on_the_front(f1, 6)
    outcomes = Counter(kept_after(order, points, keep) for order in permutations(range(6)))
    chances = {kept: Fraction(count, 720) for kept, count in outcomes.items()}
    seen = Counter(
        frozenset(sim.select(points, keep, "shuffled", seed=seed).tolist()) for seed in range(1000)
    )
    assert_drawn_from(seen, chances)
