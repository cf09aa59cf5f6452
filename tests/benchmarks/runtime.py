"""`experiment runtime` against the engine alone and against pymoo, and SPEA2 among copies."""

from statistics import median
from time import perf_counter

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.nox import NoCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.operators.selection.rnd import RandomSelection
from pymoo.optimize import minimize

import sim
from sim.engine.run import open_runs
from sim.engine.warming import warm_up
from sim.experiments.execution import run_locally
from sim.experiments.plans import grid
from sim.experiments.runtime import RuntimePlan

ROUNDS = 5


def timed(work):
    start = perf_counter()
    result = work()
    return perf_counter() - start, result


def experiment(runs, **settings):
    """Return its seconds on one core, and its jobs with their outcomes."""
    cells = grid({name: [value] for name, value in settings.items()})
    warm_up(cells)
    plan = RuntimePlan("runtime", cells, (), runs, seed=1)
    return timed(lambda: list(run_locally(plan.jobs(), 1)))


def against_engine(problem, bits, variant, runs):
    """The engine makes the very same runs, and is told in advance where they end."""
    seconds, results = experiment(
        runs, problem=problem, bits=bits, population=4 * (bits + 1), variant=variant
    )
    alone = 0.0
    for job, outcome in results:
        (run,) = open_runs([job.spec])
        end = outcome.evaluations - job.spec.population
        alone += timed(lambda run=run, end=end: run.advance_to(end))[0]
    return seconds / alone


class Jump(Problem):
    def _evaluate(self, x, out, *_, **__):
        counts = np.column_stack([x.sum(axis=1), 20 - x.sum(axis=1)])
        out["F"] = -np.where((counts <= 17) | (counts == 20), 3.0 + counts, 20 - counts)


def against_pymoo(variant):
    """pymoo makes N offspring at a time, which is its quickest, and never looks for the front."""
    algorithm = NSGA2(
        68,
        sampling=BinaryRandomSampling(),
        selection=RandomSelection(),
        crossover=NoCrossover(),
        mutation=BitflipMutation(prob_var=1 / 20),
        eliminate_duplicates=False,
    )
    problem = Jump(n_var=20, n_obj=2, xl=0, xu=1, vtype=bool)
    theirs, _ = timed(lambda: minimize(problem, algorithm, ("n_gen", 200), seed=1))
    ours, results = experiment(3, problem="ojzj-3", bits=20, population=68, variant=variant)
    return theirs / (200 * 68) / (ours / sum(outcome.evaluations for _, outcome in results))


def copies_against_noise(side, rows):
    rng = np.random.default_rng(1)
    exact = rng.integers(0, side, (rows, 2)).astype(float)
    pools = [np.hstack([x, -x]) for x in (exact, exact + rng.normal(0, 1e-3, exact.shape))]
    copies, noisy = (timed(lambda p=p: sim.select(p, rows // 2, "spea2"))[0] for p in pools)
    return copies / noisy


def spea2_against_classic(bits, generations):
    seconds = []
    for variant in ("spea2", "classic"):
        run = sim.Run(sim.Settings(problem="oneminmax-4", bits=bits, variant=variant, seed=1))
        run.advance(generations)
        seconds.append(timed(lambda run=run: run.advance(generations))[0])
    return seconds[0] / seconds[1]


def typical(measure, *arguments):
    return median(measure(*arguments) for _ in range(ROUNDS))


def main():
    variants = ("classic", "current", "steady")
    print("An evaluation in the experiment, against one in the engine alone (N = 4x):", *variants)
    for problem, bits, runs in [
        ("oneminmax", 20, 200),
        ("oneminmax", 50, 50),
        ("oneminmax", 101, 20),
        ("oneminmax", 201, 5),
        ("lotz", 20, 50),
        ("lotz", 50, 10),
        ("lotz", 101, 2),
    ]:
        ratios = [typical(against_engine, problem, bits, variant, runs) for variant in variants]
        print(f"  {problem} n={bits}:", *(f"{ratio:.2f}" for ratio in ratios))
    speeds = (f"{typical(against_pymoo, variant):.0f}" for variant in variants)
    print("ojzj-3, n=20, N=68, times as fast as pymoo:", *speeds)
    for side, rows in [(7, 392), (21, 3528), (40, 4000), (21, 6000)]:
        ratio = typical(copies_against_noise, side, rows)
        print(f"SPEA2, {rows} rows from {side**2} points, against the same with noise: {ratio:.2f}")
    for bits, generations in [(12, 50), (40, 5)]:
        ratio = typical(spea2_against_classic, bits, generations)
        print(f"oneminmax-4 n={bits}, N=4x: a generation of SPEA2 costs {ratio:.1f} classic ones")
