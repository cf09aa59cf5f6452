import pickle

import numpy as np
import optuna
import pytest
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from sim.plugins.optuna import Elites
from sim.plugins.pymoo import Survival
from tests.helpers import hosts
from tests.helpers.hosts import LINE


@pytest.mark.parametrize(
    ("run", "total"),
    [
        (lambda: hosts.in_pymoo(True, 1, 12, 10), 37.670167813),
        (lambda: hosts.in_pymoo(True, 1, 8, 12, "tnk"), 9.036638659),
        (lambda: hosts.in_deap(True, 1, 12, 10), 38.2190286),
        (lambda: hosts.in_optuna(True, 1, 8, 6), 16.887830923),
    ],
)
def test_a_seed_gives_the_released_run(run, total):
    assert run().sum() == pytest.approx(total, abs=1e-8)


def test_checkpoints_of_the_release_without_rules_go_on():
    def restored(kind, **state):
        stored = kind.__new__(kind)
        vars(stored).update(state)
        return pickle.loads(pickle.dumps(stored))

    pool = Population.new(F=np.array([*LINE, (0, 0)], float), G=np.array([[0]] * 6 + [[1]]))
    survival, problem = restored(Survival, filter_infeasible=False), Problem(n_ieq_constr=1)
    assert survival.do(problem, pool, n_survive=4, return_indices=True) == [0, 2, 4, 5]
    study = optuna.create_study(directions=["minimize"] * 2)
    trials = [optuna.trial.create_trial(values=point) for point in LINE]
    assert restored(Elites, _size=4, _seed=1)(study, trials) == [trials[i] for i in (0, 2, 4, 5)]
