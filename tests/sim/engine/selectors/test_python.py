from collections import Counter

import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem

import sim
from sim.comparison.comparison import Comparison
from sim.settings import spec_of
from tests import reference
from tests.helpers.lanes import MATINGS, MUTATIONS
from tests.helpers.problems import CONSTRAINED
from tests.helpers.runs import check_population, exact_gains, finish, parent_chances, points_of
from tests.helpers.statistics import assert_drawn_from
from tests.helpers.user_files import CROWDING, NICHES, simplex


@pytest.mark.parametrize("variant", ["classic", "current", "spea2", "steady"])
@pytest.mark.parametrize("count", [3, 5])
def test_selections_and_measures_are_those_of_the_reference(variant, count):
    problem = simplex(count, maximise=[True] + [False] * (count - 1))
    run = sim.Run(sim.Settings(problem=problem, variant=variant, population=9, seed=count))
    assert run.settings.offspring == (1 if variant == "steady" else 9)
    for _ in range(12):
        pool, removals = run.next_selection()
        reference.check_removals(
            exact_gains(run, pool, [0] * len(pool)), removals.tolist(), run.engine.spec.variant.rule
        )
        run.advance_to(run.time + run.settings.offspring)
        gains = exact_gains(run, run.objectives, [0] * 9)
        assert run.coverage().widths.tolist() == pytest.approx(reference.spanning_tree(gains))
        unevenness, breaks = reference.evenness(gains)
        assert run.coverage().evenness == pytest.approx((unevenness or np.nan, breaks), nan_ok=True)
        volume = moocore.hypervolume(run.objectives, run.reference, maximise=problem.signs > 0)
        assert run.measures().hypervolume == pytest.approx(volume)


@pytest.mark.slow
def test_on_dtlz2_measuring_again_helps_little_and_spea2_and_the_niches_much():
    """The figures are those of pymoo's operators and of its NSGA-III."""
    found = []
    for variant in ("classic", "current", "spea2", NICHES["rule"]):
        settings = {"variant": variant, "population": 91, "seed": 1}
        (run := sim.Run(sim.Settings(problem=get_problem("dtlz2", n_var=12), **settings))).advance(
            150
        )
        found.append((run.reading("unevenness").value, run.measures().hypervolume))
    unevenness, volumes = zip(*found, strict=True)
    assert unevenness == pytest.approx((0.58, 0.51, 0.11, 0.20), abs=0.12)
    assert volumes == pytest.approx((0.695, 0.707, 0.729, 0.742), abs=0.015)


# With the built-in rule that each must obey.
LANES = [
    ("classic", "classic"),
    ("current", "current"),
    ("spea2", "spea2"),
    ("sms-emoa", "sms-emoa"),
    (CROWDING["rule"], "current"),
    (CROWDING["stale"], "classic"),
]


def check_removals(gains, removals, variant, rule):
    """A user's rule sorts costs and not gains, so it sees copies in the opposite order."""
    if not isinstance(variant, str):
        gains, removals = gains[::-1], len(gains) - 1 - removals
    reference.check_removals(gains, removals.tolist(), rule)


@pytest.mark.parametrize(("variant", "rule"), LANES)
@pytest.mark.parametrize("problem", reference.WHOLE)
def test_every_selection_of_k_offspring_is_one_the_reference_allows(variant, rule, problem):
    for seed, offspring in enumerate((1, 2, 3, 5, 7, 7)):
        kind = {"mating": MATINGS[seed % 3], "mutation": MUTATIONS[seed % 2], "seed": seed}
        settings = sim.Settings(
            variant=variant, problem=problem, bits=12, population=7, offspring=offspring, **kind
        )
        run, tally = sim.Run(settings), Counter()
        assert np.array_equal(
            run.genomes, sim.Run(sim.Settings(bits=12, population=7, seed=seed)).genomes
        )
        for _ in range(40):
            pool, removals = run.next_selection()
            if rule == "spea2" and offspring == 1:
                reference.check_selection(pool.tolist(), removals.tolist(), rule)
            else:
                check_removals(pool.tolist(), removals, variant, rule)
            run.advance_to(run.time + offspring)
            assert points_of(run.objectives) == points_of(np.delete(pool, removals, axis=0))
            check_population(run)
            tally.update([run.mei] * (run.extremes_time is not None))
            assert run.mei_tally == tally


