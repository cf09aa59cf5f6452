"""`make test` runs the quick tests, and `make test-slow` those that are marked `slow`.

These decorators parametrise a test, and divide its cases between the two.
"""

import itertools

import pytest

from sim.platforms import IS_WINDOWS

needs_unix = pytest.mark.skipif(IS_WINDOWS, reason="it uses what only Unix has")


def _parametrize(names, rows, quick_places, ids=None):
    cases = [
        pytest.param(*row, marks=() if place in quick_places else pytest.mark.slow)
        for place, row in enumerate(rows)
    ]
    return pytest.mark.parametrize(names, cases, ids=ids)


def quick_first(names, cases, count=1, ids=None):
    """All cases but the first `count` are slow."""
    if isinstance(names, str):
        return _parametrize([names], [[case] for case in cases], range(count), ids)
    return _parametrize(names, cases, range(count), ids)


def quick_pairs(**choices):
    """Every combination is a case. Any two choices meet in a quick one, and the rest are slow."""
    places = itertools.product(*(range(len(values)) for values in choices.values()))
    pairs = [set(itertools.combinations(enumerate(row), 2)) for row in places]
    unmet = set().union(*pairs)
    quick_places = set()
    while unmet:
        best = max(pairs, key=lambda met: len(met & unmet))
        quick_places.add(pairs.index(best))
        unmet -= best
    return _parametrize(list(choices), itertools.product(*choices.values()), quick_places)
