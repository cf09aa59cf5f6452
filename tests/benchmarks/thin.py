"""Thinning: the whole command at two sizes, and the selection beside pymoo's and jMetalPy's."""

import logging
import tempfile
import time
from pathlib import Path

import numpy as np
from jmetal.core.solution import FloatSolution
from jmetal.operator.replacement import RankingAndDensityEstimatorReplacement, RemovalPolicyType
from jmetal.util.density_estimator import CrowdingDistanceDensityEstimator
from jmetal.util.ranking import FastNonDominatedRanking
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding

from sim.tables.thinning import Thinning
from tests.benchmarks.memory import run_and_weigh
from tests.helpers.terminal import COMMAND

logging.disable(logging.INFO)


def front(rows):
    x = np.random.default_rng(1).random(rows)
    return np.column_stack([x, 1 - np.sqrt(x)])


def ours(points, keep):
    thinning = Thinning(points, [False] * points.shape[1], seed=1)
    return thinning.kept_rows(keep, thinning.trace(keep, "current")).tolist()


def with_pymoo(points, keep):
    survival, problem = RankAndCrowding(crowding_func="pcd"), Problem(n_obj=points.shape[1])
    population = Population.new(F=points)
    return sorted(survival.do(problem, population, n_survive=keep, return_indices=True))


def with_jmetal(points, keep):
    solutions = [FloatSolution([], [], points.shape[1]) for _ in points]
    for row, solution in enumerate(solutions):
        solution.objectives, solution.attributes["row"] = points[row].tolist(), row
    replacement = RankingAndDensityEstimatorReplacement(
        FastNonDominatedRanking(), CrowdingDistanceDensityEstimator(), RemovalPolicyType.SEQUENTIAL
    )
    return sorted(
        s.attributes["row"] for s in replacement.replace(solutions[:keep], solutions[keep:])
    )


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def whole_command(path, keep, *flags):
    return run_and_weigh([*COMMAND, "thin", path, "--keep", str(keep), *flags])[1]


def agreement():
    chance, cases = np.random.default_rng(2), 0
    for objectives in (2, 3, 5):
        for _ in range(20):
            points = chance.random((150, objectives))
            points /= points.sum(axis=1, keepdims=True)
            # Three fronts. Enough of the critical one stays that no infinite distances tie.
            points += np.repeat([0, 1, 2], 50)[:, None]
            keep = 50 * int(chance.integers(3)) + int(chance.integers(2 * objectives, 50))
            assert ours(points, keep) == with_jmetal(points, keep)
            cases += 1
    print(f"the same rows as jMetalPy in {cases} random cases of 2, 3 and 5 objectives")


def main():
    agreement()
    with tempfile.TemporaryDirectory() as folder:
        times = []
        for rows in (100_000, 1_000_000):
            np.savetxt(Path(folder) / "front.csv", front(rows), delimiter=",")
            peak, seconds = timed(whole_command, Path(folder) / "front.csv", rows // 10)
            times.append((seconds, timed(ours, front(rows), rows // 10)[1]))
            print(f"{rows:,} rows: {seconds:.1f} s, {peak:.0f} MB; selection {times[-1][1]:.2f} s")
        print("  ratios: command {:.1f}, selection {:.1f}".format(*np.divide(times[1], times[0])))
        sphere = np.abs(np.random.default_rng(1).normal(size=(20_000, 3)))
        np.savetxt(Path(folder) / "front.csv", sphere / np.linalg.norm(sphere, axis=1)[:, None])
        peak, seconds = timed(whole_command, Path(folder) / "front.csv", 100, "--rule", "spea2")
        print(f"spea2, 20,000 rows of three objectives to 100: {seconds:.1f} s, {peak:.0f} MB")

    points = front(10_000)
    kept, seconds = sorted((timed(ours, points, 1000) for _ in range(5)), key=lambda r: r[1])[2]
    print(f"10,000 rows kept to 1,000: {1000 * seconds:.1f} ms")
    for name, peer in (("pymoo pcd", with_pymoo), ("jMetalPy", with_jmetal)):
        theirs, their_seconds = timed(peer, points, 1000)
        shared = len(set(kept) & set(theirs))
        print(
            f"  {name}: {their_seconds:.1f} s, {their_seconds / seconds:.0f}x; {shared} rows agree"
        )
