"""How many of a front's parts a population holds."""

from sim.indicators.base import Reading, Sample


def points_covered(sample: Sample) -> Reading:
    """Count the points that it holds of the n + 1 with f1 + f2 = n."""
    possible = min(sample.problem.variables + 1, len(sample.points))
    return Reading(len(sample.coverage.held), best=(possible, possible))


def values_of_k_covered(sample: Sample) -> Reading:
    """Count the values of k that it shows on LargeFront, where f1 is 2k plus a fraction."""
    possible = min(sample.problem.variables // 2 + 1, len(sample.points))
    values = set((sample.points[:, 0] // 2).tolist())
    return Reading(len(values), best=(possible, possible))
