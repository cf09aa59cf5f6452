"""The later papers' operators, rules and baseline, against our plainest ones and against peers."""

from statistics import median

import genoxide
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.operators.crossover.nox import NoCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import sim
from sim.selection.rules.nsga3 import lines_for
from tests.benchmarks.peers import evaluate
from tests.benchmarks.runtime import timed

ROUNDS = 5
BITS = 100
OPERATORS = [
    {"mutation": "heavy-tailed"},
    {"crossover": "uniform"},
    {"crossover": "one-point"},
    {"mutation": "heavy-tailed", "crossover": "uniform"},
]
RULES = ("shuffled", "balanced", "truthful", "nsga3")


def typical(measure, *arguments, **settings):
    measure(*arguments, **settings)
    return median(measure(*arguments, **settings) for _ in range(ROUNDS))


def an_evaluation(evaluations=400_000, **settings):
    run = sim.Run(sim.Settings(**{"bits": BITS, "mutation": "bit-wise", "seed": 1, **settings}))
    seconds, _ = timed(lambda: run.advance(evaluations // run.settings.population))
    return seconds / run.evaluations


def against_bit_wise(operators, **settings):
    return an_evaluation(**settings, **operators) / an_evaluation(**settings)


def against_genoxide(population):
    search = genoxide.Nsga2(
        genoxide.Binary(BITS),
        objectives=["maximize"] * 2,
        population_size=population,
        crossover=genoxide.UniformCrossover(),
        mutation=genoxide.BitFlip(rate=1 / BITS),
        eliminate_duplicates=False,
        seed=1,
    )

    def fitness(batch):
        return evaluate("oneminmax", batch).astype(float)

    seconds, result = timed(lambda: search.run(fitness, batch=True, generations=300))
    ours = an_evaluation(variant="classic", population=population, crossover="uniform")
    return seconds / result.evaluations / ours


def in_a_race(problem, bits, variant, runs):
    settings = {"problem": problem, "bits": bits, "variant": variant, "mutation": "bit-wise"}
    seconds, result = timed(
        lambda: sim.runtime(**settings, runs=runs, seed=1, jobs=1, progress=False)
    )
    return seconds / sum(run["evaluations"] for run in result.runs)


def gsemo_against_steady(problem, bits, runs):
    return in_a_race(problem, bits, "gsemo", runs) / in_a_race(problem, bits, "steady", runs)


class OneMinMax(Problem):
    def _evaluate(self, x, out, *_, **__):
        out["F"] = -evaluate("oneminmax", x).astype(float)


def against_pymoo(rule, objectives, population, generations):
    """pymoo's NSGA-III stands against ours, and its quicker NSGA-II against the other rules."""
    options = {"pop_size": population, "eliminate_duplicates": False}
    if objectives == 2:
        problem = OneMinMax(n_var=BITS, n_obj=2, xl=0, xu=1, vtype=bool)
        settings = {"bits": BITS, "mutation": "bit-wise", "mating": "tournament"}
        options |= {
            "sampling": BinaryRandomSampling(),
            "crossover": NoCrossover(),
            "mutation": BitflipMutation(prob_var=1 / BITS),
        }
    else:
        problem = get_problem("dtlz2", n_var=objectives + 9, n_obj=objectives)
        settings = {"problem": f"dtlz2-{objectives}"}
    lines = lines_for(objectives, population)
    grid = lines / lines.sum(axis=1, keepdims=True)
    algorithm = NSGA3(grid, **options) if rule == "nsga3" else NSGA2(**options)
    with np.errstate(all="ignore"):
        theirs, _ = timed(lambda: minimize(problem, algorithm, ("n_gen", generations + 1), seed=1))
    ours = sim.Settings(**settings, variant=rule, population=population, seed=1)
    return theirs / timed(lambda: sim.Run(ours).advance(generations))[0]


def main():
    print("An evaluation at n=100, against bit-wise: heavy-tailed, uniform, one-point, two at once")
    for problem, population in [
        ("oneminmax", 26),
        ("oneminmax", 404),
        ("lotz", 26),
        ("ojzj-3", 388),
    ]:
        for variant in ("classic", "current", "steady"):
            settings = {"problem": problem, "population": population, "variant": variant}
            ratios = [typical(against_bit_wise, each, **settings) for each in OPERATORS]
            print(f"  {problem} N={population} {variant}:", *(f"{each:.2f}" for each in ratios))
    for population in (26, 404):
        speed = typical(against_genoxide, population)
        print(f"Uniform crossover on OneMinMax, N={population}: {speed:.1f} times genoxide's speed")
    for problem, bits, runs in [
        ("oneminmax", 100, 10),
        ("lotz", 60, 10),
        ("ojzj-2", 20, 20),
        ("oneminmax-3", 6, 5),
    ]:
        ratio = typical(gsemo_against_steady, problem, bits, runs)
        print(f"An evaluation of gsemo on {problem} n={bits} costs {ratio:.2f} of steady's")
    print("A whole run, times as fast as pymoo:", *RULES)
    for objectives, population, generations in [
        (2, 26, 100),
        (2, 152, 100),
        (3, 91, 100),
        (5, 210, 50),
        (10, 220, 50),
        (3, 2000, 5),
        (10, 2000, 3),
    ]:
        speeds = [
            typical(against_pymoo, rule, objectives, population, generations) for rule in RULES
        ]
        print(f"  {objectives} objectives, N={population}:", *(f"{each:.1f}" for each in speeds))
