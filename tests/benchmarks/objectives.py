"""Up to how many objectives each of our rules improves on pymoo's NSGA-II."""

import itertools
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from sim.cores import available_cores
from sim.indicators.volume import hypervolume
from sim.plugins.pymoo import Survival

# By the number of objectives: the steps of NSGA-III's grid of directions, which gives N.
PARTITIONS = {3: 12, 4: 6, 5: 4, 6: 4, 7: 3, 8: 3, 10: 2}
ALGORITHMS = ("NSGA-II", "current", "spea2", "truthful", "nsga3", "NSGA-III")
GENERATIONS = 150
SEEDS = 7


def directions(objectives):
    return get_reference_directions("das-dennis", objectives, n_partitions=PARTITIONS[objectives])


def share_dominated(name, objectives, algorithm, seed):
    """Return the share of the box from 0 to 1.1 times the true front's worst values."""
    positions = 2 * (objectives - 1) if name == "wfg4" else objectives - 1
    problem = get_problem(name, n_var=positions + 10, n_obj=objectives)
    size = len(directions(objectives))
    if algorithm == "NSGA-III":
        method = NSGA3(directions(objectives), pop_size=size)
    elif algorithm == "NSGA-II":
        method = NSGA2(pop_size=size)
    else:
        method = NSGA2(pop_size=size, survival=Survival(rule=algorithm))
    costs = minimize(problem, method, ("n_gen", GENERATIONS), seed=seed).pop.get("F")
    worst = 2.0 * np.arange(1, objectives + 1) if name == "wfg4" else np.ones(objectives)
    return hypervolume(costs / (1.1 * worst), np.ones(objectives)).value


def main():
    with ProcessPoolExecutor(available_cores()) as pool:
        for name, objectives in itertools.product(("dtlz2", "wfg4"), PARTITIONS):
            runs = {
                algorithm: [
                    pool.submit(share_dominated, name, objectives, algorithm, seed)
                    for seed in range(SEEDS)
                ]
                for algorithm in ALGORITHMS
            }
            shares = {key: np.array([run.result() for run in each]) for key, each in runs.items()}
            medians = ", ".join(f"{key} {np.median(each):.3f}" for key, each in shares.items())
            wins = ", ".join(
                f"{rule} {(shares[rule] > shares['NSGA-II']).sum()}" for rule in ALGORITHMS[1:]
            )
            print(
                f"{name}, {objectives} objectives, N = {len(directions(objectives))}: {medians}; "
                f"of {SEEDS} seeds, better than NSGA-II: {wins}",
                flush=True,
            )
