"""Each plug-in inside its real host."""

import numpy as np
import optuna
import pytest
from deap import base
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import sim
from sim.plugins.deap import select
from sim.plugins.optuna import Elites
from sim.plugins.pymoo import Survival
from sim.plugins.survivors import survivors
from tests import hosts, reference

LINE = [(x, 20 - x) for x in (0, 3, 9, 11, 15, 20)]


@pytest.mark.parametrize("host", [hosts.in_pymoo, hosts.in_deap])
def test_the_plug_in_evens_the_spread_and_follows_the_hosts_seed(host):
    cured = host(True, 1, 40, 300)
    assert sim.unevenness(cured, False) < 0.7 * sim.unevenness(host(False, 1, 40, 300), False)
    assert np.array_equal(host(True, 2, 12, 10), host(True, 2, 12, 10))


def test_pymoo_with_constraints_and_with_three_objectives():
    for name in ("tnk", "dtlz2"):
        algorithm = NSGA2(pop_size=20, survival=Survival())
        for generations in (1, 40):
            population = minimize(get_problem(name), algorithm, ("n_gen", generations), seed=1).pop
            assert len(population) == 20
            assert None not in [*population.get("rank"), *population.get("crowding")]
        assert population.get("feas").all()


def test_deap_obeys_weights_and_constraints_and_always_sets_distances():
    class Fitness(base.ConstrainedFitness):
        weights = (1.0, -1.0)

    class Individual:
        def __init__(self, values, violated=(False,)):
            self.fitness = Fitness(values, violated)

    line = [Individual((x, -y)) for x, y in LINE]
    dominated, infeasible = Individual((1, 0)), Individual((), (True,))
    assert select([infeasible, dominated, *line], 4) == [line[i] for i in (0, 2, 4, 5)]
    assert select([infeasible, dominated, *line], 8) == [*line, dominated, infeasible]
    assert [each.fitness.crowding_dist for each in line[1:3]] == [9 / 20, 8 / 20]


def test_optuna_obeys_directions_constraints_and_infinite_values():
    study = optuna.create_study(directions=["maximize", "minimize"])
    rows = [((x, -y), 0) for x, y in LINE] + [((99, -99), 1), ((-np.inf, np.inf), 0)]
    trials = [
        optuna.trial.create_trial(values=values, system_attrs={"constraints": (violation,)})
        for values, violation in rows
    ]
    assert Elites(4)(study, trials) == [trials[i] for i in (0, 2, 4, 5)]
    assert Elites(7)(study, trials) == [*trials[:6], trials[7]]


def test_optuna_breeds_from_the_elites_that_the_rule_allows():
    elites, selections = Elites(10), []

    def watched(study, population):
        chosen = elites(study, population)
        selections.append(([t.values for t in population], [t in chosen for t in population]))
        return chosen

    sampler = optuna.samplers.NSGAIISampler(
        population_size=10, seed=1, elite_population_selection_strategy=watched
    )
    study = optuna.create_study(directions=["minimize"] * 2, sampler=sampler)
    study.optimize(lambda trial: (x := trial.suggest_float("x", 0, 1), (1 - x) ** 2), 60)
    assert len(selections) >= 4
    for values, is_kept in selections:
        gains, removed = [(-a, -b) for a, b in values], []
        while len(removed) < is_kept.count(False):
            allowed = reference.allowed_removals(gains, removed, "current")
            removed.append(min(row for row in allowed if not is_kept[row]))
        assert sum(is_kept) == 10


def test_failures_come_after_the_infeasible():
    costs = np.array([(np.nan, 0), (0, 0), (0, 0), (1, 1)])
    assert survivors(costs, np.array([0, 2, 1, 0.0]), 3, 1).rows.tolist() == [3, 2, 1]
    assert survivors(costs, np.ones(4), 2, 1).ranks.tolist() == [0, 0]
