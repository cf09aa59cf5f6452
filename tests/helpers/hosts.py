"""ZDT1 in the three host libraries, with or without our plug-in, to its last population."""

import random

import numpy as np

import sim
from sim.indicators import closeness
from sim.indicators.base import Sample
from sim.settings import spec_of

ZDT1 = spec_of(sim.Settings(problem="zdt1")).problem


def spread(points):
    return closeness.spread(Sample(ZDT1, points, ZDT1.reference)).value


def in_pymoo(is_cured, seed, size=100, generations=250, problem="zdt1", rule="current"):
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems import get_problem

    from sim.plugins.pymoo import Survival

    algorithm = NSGA2(pop_size=size, **({"survival": Survival(rule=rule)} if is_cured else {}))
    result = minimize(get_problem(problem), algorithm, ("n_gen", generations), seed=seed)
    return result.pop.get("F")


def in_deap(is_cured, seed, size=100, generations=250):
    from deap import base, benchmarks, tools

    from sim.plugins.deap import select

    class Fitness(base.Fitness):
        weights = (-1.0, -1.0)

    class Individual(list):
        def rated(self):
            self.fitness = Fitness(benchmarks.zdt1(self))
            return self

    random.seed(seed)
    survive = select if is_cured else tools.selNSGA2
    population = [Individual(random.random() for _ in range(30)).rated() for _ in range(size)]
    population = survive(population, size)
    for _ in range(generations - 1):
        children = [Individual(parent) for parent in tools.selTournamentDCD(population, size)]
        for one, other in zip(children[::2], children[1::2], strict=True):
            if random.random() < 0.9:
                tools.cxSimulatedBinaryBounded(one, other, 20, 0, 1)
        for child in children:
            tools.mutPolynomialBounded(child, 20, 0, 1, 1 / 30)
        population = survive(population + [child.rated() for child in children], size)
    return np.array([individual.fitness.values for individual in population])


def in_optuna(is_cured, seed, size=50, generations=60, variables=4):
    """Fewer variables and trials: Optuna takes milliseconds for each."""
    import optuna
    from optuna.samplers import nsgaii

    from sim.plugins.optuna import Elites

    def zdt1(trial):
        x = [trial.suggest_float(f"x{place}", 0, 1) for place in range(variables)]
        g = 1 + 9 * np.mean(x[1:])
        return x[0], g * (1 - np.sqrt(x[0] / g))

    optuna.logging.disable_default_handler()
    options = {"elite_population_selection_strategy": Elites(size)} if is_cured else {}
    crossover = nsgaii.SBXCrossover(eta=20)
    sampler = optuna.samplers.NSGAIISampler(
        population_size=size, seed=seed, crossover=crossover, **options
    )
    study = optuna.create_study(directions=["minimize"] * 2, sampler=sampler)
    study.optimize(zdt1, size * generations)
    return np.array([t.values for t in sampler.get_parent_population(study, generations)])


LINE = [(x, 20 - x) for x in (0, 3, 9, 11, 15, 20)]
