"""The NSGA-II on OneMinMax, in the three variants that Zheng and Doerr compare.

Run it with `python docs/nsga2.py`. It is written to be read beside their paper, not to be quick.

An individual is a list of n bits, with two objectives to maximise: its zeros and its ones. A gain
in one is a loss in the other, so no individual dominates another. The whole pool is therefore one
front, and the NSGA-II's sorting into fronts can be left out. Crowding alone decides who stays.
"""

import math
import random
import statistics
from itertools import pairwise

VARIANTS = ("classic", "current", "steady")


def objectives(individual):
    ones = sum(individual)
    return len(individual) - ones, ones


def mutated(parent, rng):
    """A copy with one bit flipped."""
    child = parent.copy()
    child[rng.randrange(len(child))] ^= 1
    return child


def crowding_distances(points):
    """For each point: the room between its two neighbours, added over both objectives.

    The paper divides each room by the objective's range. Here both ranges are equal, so dividing
    would change no comparison, and whole numbers keep equal distances exactly equal.
    """
    distances = [0] * len(points)
    for values in zip(*points, strict=True):
        if min(values) == max(values):
            continue
        order = sorted(range(len(points)), key=values.__getitem__)
        # The outermost two lack a neighbour. They are never the most crowded.
        distances[order[0]] = distances[order[-1]] = math.inf
        for left, middle, right in zip(order, order[1:], order[2:], strict=False):
            distances[middle] += values[right] - values[left]
    return distances


def survivors(pool, size, variant, rng):
    """Remove the most crowded individual, again and again, until `size` are left."""
    pool, points = pool.copy(), [objectives(individual) for individual in pool]
    distances = crowding_distances(points)
    while len(pool) > size:
        smallest = min(distances)
        leaving = rng.choice([i for i, distance in enumerate(distances) if distance == smallest])
        del pool[leaving], points[leaving], distances[leaving]
        # This is the whole difference. Classic goes on with distances that are no longer true.
        if variant == "current":
            distances = crowding_distances(points)
    return pool


def next_generation(population, variant, rng):
    """Every variant makes N offspring in a generation."""
    size = len(population)
    if variant == "steady":
        # One offspring at a time. With only one removal, no distance can go stale.
        for _ in range(size):
            child = mutated(rng.choice(population), rng)
            population = survivors([*population, child], size, variant, rng)
        return population
    # Fair mating: every individual is a parent once.
    offspring = [mutated(parent, rng) for parent in population]
    return survivors(population + offspring, size, variant, rng)


def widest_gaps(variant, bits, size, generations, rng):
    """The widest gap (MEI) of each generation, from the first that holds both extremes."""
    population = [[rng.randrange(2) for _ in range(bits)] for _ in range(size)]
    gaps = []
    while len(gaps) < generations:
        population = next_generation(population, variant, rng)
        zeros = sorted(objectives(individual)[0] for individual in population)
        if zeros[0] == 0 and zeros[-1] == bits:
            gaps.append(max(right - left for left, right in pairwise(zeros)))
    return gaps


def main(bits=101, size=26, generations=200):
    print(f"OneMinMax with n = {bits} bits and N = {size} individuals")
    print(f"No widest gap can be below {math.ceil(bits / (size - 1))}.")
    print(f"The bound for current and steady is 2n/(N - 3) = {2 * bits / (size - 3):.1f}.")
    for variant in VARIANTS:
        gaps = widest_gaps(variant, bits, size, generations, random.Random())
        print(f"{variant:8} typical widest gap: {statistics.median_low(gaps)}")


if __name__ == "__main__":
    main()
