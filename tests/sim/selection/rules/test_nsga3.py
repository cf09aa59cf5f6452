from collections import Counter

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.nsga3 import NSGA3, associate_to_niches, niching
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.many.dtlz import ScaledProblem
from scipy.stats import chi2_contingency

import sim
from sim.selection.rules import nsga3
from sim.selection.rules.nsga3 import lines_for
from tests.helpers.driving import lanes_from
from tests.helpers.lanes import lane_with


@pytest.mark.parametrize(
    ("objectives", "most", "lines"),
    [(3, 91, 91), (3, 90, 78), (5, 70, 70), (8, 120, 120), (2, 7, 7), (10, 9, 1), (1, 5, 1)],
)
def test_the_grid_is_the_finest_that_fits(objectives, most, lines):
    assert len(np.unique(lines_for(objectives, most), axis=0)) == lines


def test_niches_are_filled_as_pymoo_fills_them():
    """The corners make the scaling plain. The first front also fills the niche between two."""
    best = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0.5, 0.5, 0)]
    behind = [(0.6, 0.62, 0.01), (0.55, 0.7, 0.02), (0.7, 0.5, 0.2)]
    behind += [(0.01, 1, 0.9), (0.02, 1, 0.8), (1, 0.01, 0.95)]
    costs = np.array(best + behind)
    assert moocore.pareto_rank(costs).tolist() == [0] * 4 + [1] * 6
    niches, offsets, _ = associate_to_niches(costs, lines_for(3, 7), np.zeros(3), np.ones(3))

    def by_pymoo(seed):
        filled = np.bincount(niches[:4], minlength=6)
        rng = np.random.default_rng(seed)
        return frozenset(niching(behind, 3, filled, niches[4:], offsets[4:], random_state=rng))

    def by_us(seed):
        return frozenset(sim.select(costs, 7, "nsga3", False, seed)[4:] - 4)

    theirs, ours = (Counter(map(select, range(400))) for select in (by_pymoo, by_us))
    assert set(ours) == set(theirs) and len(ours) > 1
    assert chi2_contingency([[ours[each], theirs[each]] for each in ours]).pvalue > 1e-6


def test_the_units_of_the_objectives_decide_nothing():
    points = np.random.default_rng(1).dirichlet([1, 1, 1, 1], 80)
    kept = sim.select(points, 35, "nsga3", False).tolist()
    assert (
        sim.select(points * [1e-6, 1, 30, 1e9] + [0, -7, 5, 0], 35, "nsga3", False).tolist() == kept
    )
    assert (
        sim.select(points * [1, -1, 1, 1], 35, "nsga3", [False, True, False, False]).tolist()
        == kept
    )


@pytest.mark.slow
@pytest.mark.parametrize(("objectives", "size", "factor"), [(3, 91, 1), (3, 91, 10), (5, 70, 10)])
def test_a_run_dominates_as_much_as_pymoos(objectives, size, factor):
    problem = ScaledProblem(get_problem("dtlz2", n_var=objectives + 9, n_obj=objectives), factor)
    lines = lines_for(objectives, size)

    def share_of_box(points):
        unscaled = points / factor ** np.arange(objectives)
        return moocore.hypervolume(unscaled, ref=[1.1] * objectives) / 1.1**objectives

    algorithm = NSGA3(lines / lines.sum(axis=1, keepdims=True), pop_size=size)
    theirs = minimize(problem, algorithm, ("n_gen", 201), seed=1).F
    names = [f"f{number}" for number in range(objectives)]
    own = sim.Problem(problem.evaluate, problem.xl, problem.xu, batch=True, names=names)
    run = sim.Run(sim.Settings(problem=own, variant="nsga3", population=size, seed=1))
    run.advance(200)
    assert share_of_box(run.objectives) == pytest.approx(share_of_box(theirs), abs=0.025)


def test_it_mates_at_random_unless_told_otherwise():
    assert lane_with(variant="nsga3", problem="dtlz2").algorithm.mating == "random"
    for given, expected in [({}, "random"), ({"mating": "tournament"}, "tournament")]:
        lanes = lanes_from("nsga3", "classic", problem="dtlz2", **given)
        assert [lane.algorithm.mating for lane in lanes] == [expected, "tournament"]


def test_too_many_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(nsga3, "MAX_PAIRS", 100)
    with pytest.raises(ValueError, match="of 20 points, the nsga3 rule keeps at most 5, not 6"):
        sim.select([(x, -x) for x in range(20)], 6, "nsga3")
