"""Crossover on bits, on each of the kernel's paths and in the runs that select in Python."""

from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import sim
from sim.engine.snapshot import unpack_bits
from sim.variants import VARIANTS
from tests import reference
from tests.helpers.lanes import MATINGS, MUTATIONS
from tests.helpers.runs import assert_same, check_population, points_of, with_other_random_numbers
from tests.helpers.statistics import assert_drawn_from
from tests.helpers.tiers import quick_pairs

CROSSOVERS = ("uniform", "one-point")


def births_in(run):
    """Return each child's parent, its mate, itself before its mutation, and itself."""
    pool = run.engine.next_pool()
    bits = run.settings.bits
    genomes = unpack_bits(pool.genomes, bits)
    children = np.arange(run.settings.offspring)
    parents = pool.picks[children, 0]
    mates = pool.picks[children ^ 1, 0]
    unmutated = unpack_bits(pool.unmutated, bits)
    return genomes[parents], genomes[mates], unmutated, genomes[-len(children) :]


@quick_pairs(
    variant=["classic", "steady", "truthful"],
    mating=MATINGS,
    mutation=MUTATIONS,
    crossover=CROSSOVERS,
)
def test_children_are_scored_anew_and_selected_as_the_reference_allows(
    variant, mating, mutation, crossover
):
    kind = {"variant": variant, "mating": mating, "mutation": mutation, "crossover": crossover}
    check_selections(problem="oneminmax", **kind)


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("problem", reference.WHOLE)
def test_also_with_every_variant(variant, problem):
    check_selections(variant=variant, problem=problem, crossover="uniform", mating="tournament")


def check_selections(**kind):
    for seed, (bits, size) in enumerate([(2, 2), (9, 5), (64, 6), (130, 9)]):
        run = sim.Run(sim.Settings(**kind, bits=bits, population=size, seed=seed))
        for skipped in (0, 30):
            run.advance(skipped)
            for _ in range(12 if run.settings.offspring == 1 else 3):
                pool, removals = run.next_selection()
                parents, mates, unmutated, children = births_in(run)
                assert ((unmutated == parents) | (unmutated == mates)).all()
                if run.settings.mutation == "one-bit":
                    assert ((unmutated != children).sum(axis=1) == 1).all()
                born = [reference.evaluate(kind["problem"], each) for each in children.tolist()]
                assert points_of(pool[size:]) == born
                rule = VARIANTS[kind["variant"]].rule
                reference.check_selection(pool.tolist(), removals.tolist(), rule)
                run.advance_to(run.time + run.settings.offspring)
                check_population(run)


def swap_chances(crossover, differing, bits, probability):
    """Return the chance of each set of the differing places to be swapped."""
    if crossover == "uniform":
        flags = product([False, True], repeat=len(differing))
        ways = [[at for at, swaps in zip(differing, each, strict=True) if swaps] for each in flags]
    else:
        ways = [[at for at in differing if at >= cut] for cut in range(1, bits)]
    chances = Counter({(): 1 - probability})
    for way in ways:
        chances[tuple(way)] += probability / len(ways)
    return chances


@pytest.mark.parametrize("crossover", CROSSOVERS)
@pytest.mark.parametrize("differing", [(0, 1, 2, 129), (0, 63, 64, 65, 128)])
def test_the_swapped_places_have_the_right_chances(crossover, differing):
    settings = {"crossover": crossover, "crossover_probability": 0.75, "bits": 130}
    run = sim.Run(sim.Settings(**settings, population=2, variant="classic", seed=1))
    start = run.checkpoint()
    start.genomes[:] = 0
    for place in differing:
        start.genomes[1, place // 64] |= np.uint64(1 << place % 64)
    run.restore(start)
    seen = Counter()
    for trial in with_other_random_numbers(run, 1200):
        parents, _, unmutated, _ = births_in(trial)
        assert np.flatnonzero(unmutated[0] != unmutated[1]).tolist() == list(differing)
        seen[tuple(np.flatnonzero(unmutated[0] != parents[0]).tolist())] += 1
    assert_drawn_from(seen, swap_chances(crossover, differing, 130, Fraction(3, 4)))


def test_fair_mating_pairs_all_parents_at_random():
    run = sim.Run(sim.Settings(crossover="uniform", population=4, seed=1))
    trials = with_other_random_numbers(run, 600)
    seen = Counter(tuple(trial.engine.next_pool().picks[:4, 0].tolist()) for trial in trials)
    assert all(sorted(order) == [0, 1, 2, 3] for order in seen)
    assert_drawn_from(seen, dict.fromkeys(seen, Fraction(1, 24)))


@pytest.mark.slow
@pytest.mark.parametrize("variant", ["classic", "steady", "spea2", "nsga3"])
def test_on_a_users_problem_each_child_is_evaluated_once_and_a_checkpoint_repeats(variant):
    calls = []

    def weighted(x):
        calls.append(x)
        return (x @ np.arange(70), x.sum())

    problem = sim.Problem(weighted, bits=70, maximise=[True, False], batch=False)
    kind = {"crossover": "one-point", "mutation": "heavy-tailed", "population": 7, "seed": 1}
    run = sim.Run(sim.Settings(problem=problem, variant=variant, **kind))
    run.advance(3)
    calls.clear()
    run.advance(5)
    assert len(calls) == 35
    assert points_of(run.objectives) == [weighted(genome) for genome in run.genomes]
    twin = run.copy()
    twin.restore(run.checkpoint())
    for each in (run, twin):
        each.advance(5)
    assert_same(run, twin)
