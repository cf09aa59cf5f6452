from fractions import Fraction

import numpy as np
import pytest

from sim.selection.points import ranked, removal_order
from sim.selection.rules import spea2
from tests import reference


@pytest.mark.parametrize("kind", ["grid", "line", "reals"])
def test_spea2_chooses_among_copies_as_it_does_row_by_row(kind, monkeypatch):
    rng = np.random.default_rng(1)
    cases = []
    for seed in range(150):
        size = rng.integers(2, [12, 40, 100][seed % 3])
        if kind == "reals":
            distinct = rng.dirichlet(np.ones(3), rng.integers(1, size + 1))
            points = distinct[rng.integers(len(distinct), size=size)]
        else:
            x = rng.integers(0, rng.integers(1, 9), (size, 2 if kind == "grid" else 1))
            points = np.hstack([x, -x]).astype(float)
        spared = [0] if seed % 7 == 0 else []
        cases.append((ranked(points, True), int(rng.integers(1, size)), "spea2", seed, spared))
    quick = [removal_order(*case).tolist() for case in cases]
    monkeypatch.setattr(spea2, "_removals_among_copies", lambda *_: [])
    assert quick == [removal_order(*case).tolist() for case in cases]


def test_spea2_on_a_sphere_agrees_with_the_reference():
    points = np.abs(np.random.default_rng(1).normal(size=(40, 3)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    removals = removal_order(ranked(points, True), 25, "spea2", 1).tolist()
    exact = [tuple(map(Fraction, point)) for point in points.tolist()]
    reference.check_removals(exact, removals, "spea2")
