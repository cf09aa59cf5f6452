from functools import partial

import numpy as np
import optuna
import pytest
from deap import base
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import sim
from sim.plugins.deap import select
from sim.plugins.optuna import Elites
from sim.plugins.pymoo import Survival
from tests import reference
from tests.helpers import hosts
from tests.helpers.hosts import LINE


def test_the_benchmarks_measure_a_hosts_spread_as_a_run_measures_its_own():
    run = sim.Run(sim.Settings(problem="zdt1", population=10, seed=1))
    run.advance(50)
    assert hosts.spread(run.objectives) == run.reading("spread").value


@pytest.mark.slow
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
    worse = Individual((), (True, True))
    assert select([worse, infeasible, dominated], 2) == [dominated, infeasible]
    with pytest.raises(ValueError, match="individual 1 has not been evaluated"):
        select([dominated, Individual(())], 1)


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


def test_pymoo_puts_a_nan_behind_every_front():
    pool = Population.new(F=np.array([(np.nan, 0), (0, 0), (1, 1), (0, np.nan), (2, 2)]))
    kept = Survival().do(Problem(n_obj=2), pool, n_survive=4, return_indices=True)
    assert kept == [1, 2, 4, 0]
    assert pool.get("rank").tolist() == [3, 0, 1, 3, 2]


def test_pymoo_without_a_generator_follows_the_global_seed():
    def kept(seed):
        np.random.seed(seed)
        pool = Population.new(F=np.array([(x, 30.0 - x) for x in range(31)]))
        return Survival().do(Problem(n_obj=2), pool, n_survive=20, return_indices=True)

    assert kept(1) == kept(1) != kept(2)


def test_pymoos_own_crowding_function_still_gives_the_distances():
    def kept(survival):
        pool = Population.new(F=np.array(LINE, float))
        rows = survival.do(Problem(n_obj=2), pool, n_survive=4, return_indices=True)
        return rows, pool.get("crowding").tolist()

    rows, distances = kept(Survival(crowding_func="ce"))
    assert (rows, distances) == ([0, 2, 4, 5], kept(RankAndCrowding(crowding_func="ce"))[1])


def test_an_unknown_rule_is_refused_at_once():
    for make in (Survival, partial(Elites, 5), partial(select, [], 1)):
        with pytest.raises(ValueError, match="rule must be one of"):
            make(rule="best")
