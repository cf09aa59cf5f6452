from collections import Counter

import numpy as np
import pytest

import sim
from sim.assessment.window import Window
from sim.comparison.comparison import Comparison
from sim.comparison.traces import lane_selection
from sim.experiments.measuring import measure
from sim.experiments.plans import Plan
from sim.settings import spec_of
from tests.helpers.runs import check_population, finish, next_traces
from tests.helpers.statistics import assert_drawn_from
from tests.helpers.user_files import CROWDING


def test_rows_of_numbers_are_compared_in_turn_and_ties_are_drawn():
    points, table = (
        [(x, 4 - x) for x in range(5)],
        {0: (1, 0), 1: (0, 2), 2: (0, 1), 3: (0, 1), 4: (2, 0)},
    )
    for once in (False, True):
        rule = sim.Rule(lambda points: [table[x] for x in points[:, 0]], once)
        gone = [
            {0, 1, 2, 3, 4} - set(sim.select(points, 4, rule, False, seed)) for seed in range(400)
        ]
        assert_drawn_from(Counter(map(min, gone)), {2: 0.5, 3: 0.5})
        assert sim.select(points, 2, rule, False).tolist() == [0, 4]


def test_select_sees_the_whole_pool_minimised():
    def oldest(points, ranks, keep, rng):
        assert (points.tolist(), ranks.tolist()) == ([[-1, -1], [-2, -2], [0, -3]], [1, 0, 0])
        return range(keep)

    assert sim.select([(1, 1), (2, 2), (0, 3)], 1, sim.Rule(select=oldest)).tolist() == [0]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ({"score": lambda points: 1 / 0}, "ZeroDivisionError"),
        ({"score": lambda points: 1.0}, r"shape \(\) for 26 points"),
        ({"score": lambda points: points.T}, r"shape \(2, 26\)"),
        ({"score": lambda points: points * np.nan}, "NaN for row 0"),
        ({"score": lambda points: None}, "returned None"),
        ({"select": lambda *_: [0]}, "returned 1 rows, but 26 must stay"),
        ({"select": lambda *_: [3] * 26}, "row 3 twice"),
        ({"select": lambda *_: range(-1, 25)}, "row -1, but the rows are 0 to 51"),
        ({"select": lambda points, *_: points[:26]}, "must return row numbers"),
    ],
)
def test_a_faulty_rule_is_named_with_its_file_and_line(rule, cause):
    with pytest.raises(ValueError, match=cause) as caught:
        sim.Run(sim.Settings(variant=sim.Rule(**rule))).advance(1)
    assert str(caught.value).startswith(f"{__file__}, line ")


def test_a_rule_that_meddles_and_gambles_cannot_falsify_the_past():
    def wild(points):
        scores = np.random.random(len(points))
        points[:] = 0
        return scores

    comparison = Comparison(
        [spec_of(sim.Settings(variant=sim.Rule(wild), bits=12, population=6, seed=1))]
    )
    run, seen = comparison.lanes[0].run, {}
    for generation in (*range(30), *range(29, 0, -7)):
        finish(comparison.seek(6 * generation))
        now = run.genomes.tolist(), run.population().criteria["score"].tolist()
        assert seen.setdefault(generation, now) == now
        check_population(run)
    trace = finish(lane_selection(comparison, 0, 6)).traces[0]
    assert trace.points[trace.present_after(6)].tolist() == run.objectives.tolist()
    assert trace.step(6).columns["last"][trace.present_after(6)].tolist() == seen[1][1]


def test_why_gives_the_score_at_which_each_went():
    (run := sim.Run(sim.Settings(variant=CROWDING["rule"], seed=1))).advance(50)
    own, other = next_traces(run)
    for number in range(1, 27):
        removal, present = own.step(number).latest, own.present_after(number - 1)
        true = other.explainer.criteria(own.pool, present)["crowding"][removal.row]
        assert removal.reason.numbers == pytest.approx((true,))


def test_a_rule_that_loses_an_extreme_does_not_win_by_its_small_gaps():
    def youngest(points, ranks, keep, rng):
        return np.arange(keep, 2 * keep)

    cell = sim.Settings(variant=sim.Rule(select=youngest), bits=3, population=6, seed=0)
    (job,) = Plan("sweep", (spec_of(cell),), (Window(1, 100),), 1, 1).jobs()
    outcome = measure(job)
    assert outcome.evaluations_to_extremes is None and outcome.evaluations < 6 * 200


@pytest.mark.parametrize("once", [False, True])
def test_a_rule_is_never_asked_to_score_a_single_point(once):
    sizes = set()

    def first_objective(points):
        sizes.add(len(points))
        return points[:, 0]

    rule = sim.Rule(score=first_objective, once=once)
    for seed in range(5):
        sim.Run(sim.Settings(variant=rule, problem="zdt1", population=10, seed=seed)).advance(10)
    assert min(sizes) == 2
