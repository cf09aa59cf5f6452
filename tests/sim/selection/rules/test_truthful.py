import random
from collections import Counter

import numpy as np
import pytest

import sim
from sim.selection.points import ranked
from sim.selection.rules import truthful
from sim.selection.trace import traced
from tests import reference
from tests.helpers.statistics import assert_drawn_from


def one_front(chance, size, objectives, highest):
    """Equal sums put all in one front."""
    rows = [[chance.randint(0, highest) for _ in range(objectives - 1)] for _ in range(size)]
    return [(*row, -sum(row)) for row in rows]


@pytest.mark.parametrize("objectives", [2, 3, 5, 10])
@pytest.mark.parametrize("highest", [2, 1000])
def test_every_distance_and_removal_is_the_references(objectives, highest, monkeypatch):
    monkeypatch.setattr(truthful, "ROWS_IN_A_CALL", 7)
    points = one_front(random.Random(objectives), 20, objectives, highest)
    trace = traced(ranked(np.array(points), True), 3, "truthful", seed=1)
    reference.check_removals(points, trace.removals.tolist(), "truthful")
    extents = reference.ranges(points, range(20))
    for removed in (0, 5, 15):
        present = trace.present_after(removed)
        expected = reference.truthful(points, np.flatnonzero(present).tolist(), extents)
        measured = trace.explainer.criteria(trace.pool, present)["truthful"][present]
        assert measured.tolist() == pytest.approx(list(map(float, expected.values())))


def test_ties_are_drawn():
    points = [(0, 0, 6), (0, 3, 3), (3, 0, 3), (3, 3, 0), (0, 6, 0), (6, 0, 0), (2, 2, 2)]
    chances = reference.outcome_chances(points, 3, "truthful")
    assert len(chances) > 1
    seen = Counter(
        frozenset(range(7)) - set(sim.select(points, 4, "truthful", seed=seed).tolist())
        for seed in range(300)
    )
    assert_drawn_from(seen, chances)


@pytest.mark.parametrize("problem", ["oneminmax-3", "oneminmax-4"])
def test_with_room_for_just_the_front_no_point_is_lost(problem):
    run = sim.Run(
        sim.Settings(problem=problem, bits=8, population="1x", variant="truthful", seed=1)
    )
    held = set()
    for _ in range(120):
        run.advance()
        assert held <= (held := set(map(tuple, run.objectives.tolist())))
    assert len(held) == 25


def test_too_large_a_front_is_refused(monkeypatch):
    monkeypatch.setattr(truthful.RULE, "max_rows", 10)
    with pytest.raises(ValueError, match="at most 10 points of 3 objectives"):
        sim.select(one_front(random.Random(1), 11, 3, 9), 4, "truthful")
