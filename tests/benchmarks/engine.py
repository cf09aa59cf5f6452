"""Evaluations a second on one core, beside the peers. Each figure is the median of nine rounds,
and within a round everything is measured in turn, so that a busy moment favours nobody."""

import itertools
import time
from dataclasses import replace
from statistics import median

import numpy as np
import pygmo

import sim
from sim.kernel.compiling import entry_point
from sim.kernel.paths.steps import give_genome
from sim.kernel.paths.whole.breeding import breed_generation
from sim.variants import PAPER_VARIANTS
from tests.benchmarks.peers import PEERS, evaluate

ROUNDS, SECONDS = 9, 0.1
PAPER = sim.Settings(bits=601, population=301, seed=1)


def rate(step):
    start, evaluations = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < SECONDS:
        evaluations += step()
    return evaluations / elapsed


def compare(steps):
    rounds = [{name: rate(make()) for name, make in steps.items()} for _ in range(ROUNDS)]
    return {name: median(rates[name] for rates in rounds) for name in steps}


def prepared(settings, generations=None):
    """A run after so many generations, or once it has both extremes."""
    run = sim.Run(settings)
    run.advance_to(settings.population * (generations or 10**9), stop_at_extremes=not generations)
    return run


def stepper(run):
    """Goes back to the start every 500 generations, so that the stage stays the same."""
    start, generations = run.checkpoint(), 500

    def step():
        run.restore(start)
        run.advance(generations)
        return generations * run.settings.population

    return lambda: step


def beside_peers(title, settings, generations=None):
    runs = {v: prepared(replace(settings, variant=v), generations) for v in PAPER_VARIANTS}
    genomes = runs["classic"].genomes
    assert (evaluate(settings.problem, genomes) == runs["classic"].objectives).all()
    peers = {n: lambda peer=peer: peer(settings.problem, genomes) for n, peer in PEERS.items()}
    rates = compare({**peers, **{variant: stepper(run) for variant, run in runs.items()}})
    fastest = max(PEERS, key=rates.get)
    print(f"{title}\n  " + ", ".join(f"{name} {rates[name]:,.0f}" for name in PEERS))
    for variant, run in runs.items():
        print(
            f"  {variant}: {rates[variant] / 1e6:.1f} million, "
            f"{rates[variant] / rates[fastest]:.1f}x {fastest}, "
            f"{rates[variant] / rates['current']:.2f} of current, "
            f"{rates[variant] / rates['pymoo']:.0f}x pymoo; "
            f"{run.measures().off_front} off the front at the end"
        )


@entry_point
def _only_breed(state, generations):
    population = state.settings[0].population
    for _ in range(generations):
        breed_generation(state)
        for child_id in state.slots[population:]:
            give_genome(state, child_id)
    return generations * population


def relative_costs():
    state = prepared(PAPER).engine.state
    _only_breed(state, 1)
    changes = {
        "default": {},
        "n = 6,001, N = 3,001": {"bits": 6001, "population": 3001},
        "bit-wise": {"mutation": "bit-wise"},
        "tournament": {"mating": "tournament"},
    }
    for variant in PAPER_VARIANTS:
        steps = {
            n: stepper(prepared(replace(PAPER, variant=variant, **c))) for n, c in changes.items()
        }
        rates = compare({**steps, "variation alone": lambda: lambda: _only_breed(state, 10_000)})
        default = rates.pop("default")
        costs = ", ".join(f"{name} {default / rate:.2f}" for name, rate in rates.items())
        print(f"{variant}, cost against {1e9 / default:.0f} ns at n = 601, N = 301: {costs}")


def rivals():
    """Just after the extremes, and in the stage before them that costs SPEA2 most."""
    for population, generations in ((76, None), (301, None), (301, 300)):
        sizes = replace(PAPER, population=population)
        tenfold = replace(sizes, bits=6001, population=10 * (population - 1) + 1)
        steps = {"steady": stepper(prepared(replace(sizes, variant="steady"), generations))}
        for rival in ("spea2", "sms-emoa"):
            steps[rival] = stepper(prepared(replace(sizes, variant=rival), generations))
            # At N = 3,001 it would take minutes to reach the extremes.
            if population < 100:
                steps[f"{rival} x10"] = stepper(prepared(replace(tenfold, variant=rival)))
        rates = compare(steps)
        for rival in ("spea2", "sms-emoa"):
            larger = rates.get(f"{rival} x10")
            growth = (
                f", {rates[rival] / larger:.2f} times that at ten times the size" if larger else ""
            )
            stage = f"from generation {generations}" if generations else "with both extremes"
            cost = rates["steady"] / rates[rival]
            print(f"{rival}, N = {population}, {stage}: {cost:.2f} of steady{growth}")


def one_selection():
    """200 points to 100, with other points and a new seed each time, as a plug-in does it."""
    random, seeds = np.random.default_rng(1), itertools.count()
    first = random.random((200, 200))
    fronts = np.stack([first, 1 - np.sqrt(first)], axis=2)
    spread = fronts + random.exponential([0, 0.01], fronts.shape)
    for name, pools in {"one front": fronts, "several": spread, "rounded": fronts.round(3)}.items():
        pool = itertools.cycle(pools).__next__
        calls = {
            "ours": lambda pool=pool: sim.select(pool(), 100, maximise=False, seed=next(seeds)),
            "pygmo": lambda pool=pool: pygmo.select_best_N_mo(pool(), 100),
        }
        rates = compare({n: lambda call=call: lambda: len(call()) for n, call in calls.items()})
        print(
            f"sim.select, {name}: {1e8 / rates['ours']:.0f} µs, "
            f"{rates['ours'] / rates['pygmo']:.1f}x pygmo"
        )


def main():
    beside_peers("OneMinMax, N = 76", replace(PAPER, population=76))
    beside_peers("OneMinMax, N = 301", PAPER)
    beside_peers("OneMinMax, N = 301, from generation 300", PAPER, 300)
    beside_peers("LOTZ, N = 301, before the front", replace(PAPER, problem="lotz"), 100)
    beside_peers("LOTZ, N = 301, on the front", replace(PAPER, problem="lotz"))
    relative_costs()
    rivals()
    one_selection()
