"""How many bits a mutation flips. Which ones is always uniform, so that is all that differs.

Each function returns the chances of 0, 1, 2 … flips.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from sim.arrays import Floats, Integers

# More flips of a bit-wise mutation are rarer than a double can express. So is a count that lies
# this many standard deviations from its mean.
MOST_BIT_WISE_FLIPS = 24
FARTHEST_DEVIATION = 9


def one_bit(bits: int) -> Floats:
    return np.array([0.0, 1.0])


def bit_wise(bits: int) -> Floats:
    """Binomial(n, 1/n)."""
    chances = [(1 - 1 / bits) ** bits]
    for flips in range(1, min(bits, MOST_BIT_WISE_FLIPS) + 1):
        chances.append(chances[-1] * (bits - flips + 1) / (flips * (bits - 1)))
    return np.array(chances)


def heavy_tailed(bits: int, mutation_beta: float) -> Floats:
    """Binomial(n, a/n), where a from 1 to n/2 has a chance in proportion to a^−β."""
    strengths = np.arange(1, bits // 2 + 1)
    weights = strengths**-mutation_beta
    weights /= weights.sum()
    weights /= sum(heights for _, heights in _binomials(bits, strengths))
    margin = _reach(bits)
    chances = np.zeros(len(strengths) + 2 * margin + 1)
    for offset, heights in _binomials(bits, strengths):
        start = margin + 1 + offset
        chances[start : start + len(strengths)] += weights * heights
    return chances[margin : margin + bits + 1]


def _reach(bits: int) -> int:
    return MOST_BIT_WISE_FLIPS + FARTHEST_DEVIATION * math.isqrt(bits) // 2


def _binomials(bits: int, strengths: Integers) -> Iterator[tuple[int, Floats]]:
    """Yield each offset d, and for each a the chance of a + d flips divided by that of a flips."""
    means = strengths.astype(float)
    odds = means / (bits - means)
    above = np.ones(len(means))
    below = np.ones(len(means))
    yield 0, np.ones(len(means))
    for offset in range(1, _reach(bits) + 1):
        above = above * odds * (bits + 1 - offset - means) / (means + offset)
        below = below / odds * (means + 1 - offset) / (bits + offset - means)
        yield offset, above
        yield -offset, below


MUTATIONS = {"one-bit": one_bit, "bit-wise": bit_wise, "heavy-tailed": heavy_tailed}


@lru_cache(maxsize=32)
def flip_count_cdf(mutation: str, bits: int, beta: float | None) -> Floats:
    """Return the chances, cumulated. `beta` is None for a mutation that has no such setting."""
    parameters = () if beta is None else (beta,)
    cdf = np.cumsum(MUTATIONS[mutation](bits, *parameters))  # type: ignore[operator]
    cdf[-1] = 1.0
    return cdf
