"""Users' own rules, problems and scripts, beside pymoo or beside the same work without a worker."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.survival import Survival
from pymoo.operators.crossover.nox import NoCrossover
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

import sim
from tests.helpers.terminal import COMMAND
from tests.helpers.user_files import BEAM

RULE = """
import numpy as np, sim
def every_other(points, ranks, keep, rng):
    return np.lexsort((np.argsort(points[:, 0]).argsort() % 2, ranks))[:keep]
rule = sim.Rule(select=every_other)
"""
SCRIPT = """
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
minimize(get_problem("zdt1"), NSGA2(), ("n_gen", {}), seed=1)
"""
IN_ONE_PROCESS = f"""
import runpy, sim
problem = runpy.run_path({BEAM!r})["problem"]
for variant in ("classic", "current", "steady"):
    run = sim.Run(sim.Settings(problem=problem, variant=variant, seed=1))
    for _ in range(250):
        run.advance(1), run.measures()
"""


class OneMinMax(Problem):
    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = -np.column_stack([601 - x.sum(axis=1), x.sum(axis=1)]).astype(float)


class OneBit(Mutation):
    def _do(self, problem, x, random_state=None, **kwargs):
        x = x.copy()
        x[np.arange(len(x)), random_state.integers(601, size=len(x))] ^= True
        return x


class ByRule(Survival):
    def __init__(self, select):
        super().__init__()
        self.select = select

    def _do(self, problem, pop, *args, n_survive, random_state=None, **kwargs):
        ranks = NonDominatedSorting().do(points := pop.get("F"), return_rank=True)[1]
        return pop[self.select(points, ranks, n_survive, random_state)]


def seconds(*jobs):
    """The median of five rounds, in which all run in turn, after one to warm up."""

    def timed(job):
        started = time.perf_counter()
        job()
        return time.perf_counter() - started

    rounds = [[timed(job) for job in jobs] for _ in range(6)]
    return map(median, zip(*rounds[1:], strict=True))


def program(*command):
    return lambda: subprocess.run(command, check=True, capture_output=True)


def lane(generations, **settings):
    return lambda: sim.Run(sim.Settings(seed=1, **settings)).advance(generations)


def main():
    with tempfile.TemporaryDirectory() as name:
        folder, names = Path(name), {}
        (folder / "rule.py").write_text(RULE)
        exec(RULE, names)
        operators = BinaryRandomSampling(), RandomSelection(), NoCrossover(), OneBit()
        algorithm = NSGA2(76, *operators, ByRule(names["every_other"]), eliminate_duplicates=False)
        ours, theirs = seconds(
            lane(500, variant=f"{folder}/rule.py", bits=601, population=76),
            lambda: minimize(OneMinMax(601, 2), algorithm, ("n_gen", 501), seed=1),
        )
        print(f"a select rule: {ours:.2f} s, {theirs / ours:.1f} times as fast as pymoo")

        for generations in (250, 1000):
            (script := folder / "script.py").write_text(SCRIPT.format(generations))
            ours, theirs = seconds(
                program(*COMMAND, "run", "--script", script, "--lane", "script"),
                program(sys.executable, script),
            )
            print(f"a script, {generations} generations: {ours:.1f} s, {ours / theirs:.2f} of it")

    ours, theirs = seconds(
        program(*COMMAND, "run", "--problem", BEAM, "--generations", "250"),
        program(sys.executable, "-c", IN_ONE_PROCESS),
    )
    print(f"beam.py: {ours:.1f} s, {ours / theirs:.2f} of the same runs in one process")

    problem = get_problem("dtlz2", n_var=12)
    *ours, theirs = seconds(
        *(lane(150, problem=problem, population=91, variant=v) for v in ("classic", "current")),
        lambda: minimize(problem, NSGA2(91), ("n_gen", 151), seed=1),
    )
    print("DTLZ2, classic and current:", *(f"{theirs / each:.1f}" for each in ours), "times pymoo")
