import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import pytest

import sim
from tests import reference
from tests.helpers.statistics import assert_drawn_from


def chances_of_the_tied(tied, points, places):
    queues = [[row for row in tied if points[row] == each] for each in {points[r] for r in tied}]
    share = places // len(queues)
    ways = list(product(*(combinations(queue, min(share, len(queue))) for queue in queues)))
    chances = Counter()
    for way in ways:
        first = {row for rows in way for row in rows}
        rest = [row for row in tied if row not in first]
        left = places - len(first)
        for drawn in combinations(rest, left):
            chances[frozenset({*first, *drawn})] += Fraction(
                1, len(ways) * math.comb(len(rest), left)
            )
    return chances


@pytest.mark.parametrize("places", [1, 2, 3, 4])
def test_each_point_gets_its_share_and_the_other_places_are_drawn(places):
    points = reference.on_the_front([0, *[3] * 6, *[5] * 3, 9], 9)
    distances = reference.crowding(points, range(len(points)))
    tied = [row for row in distances if distances[row] == 0]
    keep = len(points) - len(tied) + places
    seen = Counter(
        frozenset(sim.select(points, keep, "balanced", seed=seed).tolist()) & set(tied)
        for seed in range(500)
    )
    assert_drawn_from(seen, chances_of_the_tied(tied, points, places))
