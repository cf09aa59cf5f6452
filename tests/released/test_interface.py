"""What programs and checkpoints of version 0.3 rely on, documented or not."""

import pickle
import sys
from pathlib import Path

import numpy as np
import pytest

import sim
from tests.released.pickled_rule import room

# All that gave a plain number, text or array; of a problem, all that described it.
SETTINGS = """
    bits crossover_eta crossover_probability effective_mating given_offspring has_users_code
    loop mating mutation mutation_eta mutation_probability offspring operators population
    problem seed title usual_offspring variant variant_name crossover mutation_beta
"""
RUN = """
    bound_time evaluations extremes_found_at extremes_time failed generation genomes
    measures_gaps mei mei_row mei_tally objectives reach reached reference time
    times_above_bound violations worst_gap writes_log
"""
PROBLEM = """
    batch bits bounds caption climbs genome_bits has_many_objectives has_size holes is_whole
    known_front most_population objectives reference signs title usual_generations usual_mating
    usual_population variable_names variables
"""


def is_plain(value):
    if isinstance(value, dict):
        return all(map(is_plain, value.values()))
    if isinstance(value, list | tuple):
        return all(map(is_plain, value))
    return value is None or isinstance(value, int | float | str | np.ndarray)


@pytest.mark.parametrize("problem", ["oneminmax", "zdt1"])
def test_the_exported_classes_have_their_plain_attributes_and_no_more(problem):
    settings = sim.Settings(problem=problem, seed=1)
    users = sim.Problem(lambda x: x, [0, 0], [1, 1])
    run = sim.Run(settings)
    of_run = " ".join([RUN, *run.row()])
    for value, names in ((settings, SETTINGS), (run, of_run), (users, PROBLEM)):
        public = [name for name in dir(value) if not name.startswith("_")]
        assert {name for name in public if is_plain(getattr(value, name))} == set(names.split())


def test_a_checkpoint_with_a_rule_opens_and_selects_as_a_new_one_does(monkeypatch):
    import optuna
    from pymoo.core.population import Population
    from pymoo.problems import get_problem

    from sim.plugins.optuna import Elites
    from sim.plugins.pymoo import Survival

    # That is where the function stood when it was pickled.
    monkeypatch.setitem(sys.modules, "tests.pickled_rule", sys.modules[room.__module__])
    stored = pickle.loads((Path(__file__).parent / "plugins.pickle").read_bytes())
    f1 = np.linspace(0, 1, 12)
    points = np.column_stack([f1, 1 - f1])

    def survivors(survival):
        pool = Population.new(F=points)
        rng = np.random.default_rng(1)
        return survival.do(get_problem("zdt1"), pool, n_survive=6, random_state=rng).get("F")

    fresh = Survival(rule=sim.Rule(score=room))
    assert np.array_equal(survivors(stored["survival"]), survivors(fresh))
    assert survivors(fresh)[:, 0].min() == f1[6]

    study = optuna.create_study(directions=["minimize", "minimize"])
    study.add_trials([optuna.trial.create_trial(values=point) for point in points.tolist()])
    elites = Elites(6, seed=3, rule=sim.Rule(score=room))
    assert stored["elites"](study, study.trials) == elites(study, study.trials)

    settings = sim.Settings(variant="steady", bits=20, population=6, seed=4)
    assert stored["settings"] == settings
    assert np.array_equal(sim.Run(stored["settings"]).genomes, sim.Run(settings).genomes)
