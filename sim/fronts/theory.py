"""The best possible values on a front of n + 1 evenly spaced points, and the bound L."""

import math


def best_mei(bits: int, population: int) -> int:
    """Return the smallest MEI of N individuals that include both extremes."""
    return -(-bits // (population - 1))


def best_epsilon(bits: int, population: int) -> tuple[float, float]:
    """Return the interval that holds the smallest ε of N individuals that include both extremes."""
    gap = best_mei(bits, population)
    if gap == 1:
        return 0.0, 0.0
    if gap == bits:
        return math.inf, math.inf
    return (gap - 1) / (bits - gap), gap / (bits - gap)


def best_hypervolume(bits: int, population: int) -> int:
    """Return the hypervolume, from (−1, −1), of both extremes and gaps that differ by at most 1."""
    gaps = min(population - 1, bits)
    narrow, wide_gaps = divmod(bits, gaps)
    squares = wide_gaps * (narrow + 1) ** 2 + (gaps - wide_gaps) * narrow**2
    return (bits**2 - squares) // 2 + 2 * bits + 1


def bound(bits: int, population: int) -> float | None:
    """Return L = max(2n/(N − 3), 1), which needs N ≥ 4."""
    return max(2 * bits / (population - 3), 1.0) if population >= 4 else None
