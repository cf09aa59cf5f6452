"""ZDT1 with N = 100 to 25,000 evaluations, set-up included. In each round all take one seed."""

import time
from statistics import median

import genoxide
import moocore
import pygmo

import sim
from tests.helpers import hosts
from tests.helpers.lanes import KERNEL_VARIANTS

ROUNDS = 11
# The rules differ by a few thousandths.
AGREEMENT = 0.005


def ours(variant):
    def solve(seed):
        run = sim.Run(sim.Settings(problem="zdt1", variant=variant, seed=seed))
        run.advance(249)
        return run.objectives

    return solve


def with_genoxide(algorithm, **options):
    def solve(seed):
        search = algorithm(
            genoxide.Real((0, 1), length=30),
            objectives=["minimize"] * 2,
            population_size=100,
            crossover=genoxide.SimulatedBinaryCrossover(20),
            mutation=genoxide.PolynomialMutation(20, rate=1 / 30),
            eliminate_duplicates=False,
            seed=seed,
            **options,
        )
        return search.run(genoxide.problems.Zdt1(), evaluations=25_000).front_objectives

    return solve


def with_pygmo(seed):
    search = pygmo.nsga2(gen=249, cr=0.9, eta_c=20, m=1 / 30, eta_m=20, seed=seed)
    start = pygmo.population(pygmo.zdt(1, 30), 100, seed=seed)
    return pygmo.algorithm(search).evolve(start).get_f()


def main():
    solvers = {
        "genoxide NSGA-II": with_genoxide(genoxide.Nsga2),
        "genoxide SMS-EMOA": with_genoxide(genoxide.SmsEmoa),
        "genoxide SMS-EMOA, one offspring": with_genoxide(genoxide.SmsEmoa, offspring=1),
        "pygmo": with_pygmo,
        "pymoo": lambda seed: hosts.in_pymoo(False, seed),
        **{variant: ours(variant) for variant in KERNEL_VARIANTS},
    }
    results = {name: [] for name in solvers}
    for seed in range(ROUNDS + 1):
        for name, solve in solvers.items():
            start, points = time.perf_counter(), solve(seed)
            seconds = time.perf_counter() - start
            # The first round loads and compiles.
            results[name] += [(seconds, moocore.hypervolume(points, ref=1.1))] * bool(seed)
    medians = {name: tuple(map(median, zip(*rows, strict=True))) for name, rows in results.items()}
    for name, (seconds, volume) in medians.items():
        assert abs(volume - medians["pymoo"][1]) < AGREEMENT, name
        ratios = ", ".join(f"{medians[peer][0] / seconds:.2f}x" for peer in list(solvers)[:3])
        print(f"{name}: {1000 * seconds:.1f} ms, hypervolume {volume:.4f}; of genoxide's {ratios}")
