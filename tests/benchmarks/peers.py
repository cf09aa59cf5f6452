"""Other libraries' NSGA-II, each as a function that makes one selection from a given population.

All get the same vectorised NumPy mutation and evaluation, and no crossover.
"""

import genoxide
import numpy as np
import pygmo
from deap import base, tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.nox import NoCrossover
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

_RANDOM = np.random.default_rng(1)


def evaluate(problem, genomes):
    bits = genomes.shape[1]
    if problem == "oneminmax":
        ones = np.count_nonzero(genomes, axis=1)
        return np.column_stack([bits - ones, ones])
    leading = np.where(genomes.all(axis=1), bits, genomes.argmin(axis=1))
    trailing = np.where(genomes.any(axis=1), genomes[:, ::-1].argmax(axis=1), bits)
    return np.column_stack([leading, trailing])


def mutate(genomes):
    children = genomes.copy()
    children[np.arange(len(genomes)), _RANDOM.integers(genomes.shape[1], size=len(genomes))] ^= True
    return children


def with_pygmo(problem, genomes):
    scores = evaluate(problem, genomes)

    def step():
        nonlocal genomes, scores
        children = mutate(genomes)
        pool = np.vstack([scores, evaluate(problem, children)])
        kept = pygmo.select_best_N_mo(-pool, len(genomes))
        genomes, scores = np.vstack([genomes, children])[kept], pool[kept]
        return len(children)

    return step


class _Fitness(base.Fitness):
    weights = (1.0, 1.0)


class _Individual:
    def __init__(self, genome, scores):
        self.genome, self.fitness = genome, _Fitness(scores)


def with_deap(problem, genomes):
    def individuals(rows):
        return list(map(_Individual, rows, evaluate(problem, rows).tolist()))

    population = individuals(genomes)

    def step():
        children = individuals(mutate(np.array([member.genome for member in population])))
        population[:] = tools.selNSGA2(population + children, len(children), nd="log")
        return len(children)

    return step


def with_pymoo(problem, genomes, crowding="cd", offspring=None):
    class Strings(Problem):
        def _evaluate(self, x, out, *_, **__):
            out["F"] = -evaluate(problem, x.astype(bool)).astype(float)

    class OneBit(Mutation):
        def _do(self, _, x, **__):
            return mutate(x.astype(bool))

    algorithm = NSGA2(
        pop_size=len(genomes),
        n_offsprings=offspring,
        sampling=genomes,
        selection=RandomSelection(),
        crossover=NoCrossover(),
        mutation=OneBit(),
        survival=RankAndCrowding(crowding_func=crowding),
        eliminate_duplicates=False,
    )
    strings = Strings(n_var=genomes.shape[1], n_obj=2, xl=0, xu=1, vtype=bool)
    algorithm.setup(strings, termination=("n_gen", 10**9), seed=1)
    algorithm.next()

    def step():
        algorithm.next()
        return offspring or len(genomes)

    return step


def with_genoxide(problem, genomes):
    """It takes no first population, so each step is a short run from a random one."""
    search = genoxide.Nsga2(
        genoxide.Binary(genomes.shape[1]),
        objectives=["maximize"] * 2,
        population_size=len(genomes),
        crossover=genoxide.NoCrossover(),
        mutation=genoxide.BitFlip(count=1),
        eliminate_duplicates=False,
        seed=1,
    )

    def fitness(batch):
        return evaluate(problem, batch).astype(float)

    return lambda: search.run(fitness, batch=True, generations=300).evaluations


PEERS = {
    "genoxide": with_genoxide,
    "pymoo": with_pymoo,
    "pymoo pcd": lambda *start: with_pymoo(*start, crowding="pcd"),
    "pymoo one offspring": lambda *start: with_pymoo(*start, offspring=1),
    "DEAP": with_deap,
    "pygmo": with_pygmo,
}
