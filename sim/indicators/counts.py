"""How many of a front's parts a population holds."""

from sim.indicators.base import Reading, Sample


def points_covered(sample: Sample) -> Reading:
    front = sample.problem.front
    assert front.size
    possible = min(front.size, len(sample.points))
    return Reading(front.size - len(front.missing(sample.points)), best=(possible, possible))


def values_of_k_covered(sample: Sample) -> Reading:
    """Count the values of k that it shows on LargeFront, where f1 is 2k plus a fraction."""
    possible = min(sample.problem.variables // 2 + 1, len(sample.points))
    values = set((sample.points[:, 0] // 2).tolist())
    return Reading(len(values), best=(possible, possible))
