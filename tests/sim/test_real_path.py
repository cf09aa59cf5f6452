"""Real-valued objectives: the compiled engine against the plain reference and against pymoo."""

import itertools
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from pymoo.indicators.hv import HV
from pymoo.indicators.igd_plus import IGDPlus
from pymoo.problems import get_problem

import sim
from sim.comparison.comparison import Comparison
from sim.comparison.traces import next_traces
from sim.resolving import changed
from sim.tables.thinning import Thinning
from sim.variants import VARIANTS
from tests import reference
from tests.lanes import KERNEL_VARIANTS, MATINGS, lanes_of, run_of
from tests.problems import CONSTRAINED
from tests.runs import assert_same, exact_gains, finish, with_other_random_numbers
from tests.statistics import assert_drawn_from
from tests.tiers import quick_pairs

ZDT = ("zdt1", "zdt2", "zdt3", "zdt4", "zdt6")


BITS = sim.Problem(
    lambda x: (x[:, :9].sum(axis=1) ** 2, x.sum(axis=1)), bits=12, maximise=[True, False]
)


def spea2_scales(run, gains):
    feasible = [row for row, point in enumerate(gains) if point[0] > -(10**9)]
    return None if run.settings.bits or not feasible else reference.ranges(gains, feasible)


@quick_pairs(
    variant=KERNEL_VARIANTS, mating=MATINGS, problem=["zdt3", "large-front", CONSTRAINED, BITS]
)
def test_every_selection_is_one_the_reference_allows(variant, mating, problem):
    sizes = {"bits": 20} if problem == "large-front" else {}
    for seed, size in enumerate((2, 7, 12)):
        run = sim.Run(
            sim.Settings(
                variant=variant, problem=problem, mating=mating, population=size, seed=seed, **sizes
            )
        )
        for skipped in (0, 10, 150):
            run.advance(skipped)
            for _ in range(12 if run.settings.offspring == 1 else 2):
                twin = run.copy()
                members = np.concatenate(
                    [twin.engine.oldest_first(), twin.engine.state.slots[size:]]
                )
                (_, removals), traces = run.next_selection(), next_traces(run)
                for each in (run, twin):
                    each.advance_to(each.time + run.settings.offspring)
                pool, violations = (
                    twin.engine.memory.objectives(members),
                    twin.engine.memory.violations(members),
                )
                gains = exact_gains(run, pool, violations.tolist())
                for other in traces[1:]:
                    reference.check_removals(gains, other.removals.tolist(), other.rule)
                assert set(traces[0].removals) == set(removals)
                if variant == "spea2":
                    assert set(removals) <= reference.spea2_removals(
                        gains, spea2_scales(run, gains)
                    )
                else:
                    reference.check_removals(gains, removals.tolist(), VARIANTS[variant].rule)
                assert np.array_equal(
                    run.objectives, np.delete(pool, removals, axis=0), equal_nan=True
                )
            population = run.population()
            standing = reference.standing(exact_gains(run, run.objectives, run.violations.tolist()))
            assert population.ranks.tolist() == [standing[row][0] for row in range(size)]
            assert population.distances.tolist() == pytest.approx(
                [float(standing[row][1]) for row in range(size)]
            )
            assert (
                population.on_front.tolist()
                == ((population.ranks == 0) & (run.violations == 0)).tolist()
            )


@pytest.mark.parametrize("name", ZDT)
def test_zdt_values_fronts_and_measures_agree_with_pymoo(name):
    theirs, run = get_problem(name), sim.Run(sim.Settings(problem=name, seed=1))
    landscape = run.engine.spec.problem
    assert np.array_equal(landscape.bounds, [theirs.xl, theirs.xu])
    for generations in (0, 249):
        run.advance(generations)
        assert np.allclose(run.objectives, theirs.evaluate(run.genomes), rtol=1e-10, atol=1e-10)
    assert np.all((run.genomes >= theirs.xl) & (run.genomes <= theirs.xu))
    apart = np.linalg.norm(theirs.pareto_front()[:, None] - landscape.front.known_points, axis=2)
    assert apart.min(axis=1).max() < 0.003
    assert np.allclose(
        landscape.front.known_points[[0, -1]], theirs.pareto_front()[[0, -1]], atol=1e-4
    )
    readings = run.measures().readings
    assert readings["hypervolume"].value == pytest.approx(
        HV(ref_point=np.array([1.1, 1.1]))(run.objectives)
    )
    assert readings["igd_plus"].value == pytest.approx(
        IGDPlus(landscape.front.known_points)(run.objectives)
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variant", "spread", "volume"),
    [("classic", 0.37, 0.8691), ("current", 0.14, 0.8707), ("steady", 0.08, 0.8716)],
)
def test_medians_on_zdt1_are_those_of_plain_models(variant, spread, volume):
    runs = [
        sim.Run(sim.Settings(problem="zdt1", variant=variant, seed=seed)) for seed in range(101)
    ]
    for run in runs:
        run.advance(249)
    assert runs[0].evaluations == 25_000
    assert np.median([run.reading("spread").value for run in runs]) == pytest.approx(
        spread, abs=0.02
    )
    assert np.median([run.reading("hypervolume").value for run in runs]) == pytest.approx(
        volume, abs=4e-4
    )


def test_the_widest_gap_is_that_of_thin_but_for_the_fronts_own_holes():
    for name, is_whole in (("zdt1", True), ("zdt3", False)):
        run = sim.Run(sim.Settings(problem=name, seed=1))
        run.advance(400)
        thinning = Thinning(run.objectives, [False, False], 1)
        with_holes = thinning.largest_gap(thinning.trace(100, "current"), 0)
        assert (
            run.mei == pytest.approx(with_holes) if is_whole else run.mei < 0.04 < 0.15 < with_holes
        )
    zdt3 = run.engine.spec.problem
    assert zdt3.front.coverage(zdt3.front.known_points).width() < 0.005


