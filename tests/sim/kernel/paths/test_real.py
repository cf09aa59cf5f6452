import random
from collections import Counter

import numpy as np
import pytest

import sim
from sim.comparison.comparison import Comparison
from sim.resolving import changed
from sim.variants import VARIANTS
from tests import reference
from tests.helpers.lanes import KERNEL_VARIANTS, MATINGS, lanes_of, run_of
from tests.helpers.problems import CONSTRAINED
from tests.helpers.runs import (
    assert_same,
    exact_gains,
    finish,
    next_traces,
    with_other_random_numbers,
)
from tests.helpers.statistics import assert_drawn_from
from tests.helpers.tiers import quick_pairs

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
