"""Users' rules, and any number of offspring."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import sim
from sim.assessment.window import Window
from sim.comparison.comparison import Comparison
from sim.comparison.traces import lane_selection, next_traces
from sim.experiments.measuring import measure
from sim.experiments.plans import Plan
from sim.settings import spec_of
from sim.variants import PAPER_VARIANTS
from tests import reference
from tests.lanes import MATINGS, MUTATIONS
from tests.problems import CONSTRAINED
from tests.runs import check_population, exact_gains, finish, parent_chances, points_of
from tests.statistics import assert_drawn_from
from tests.user_files import CROWDING, NICHES, SHUFFLED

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


def test_a_number_of_offspring_that_was_not_given_follows_the_other_settings():
    usual, given = sim.Settings(), sim.Settings(offspring=2)
    assert [replace(each, population=50).offspring for each in (usual, given)] == [50, 2]
    assert replace(usual, variant="steady").offspring == 1
    assert (given.effective_mating, sim.Run(given).measures().guarantee.state) == (
        "random",
        "not proven",
    )
    for wrong in ({"offspring": 0}, {"offspring": 27}, {"offspring": 2, "variant": "steady"}):
        with pytest.raises(ValueError, match="offspring"):
            sim.Settings(**wrong)


@pytest.mark.slow
def test_the_crowding_example_behaves_as_the_papers_three_variants():
    def mean_gaps(seeds, **lane):
        runs = [sim.Run(sim.Settings(bits=23, population=8, seed=s, **lane)) for s in range(seeds)]
        for run in runs:
            run.advance_to(10**6, stop_at_extremes=True)
        return [sum(run.advance(1) or run.mei for _ in range(20)) for run in runs]

    built_in = {variant: mean_gaps(300, variant=variant) for variant in PAPER_VARIANTS}
    lanes = [
        {"variant": CROWDING["stale"]},
        *({"variant": CROWDING["rule"], "offspring": k} for k in (8, 1)),
    ]
    for variant, lane in zip(PAPER_VARIANTS, lanes, strict=True):
        gaps = mean_gaps(25, **lane)
        chances = {name: mannwhitneyu(gaps, each).pvalue for name, each in built_in.items()}
        assert max(chances, key=chances.get) == variant and chances[variant] > 1e-6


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


def test_the_niches_reach_the_best_gap_under_bit_wise_mutation():
    run = sim.Run(
        sim.Settings(variant=NICHES["rule"], mutation="bit-wise", bits=61, population=11, seed=1)
    )
    run.advance_to(10**7, stop_at_extremes=True)
    run.advance(500)
    assert (run.mei, run.reading("covered").value) == (7, 11)


def test_a_run_that_has_forgotten_its_past_makes_it_again(monkeypatch):
    monkeypatch.setattr("sim.engine.record.BYTES_BEFORE_FORGETTING", 5000)
    run = sim.Run(sim.Settings(variant=SHUFFLED["rule"], seed=1))
    run.advance(3)
    early, genomes = run.checkpoint(), [run.advance(1) or run.genomes for _ in range(20)]
    run.restore(early)
    run.advance(20)
    assert np.array_equal(run.genomes, genomes[-1])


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
