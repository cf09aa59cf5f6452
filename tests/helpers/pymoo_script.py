"""A pymoo script for each kind of variable. Its argument names one."""

import sys

import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2, RankAndCrowding
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.crossover import Crossover
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.mutation import Mutation
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.sampling import Sampling
from pymoo.core.variable import Choice, Integer, Real
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling import rnd
from pymoo.optimize import minimize

WEIGHTS = np.array([3, 1, 4, 1, 5, 9, 2, 6])
RAYS = np.column_stack([np.linspace(0, 1, 12), np.linspace(1, 0, 12)])


class Function(ElementwiseProblem):
    def __init__(self, function, **declared):
        super().__init__(**{"n_obj": 2, **declared})
        self.function = function

    def _evaluate(self, x, out, *args, **kwargs):
        values = self.function(x)
        out["F"], out["G"] = values[: self.n_obj], values[self.n_obj :]


class Word:
    def __init__(self, letters):
        self.letters = letters


class Words(Sampling):
    def _do(self, problem, count, **kwargs):
        return np.array([[Word("".join(np.random.choice(list("abc"), 9)))] for _ in range(count)])


class Keep(Crossover):
    def _do(self, problem, parents, **kwargs):
        return parents


class Typo(Mutation):
    def _do(self, problem, words, **kwargs):
        return np.array([[Word(w.letters[1:] + np.random.choice(list("abc")))] for (w,) in words])


def optimise(kind):
    np.random.seed(2)
    weighted = Function(lambda x: (x @ WEIGHTS, -(x @ WEIGHTS[::-1] ** 2)), n_var=8, xl=0, xu=7)
    choices = {
        "r": Real(bounds=(1, 3)),
        "n": Integer(bounds=(1, 6)),
        "colour": Choice(options=["red", "=b"]),
    }
    problem, algorithm = {
        "reals": lambda: (
            Function(
                lambda x: (x[0], 1 - x[0] + x[1], 0.3 - x[1]), n_var=2, n_ieq_constr=1, xl=0, xu=1
            ),
            NSGA2(12, n_offsprings=5),
        ),
        "integers": lambda: (
            weighted,
            NSGA2(12, rnd.IntegerRandomSampling(), repair=RoundingRepair(), n_offsprings=17),
        ),
        # So few strings that some offspring cannot be made.
        "bits": lambda: (
            Function(lambda x: (x @ WEIGHTS[:4], -x.sum()), n_var=4),
            NSGA2(
                12,
                rnd.BinaryRandomSampling(),
                crossover=TwoPointCrossover(),
                mutation=BitflipMutation(),
            ),
        ),
        "permutation": lambda: (
            weighted,
            NSGA2(
                12,
                rnd.PermutationRandomSampling(),
                crossover=OrderCrossover(),
                mutation=InversionMutation(),
            ),
        ),
        "mixed": lambda: (
            Function(lambda x: (x["r"] * x["n"], len(x["colour"]) / x["r"] / x["n"]), vars=choices),
            MixedVariableGA(12, survival=RankAndCrowding()),
        ),
        "objects": lambda: (
            Function(lambda x: (x[0].letters.count("a"), x[0].letters.count("b")), n_var=1),
            NSGA2(12, Words(), crossover=Keep(2, 2), mutation=Typo(), eliminate_duplicates=False),
        ),
        "moead": lambda: (weighted, MOEAD(RAYS, n_neighbors=5)),
        "nsga3": lambda: (weighted, NSGA3(RAYS)),
    }[kind]()
    return minimize(problem, algorithm, ("n_gen", 10), seed=5)


if __name__ == "__main__":
    optimise(sys.argv[1])
