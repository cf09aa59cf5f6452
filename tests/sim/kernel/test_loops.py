import itertools
from collections import Counter

import numpy as np
import pytest

import sim
from sim.variants import VARIANTS
from tests import reference
from tests.helpers.lanes import KERNEL_VARIANTS, MATINGS, MUTATIONS
from tests.helpers.runs import (
    check_population,
    parent_chances,
    points_of,
    with_other_random_numbers,
)
from tests.helpers.statistics import assert_drawn_from
from tests.helpers.tiers import quick_pairs

every_kind = quick_pairs(
    variant=KERNEL_VARIANTS, problem=reference.WHOLE, mating=MATINGS, mutation=MUTATIONS
)
SIZES = [(2, 2), (3, 9), (6, 3), (9, 4), (12, 13), (22, 7), (63, 5), (64, 6), (65, 9), (200, 5)]


@every_kind
def test_every_selection_is_one_the_reference_allows(variant, problem, mating, mutation):
    kind = {"variant": variant, "problem": problem, "mating": mating, "mutation": mutation}
    for seed, (bits, population) in enumerate(SIZES):
        run = sim.Run(sim.Settings(**kind, bits=bits, population=population, seed=seed))
        check_population(run)
        for skipped in (0, 10, 1000):
            run.advance(skipped)
            for _ in range(25 if run.settings.offspring == 1 else 4):
                before = points_of(run.objectives)
                pool, removals = run.next_selection()
                assert points_of(pool)[:population] == before
                reference.check_selection(pool.tolist(), removals.tolist(), VARIANTS[variant].rule)
                run.advance_to(run.time + run.settings.offspring)
                assert points_of(run.objectives) == points_of(np.delete(pool, removals, axis=0))
                check_population(run)


@pytest.mark.parametrize("variant", KERNEL_VARIANTS)
@pytest.mark.parametrize(("bits", "mutation"), [(4, "bit-wise"), (9, "one-bit")])
def test_ties_are_broken_uniformly(variant, bits, mutation):
    size = 8 if VARIANTS[variant].steady_loop else 5
    settings = sim.Settings(variant=variant, bits=bits, population=size, mutation=mutation, seed=1)
    run = sim.Run(settings)
    run.advance(50)
    places = Counter()
    for trial in with_other_random_numbers(run, 1500):
        pool, removals = trial.next_selection()
        # Removals after the first count too: they must not inherit an earlier draw.
        for step in range(min(len(removals), 3)):
            removed, rule = removals[:step].tolist(), VARIANTS[variant].rule
            tied = sorted(reference.allowed_in_a_run(points_of(pool), removed, rule))
            places[len(tied), tied.index(removals[step])] += 1
    tie_sizes = {size for size, _ in places if size > 1}
    assert tie_sizes
    for tie_size in tie_sizes:
        counts = {place: places[tie_size, place] for place in range(tie_size)}
        if sum(counts.values()) >= 10 * tie_size:
            assert_drawn_from(counts, dict.fromkeys(counts, 1 / tie_size))


@every_kind
def test_offspring_have_the_right_distribution(variant, problem, mating, mutation):
    kind = {"variant": variant, "problem": problem, "mating": mating, "mutation": mutation}
    run = sim.Run(sim.Settings(**kind, bits=8, population=6, seed=2))
    pool, removals = run.next_selection()
    run.advance_to(run.settings.offspring)
    # A tournament in the classic variant goes by the distances in the pool, not the present ones.
    rated = points_of(pool if variant == "classic" else run.objectives)
    standing = reference.standing(rated)
    if variant == "spea2":
        standing = reference.spea2_fitness(rated, 6)
    elif variant == "sms-emoa":
        standing = [(standing[row][0], 0) for row in range(6)]
    rows = [row for row in range(len(rated)) if variant != "classic" or row not in removals]
    chances = Counter()
    parents = zip(parent_chances(mating, [standing[r] for r in rows]), run.genomes, strict=True)
    for picked, genome in parents:
        for child in itertools.product([False, True], repeat=8):
            chance = picked * reference.mutation_chance(mutation, int(np.sum(genome != child)), 8)
            chances[reference.evaluate(problem, list(child))] += chance
    seen = Counter()
    for trial in with_other_random_numbers(run, 1800 // run.settings.offspring):
        seen.update(points_of(trial.next_selection()[0][6:]))
    assert_drawn_from(seen, chances)


def test_fair_mating_gives_every_parent_one_child():
    run = sim.Run(sim.Settings(bits=1000, population=9, seed=3))
    run.advance(500)
    pool, _ = run.next_selection()
    assert np.abs(pool[9:, 0] - pool[:9, 0]).tolist() == [1] * 9


def test_spea2_draws_uniformly_among_very_many_copies():
    run = sim.Run(sim.Settings(variant="spea2", bits=2, population=90, seed=1))
    run.advance(20)
    places = Counter()
    for trial in with_other_random_numbers(run, 2000):
        pool, (removed,) = trial.next_selection()
        copies = np.flatnonzero(pool[:, 0] == pool[removed, 0]).tolist()
        places[copies.index(removed)] += 1
        assert len(copies) == 31
    assert_drawn_from(places, dict.fromkeys(range(31), 1 / 31))


@pytest.mark.parametrize("seed", range(3))
def test_the_rivals_settle_as_plain_models_do(seed):
    def gaps(variant, generations, **sizes):
        run = sim.Run(sim.Settings(variant=variant, seed=seed, **sizes))
        run.advance_to(10**9, stop_at_extremes=True)
        run.advance(generations)
        return Counter(np.diff(np.unique(run.objectives[:, 0])).tolist())

    assert gaps("spea2", 1000) == {4: 24, 5: 1}
    assert set(gaps("sms-emoa", 1000)) == {3, 4, 5}
    assert max(gaps("spea2", 3100, bits=601, population=76)) == 9
    assert max(gaps("sms-emoa", 3100, bits=601, population=76)) in (12, 13)