@pytest.mark.parametrize("variant", ["classic", "steady"])
@pytest.mark.parametrize(
    ("crossover", "mutation", "eta"), [(0.9, 0, 2), (0, 0.6, 1.5), (0.5, 1, 20)]
)
def test_the_operators_have_the_distribution_of_the_plain_ones(variant, crossover, mutation, eta):
    seen = []
    problem = sim.Problem(lambda x: seen.append(x) or x[:, :2], [0, -1, 5], [1, 3, 5])
    operators = {"crossover_probability": crossover, "mutation_probability": mutation}
    operators |= {"crossover_eta": eta, "mutation_eta": eta}
    run = sim.Run(
        sim.Settings(
            problem=problem, variant=variant, population=3, mating="random", seed=1, **operators
        )
    )
    parents, chance = run.genomes[:, 1].tolist(), random.Random(1)
    for trial in with_other_random_numbers(
        run, 3000 // run.settings.offspring * 3 // (3 if variant == "steady" else 1)
    ):
        trial.advance_to(run.settings.offspring)
    # Siblings are not independent, so only one child a selection counts.
    children = np.array([batch[-2 if len(batch) > 1 else 0] for batch in seen[1:]])
    assert set(children[:, 2]) == {5}

    def plain():
        value, mate = chance.choice(parents), chance.choice(parents)
        if chance.random() < crossover and value != mate:
            value = reference.crossed(chance, value, mate, -1, 3, eta)
        return reference.mutated(chance, value, -1, 3, eta) if chance.random() < mutation else value

    def kind(value):
        return ("same", value) if value in parents else round(value * 12)

    chances = Counter(kind(plain()) for _ in range(150_000))
    counts = Counter(map(kind, children[:, 1].tolist()))
    assert_drawn_from(counts, {k: (chances[k] + 0.5) / 150_000 for k in {*chances, *counts}})


def test_fair_mating_gives_every_real_parent_one_child():
    batches = []
    problem = sim.Problem(lambda x: batches.append(x) or x, [0, 0], [1, 1])
    operators = {"crossover_probability": 0, "mutation_probability": 0}
    sim.Run(sim.Settings(problem=problem, population=7, mating="fair", **operators)).advance(1)
    assert sorted(batches[0].tolist()) == sorted(batches[1].tolist())


@pytest.mark.parametrize("bits", [2, 16, 40, 66, 80])
def test_large_front_has_its_exact_values(bits):
    run = sim.Run(sim.Settings(problem="large-front", bits=bits, mutation="bit-wise", seed=1))
    run.advance(30)
    expected = [reference.large_front(genome) for genome in run.genomes.tolist()]
    assert [tuple(map(Fraction, point)) for point in run.objectives.tolist()] == expected


@pytest.mark.parametrize("mutation", ["one-bit", "bit-wise"])
@pytest.mark.parametrize(("bits", "seed"), list(itertools.product((18, 30, 48), range(3))))
def test_on_large_front_current_covers_every_k_and_never_loses_one(mutation, bits, seed):
    run = sim.Run(sim.Settings(problem="large-front", bits=bits, mutation=mutation, seed=seed))
    assert run.settings.population == 2 * bits // 3 + 3
    covered, generations_after = set(), 0
    while generations_after < 300:
        assert run.generation < 20_000
        now = set(run.genomes[:, : bits // 2].sum(axis=1).tolist())
        assert now >= covered
        assert run.reading("k_covered").value == len(now)
        covered, generations_after = now, generations_after + (len(now) == bits // 2 + 1)
        run.advance(1)


@pytest.mark.parametrize("problem", ["zdt4", "large-front", CONSTRAINED], ids=range(3))
def test_seeking_equals_playing(problem):
    lanes = lanes_of(sim.Settings(problem=problem, population=9, seed=1), list(KERNEL_VARIANTS))
    comparison = Comparison([*lanes, changed(lanes[0], population=4)])
    comparison.track("hypervolume")
    for time in (900, 350, 1205):
        finish(comparison.seek(time))
    for lane in comparison.lanes:
        played = run_of(lane.spec)
        played.reference = comparison.lanes[0].run.reference
        played.advance_to(lane.run.generation * lane.spec.population)
        logged = [
            history.read(*[played.generation] * 2)[0, 0]
            for history in (lane.gap_history, lane.tracked_history)
        ]
        assert logged == pytest.approx([played.mei, played.reading("hypervolume").value])
        played.advance_to(lane.own_time(1205))
        assert_same(lane.run, played)


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ({"problem": "zdt1", "bits": 30}, r"n \(bits\) does not apply to ZDT1"),
        ({"problem": "zdt1", "mutation": "one-bit"}, "mutation must be one of polynomial"),
        ({"problem": "zdt1", "crossover_probability": 1.5}, "crossover_probability must be"),
        ({"problem": "zdt1", "mutation_eta": float("nan")}, "mutation_eta must be"),
        ({"problem": "zdt1", "population": 10_001}, "to 10,000"),
        ({"crossover_eta": 20}, "crossover_eta does not apply to OneMinMax"),
        ({"problem": "large-front", "bits": 41}, "must be even"),
        ({"problem": "large-front", "bits": 82}, "at most 80"),
        ({"problem": "zdt5"}, "FILE.py"),
    ],
)
def test_what_does_not_apply_is_refused_by_name(bad, cause):
    with pytest.raises(ValueError, match=cause):
        sim.Settings(**bad)
