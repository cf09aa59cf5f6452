import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sim
from sim.variants import VARIANTS
from tests.helpers.commands import nsga_lab, strict_json
from tests.helpers.runs import assert_same
from tests.helpers.strategies import any_settings


@given(any_settings, st.lists(st.integers(0, 400), max_size=8))
def test_cutting_copying_restoring_and_tracing_change_nothing(settings, steps):
    cut, whole = sim.Run(settings), sim.Run(settings)
    for step in steps:
        cut.advance_to(cut.time + step)
        cut.next_selection()
        checkpoint, cut = cut.checkpoint(), cut.copy()
        cut.advance(3)
        cut.restore(checkpoint)
    cut.advance(5)
    whole.advance_to(cut.time)
    assert_same(cut, whole)


@given(any_settings)
def test_restart_repeats_the_run(settings):
    again, once = sim.Run(settings), sim.Run(settings)
    again.advance(40)
    again.restart()
    again.advance(5)
    again.advance(5)
    once.advance(10)
    assert_same(again, once)
    assert once.evaluations == 11 * settings.population


def test_variants_start_from_the_same_population():
    first, *others = (sim.Run(sim.Settings(variant=v, seed=9)).genomes for v in VARIANTS)
    assert all(np.array_equal(first, other) for other in others)
    assert not np.array_equal(first, sim.Run(sim.Settings(seed=10)).genomes)


def test_initial_bits_are_fair_coins():
    genomes = sim.Run(sim.Settings(bits=130, population=4000, seed=1)).genomes
    assert np.abs(genomes.mean(axis=0) - 0.5).max() < 5 * 0.5 / np.sqrt(4000)


@pytest.mark.parametrize(("variant", "median"), [("classic", 11), ("current", 6), ("steady", 5)])
def test_default_setting_has_the_known_medians(variant, median):
    run = sim.Run(sim.Settings(variant=variant, seed=1))
    run.advance(20_000)
    assert run.measures().median_mei == median


@pytest.mark.parametrize(("mutation", "mei"), [("one-bit", 4), ("bit-wise", 6)])
def test_copies_of_the_extremes_widen_the_gaps(mutation, mei):
    run = sim.Run(sim.Settings(variant="steady", bits=22, population=7, mutation=mutation, seed=1))
    run.advance(5000)
    assert run.measures().median_mei == mei


def test_new_means_born_in_the_latest_generation():
    run = sim.Run(sim.Settings(variant="classic", seed=1))
    assert not run.population().is_new.any()
    run.advance(5)
    _, removals = run.next_selection()
    run.advance(1)
    assert run.population().is_new.tolist() == [r >= 26 for r in range(52) if r not in removals]


@pytest.mark.parametrize("generations", [-1, 1.5, None])
def test_bad_step_counts_are_refused(generations):
    with pytest.raises(ValueError, match="generations"):
        sim.Run(sim.Settings()).advance(generations)


@pytest.mark.parametrize(("variant", "median"), [("classic", 11), ("current", 5), ("steady", 5)])
def test_medians_just_after_the_extremes_are_found(variant, median):
    seen = []
    for seed in range(100):
        run = sim.Run(sim.Settings(variant=variant, seed=seed))
        run.advance_to(10**9, stop_at_extremes=True)
        run.advance(100)
        seen.append(run.measures().median_mei)
    assert np.median(seen) == median


@pytest.mark.parametrize("problem", ["oneminmax", "lotz", "zdt1", "ojzj-2", "large-front"])
def test_a_run_has_each_measure_under_the_name_of_its_column(problem):
    words = (
        f"run --problem {problem} -N 8 --variants current --seed 1 --generations 9 --format json"
    )
    row = strict_json(nsga_lab(words).stdout)["rows"][-1]
    run = sim.Run(sim.Settings(problem=problem, population=8, seed=1))
    run.advance(9)
    of_settings = {"variant", "mating", "seed", "lane", "population", "mutation", "offspring"}
    assert set(run.row()) == set(row) - of_settings <= set(dir(run))
    for name in run.row():
        assert getattr(run, name) == (row[name] if getattr(run, name) != np.inf else np.inf)
    assert hasattr(run, "unevenness") == ("unevenness" in row)
