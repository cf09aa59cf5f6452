"""Whole runs in each host library, as it comes and with the plug-in."""

import time
from statistics import median

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.problems import get_problem

import sim
from sim.plugins.pymoo import Survival
from tests.helpers import hosts

ROUNDS = 5


def pymoo_times(problem):
    """The two runs take their generations in turn, so that the machine's drift hits both alike."""
    ratios = []
    for seed in range(ROUNDS + 1):
        runs = [NSGA2(), NSGA2(survival=Survival())]
        seconds = [0.0, 0.0]
        for run in runs:
            run.setup(get_problem(problem), termination=("n_gen", 250), seed=seed)
        for generation in range(250):
            for place in (generation % 2, 1 - generation % 2):
                start = time.perf_counter()
                runs[place].next()
                seconds[place] += time.perf_counter() - start
        ratios.append(seconds[1] / seconds[0])
    # The first round loads and compiles.
    print(f"pymoo, {problem}: the plug-in's run takes {median(ratios[1:]):.2f} times as long")


def main():
    for host in (hosts.in_pymoo, hosts.in_deap, hosts.in_optuna):
        spreads = [median(hosts.spread(host(cured, seed)) for seed in range(5)) for cured in (0, 1)]
        print(f"spread {host.__name__}: {spreads[0]:.2f} as it comes, {spreads[1]:.2f} plugged in")
    for rule in (None, "current", "spea2"):
        ends = [hosts.in_pymoo(rule, seed, 91, 150, "dtlz2", rule) for seed in range(5)]
        unevenness = median(sim.unevenness(points, maximise=False) for points in ends)
        print(f"pymoo, DTLZ2, {rule or 'as it comes'}: unevenness {unevenness:.2f}")
    for problem in ("zdt1", "tnk", "dtlz2"):
        pymoo_times(problem)
