import copy
import gc
import json
import pickle
import weakref
from dataclasses import asdict, fields, replace

import numpy as np
import pytest
from pymoo.problems import get_problem

import sim
from sim.setting_table import SETTINGS

STEADY = sim.Settings(variant="steady", seed=1)
CLASSIC = sim.Settings(variant="classic", seed=1)


def test_a_number_of_offspring_means_that_number_wherever_it_came_from():
    assert sim.Settings(variant="current", offspring=STEADY.offspring).offspring == 1
    assert sim.Settings(population=52, offspring=CLASSIC.offspring).offspring == 26
    assert replace(CLASSIC, offspring=STEADY.offspring).offspring == 1
    assert replace(STEADY, variant="current", offspring=1).offspring == 1
    assert sim.Settings(offspring=copy.deepcopy(STEADY).offspring).offspring == 1


@pytest.mark.parametrize(
    "copied", [lambda same: same, copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_changed_copy_derives_the_offspring_anew_unless_they_were_given(copied):
    assert replace(copied(STEADY), variant="current").offspring == 26
    assert replace(replace(copied(CLASSIC), seed=2), population=52).offspring == 52
    assert sim.Settings(**asdict(copied(CLASSIC)) | {"variant": "steady"}) == STEADY
    assert replace(copied(replace(CLASSIC, offspring=26)), population=52).offspring == 26


def test_the_fields_are_those_that_a_user_can_give():
    assert {field.name for field in fields(sim.Settings)} == {"problem", "variant", *SETTINGS}


def test_defaults_of_operators_do_not_get_in_the_way_of_a_change():
    both = sim.Settings(mutation="heavy-tailed", crossover="uniform", seed=1)
    assert (both.mutation_beta, both.crossover_probability) == (1.5, 0.9)
    plain = replace(both, mutation="one-bit", crossover=None)
    assert plain == sim.Settings(seed=1) == sim.Run(plain).measures().settings
    stored = json.loads(json.dumps(asdict(plain)))
    to_reals = {"problem": "zdt1", "bits": None, "mutation": "polynomial"}
    assert sim.Settings(**stored | to_reals).crossover is None


def test_a_pymoo_problem_is_taken_as_it_is_now_and_can_be_freed():
    problem = get_problem("zdt1", n_var=3)
    for upper in (1.0, 0.01):
        problem.xu = np.full(3, upper)
        run = sim.Run(sim.Settings(problem=problem, seed=1))
        assert 0.9 * upper < run.genomes.max() <= upper
    alive = weakref.ref(problem)
    del problem, run
    gc.collect()
    assert alive() is None


def line(x):
    return x[:, 0], 1 - x[:, 0]


def test_settings_with_a_problem_can_be_pickled():
    settings = sim.Settings(problem=sim.Problem(line, [0], [1]), population=6, seed=1)
    runs = [sim.Run(settings), sim.Run(pickle.loads(pickle.dumps(settings)))]
    for run in runs:
        run.advance(3)
    assert np.array_equal(runs[0].genomes, runs[1].genomes)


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