@pytest.mark.parametrize(("variant", "rule"), [LANES[0], *LANES[3:]])
def test_also_with_real_variables_and_constraints(variant, rule):
    for offspring in (2, 9):
        settings = {"population": 9, "offspring": offspring, "seed": offspring}
        run = sim.Run(sim.Settings(variant=variant, problem=CONSTRAINED, **settings))
        for _ in range(25):
            members, removals, *_ = run.engine.next_pool()
            gains = exact_gains(run, members.objectives, members.violations.tolist())
            if not members.violations.any():
                check_removals(gains, removals, variant, rule)
            kept = np.delete(members.violations, removals)
            assert kept.max() <= members.violations[removals].min()
            run.advance_to(run.time + offspring)


@pytest.mark.parametrize("variant", ["classic", "spea2", CROWDING["rule"]])
def test_generations_count_evaluations_whatever_k_is(variant):
    settings = sim.Settings(variant=variant, bits=9, population=7, offspring=3, seed=1)
    cut, whole = sim.Run(settings), sim.Run(settings)
    comparison = Comparison([spec_of(settings)])
    for generation in range(1, 41):
        cut.advance(1)
        finish(comparison.seek(7 * generation))
        assert (cut.generation, cut.time) == (generation, 7 * generation // 3 * 3)
        assert comparison.lanes[0].gap_history.read(generation, generation).tolist() == [
            list(cut.mei_row)
        ]
    whole.advance(40)
    assert whole.measures() == cut.measures()


@pytest.mark.parametrize("is_scored", [True, False])
def test_a_tournament_goes_by_rank_and_then_by_the_score_or_a_coin(is_scored):
    """Nothing changes an offspring here, so its values name its parent."""
    rule = sim.Rule(score=lambda points: points[:, 0]) if is_scored else NICHES["rule"]
    problem = sim.Problem(lambda x: x, [0, 0], [1, 1])
    still = {"crossover_probability": 0, "mutation_probability": 0}
    seen, chances = Counter(), Counter()
    for seed in range(150):
        run = sim.Run(sim.Settings(variant=rule, problem=problem, population=6, seed=seed, **still))
        points, ranks = points_of(run.objectives), run.population().ranks.tolist()
        standing = [(rank, point[0] * is_scored) for rank, point in zip(ranks, points, strict=True)]
        order = sorted(range(6), key=lambda row: (standing[row][0], -standing[row][1], points[row]))
        seen.update(
            order.index(points.index(child)) for child in points_of(run.next_selection()[0][6:])
        )
        for row, chance in enumerate(parent_chances("tournament", standing)):
            chances[order.index(row)] += chance / 150
    assert_drawn_from(seen, chances)


def test_with_both_select_chooses_and_score_serves_tournaments_and_the_table():
    def youngest(points, ranks, keep, rng):
        return np.arange(len(points))[-keep:]

    def zeros(points):
        return -points[:, 0]

    def run_with(**functions):
        settings = sim.Settings(variant=sim.Rule(**functions), mating="tournament", seed=1)
        run = sim.Run(settings)
        run.advance(150)
        return run

    both = run_with(select=youngest, score=zeros)
    assert both.population().is_new.all()
    assert both.population().criteria["score"].tolist() == both.objectives[:, 0].tolist()
    opposite = run_with(select=youngest, score=lambda points: -zeros(points))
    assert opposite.objectives[:, 0].max() < 101 / 2 < both.objectives[:, 0].min()
