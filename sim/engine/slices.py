"""How much of a run to take at a time, and how much memory one of its moments needs."""

import math

from sim.spec import RunSpec, SelectorKind

SELECTIONS_IN_A_PYTHON_SLICE = 40
# The most that a checkpoint needs for a member apart from its genome, and for Python's objects.
MEMBER_BYTES = 56
INTEGER_MEMBER_BYTES = 24
OVERHEAD_BYTES = 2000


def slice_length(spec: RunSpec) -> int:
    """Return the offspring that take a few milliseconds: whole generations, or one selection."""
    population = spec.population
    if spec.problem.has_many_objectives:
        # Each generation's spanning tree takes milliseconds.
        return max(300 // population, 1) * population
    if not spec.selector.is_kernel:
        generations = SELECTIONS_IN_A_PYTHON_SLICE * spec.offspring // population
        return max(generations, 1) * population

    cost = spec.variant.cost
    if spec.selector is SelectorKind.GENERATIONAL_LOOP:
        # Each selection takes a pass over the population.
        cost = math.ceil(population / spec.offspring)
    if spec.algorithm.mutation == "heavy-tailed":
        # It flips about √n bits.
        cost += math.isqrt(spec.problem.genome_bits) // 4
    if spec.algorithm.crosses_bits:
        cost += 1 + spec.problem.genome_bits // 1024
    offspring = 60_000 // (cost + spec.problem.genome_bits // 4096)
    if not spec.assessment.waits_for_extremes:
        # Python measures every generation, and one offspring can cost a pass over the population.
        slowdown = 10 + (population * cost // 50 if spec.offspring == 1 else 0)
        offspring = min(offspring // slowdown, 30 * population)
    whole_generations = offspring // population * population
    return whole_generations or max(offspring, spec.offspring)


def checkpoint_bytes(spec: RunSpec) -> int:
    """Return an upper bound on the memory of one checkpoint."""
    problem = spec.problem
    genome = 8 * math.ceil(problem.genome_bits / 64)
    is_compact = problem.front.is_integer_line and spec.selector.is_kernel
    member = INTEGER_MEMBER_BYTES if is_compact else MEMBER_BYTES
    tally = 8 * (problem.variables + 1) if spec.assessment.waits_for_extremes else 0
    return spec.population * (genome + member) + tally + OVERHEAD_BYTES
