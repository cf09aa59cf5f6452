"""The GSEMO (Giel, 2003), the usual baseline of runtime analysis.

It starts with one random string, and mutates a member that is drawn uniformly. The child is dropped
if some member is at least as good in every objective. Otherwise it is added, and those that it
dominates go. The kernel has this loop for the problems that it can evaluate.
"""

import random
from bisect import bisect
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim.arrays import Flags, Floats, Numbers
from sim.engine.flips import flip_count_cdf
from sim.engine.memory import KernelMemory
from sim.engine.scoring import Scorer, scorer_for
from sim.kernel.loops import gsemo as kernel
from sim.kernel.memory.random import seeded_state
from sim.kernel.state import NOT_YET
from sim.spec import RunSpec

STREAM = 3
# Copying and mutating this many takes a few milliseconds.
WORDS_IN_A_SLICE = 1_000_000
# Remembering the points that were dropped spares a look at the archive.
MAX_REMEMBERED = 100_000

# It is told the evaluations so far, and may raise to stop the run.
Check = Callable[[int], object]


class Ending(NamedTuple):
    evaluations: int
    has_covered: bool
    # The archive's feasible points.
    points: Numbers


def run_gsemo(spec: RunSpec, max_evaluations: int, check: Check) -> Ending:
    """Run until the archive holds the whole front, or the evaluations are spent."""
    if scorer := scorer_for(spec, check):
        return _in_python(spec, scorer, max_evaluations)
    return _in_kernel(spec, max_evaluations, check)


def _in_kernel(spec: RunSpec, max_evaluations: int, check: Check) -> Ending:
    front = spec.problem.front
    assert front.size
    ends = front.sample(2)
    # No two members share an f1, so this many slots are enough.
    values = int(ends.max()) + 1
    memory = KernelMemory(replace(spec, algorithm=replace(spec.algorithm, population=values)), None)
    state = memory.state
    memory.draw_first_population(1)
    state.slots[[0, -1]] = state.slots[[-1, 0]]
    state.random[:] = seeded_state(spec.seed, STREAM)
    archive = kernel.Archive(
        counts=np.zeros(2, np.int64),
        ceilings=np.full(values, -1),
        front_size=front.size,
        best_sum=int(ends[0].sum()),
    )
    length = WORDS_IN_A_SLICE // (4 + state.genomes.shape[1])
    evaluations = 0
    while evaluations < max_evaluations and state.clock["covered_at"][0] == NOT_YET:
        check(evaluations)
        kernel.run(state, archive, min(evaluations + length, max_evaluations))
        evaluations = int(state.clock["now"][0])
    points = memory.objectives(state.slots[: archive.counts[kernel.SIZE]])
    return Ending(evaluations, bool(archive.counts[kernel.ON_FRONT] == front.size), points)


class _Archive:
    """Until one is feasible, it holds just the string with the least violation."""

    def __init__(self, genome: Flags, gains: Floats, violation: float) -> None:
        self.genomes = [genome]
        self.gains = gains[None]
        self.violation = violation

    def admit(self, genome: Flags, gains: Floats, violation: float) -> bool:
        if violation < self.violation:
            stays = np.zeros(len(self.genomes), bool)
        elif violation > 0 or (self.gains >= gains).all(axis=1).any():
            return False
        else:
            stays = np.asarray((self.gains > gains).any(axis=1))
        self.genomes = [*(self.genomes[row] for row in np.flatnonzero(stays)), genome]
        self.gains = np.vstack([self.gains[stays], gains])
        self.violation = violation
        return True


def _in_python(spec: RunSpec, scorer: Scorer, max_evaluations: int) -> Ending:
    problem = spec.problem
    bits = problem.variables
    # Of Python's draws, only `random` itself is the same in every version.
    draw = random.Random(spec.seed).random
    algorithm = spec.algorithm
    cdf = flip_count_cdf(algorithm.mutation, bits, algorithm.value("mutation_beta")).tolist()

    def mutated(genome: Flags) -> Flags:
        flips = bisect(cdf, draw())
        places: set[int] = set()
        while len(places) < flips:
            places.add(int(draw() * bits))
        child = genome.copy()
        for place in places:
            child[place] = not child[place]
        return child

    def held() -> Floats:
        points: Floats = archive.gains * problem.signs
        return points[:0] if archive.violation else points

    child = np.array([draw() < 0.5 for _ in range(bits)])
    (scores,) = scorer.scores(0, child[None])
    archive = _Archive(child, scores[:-1] * problem.signs, scores[-1])
    evaluations = 1
    missing = len(problem.front.missing(held()))
    seen: set[bytes] = set()
    while missing and evaluations < max_evaluations:
        child = mutated(archive.genomes[int(draw() * len(archive.genomes))])
        (scores,) = scorer.scores(evaluations, child[None])
        evaluations += 1
        # The archive only gets better, so it never takes a point that it has met before.
        if scores.tobytes() in seen:
            continue
        if len(seen) < MAX_REMEMBERED:
            seen.add(scores.tobytes())
        if archive.admit(child, scores[:-1] * problem.signs, scores[-1]):
            # A child brings at most one point, so only the last one needs a full count.
            missing = missing - 1 or len(problem.front.missing(held()))
    return Ending(evaluations, not missing, held())
