"""The statistics by which runs are summed up and compared."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import accumulate
from statistics import stdev
from typing import NamedTuple, TypeVar

Value = TypeVar("Value", bound=float)
# As in SciPy: without ties, the Mann–Whitney test is exact if a sample is no larger than this.
MAX_EXACT_SAMPLE = 8


def quartiles(tally: Mapping[Value, int]) -> tuple[Value, Value, Value]:
    """Return the quartiles of values that come with their counts. Each is an observed value."""
    values = sorted(tally)
    cumulated = list(accumulate(4 * tally[value] for value in values))
    total = cumulated[-1] // 4
    low, median, high = (values[bisect_left(cumulated, total * part)] for part in (1, 2, 3))
    return low, median, high


def censored_median(reached: Sequence[int], runs: int) -> int | None:
    """Return the median over all runs, where those that never got there count as slowest."""
    middle = (runs - 1) // 2
    return sorted(reached)[middle] if 0 <= middle < len(reached) else None


def standard_deviation(values: Sequence[float]) -> float | None:
    """Return that of a sample, or None below two values or if one is infinite."""
    if len(values) < 2 or not all(map(math.isfinite, values)):
        return None
    return float(stdev(values))


def median_interval(values: Sequence[float]) -> list[float] | None:
    """Return an interval of at least 95% confidence for the median, or None below six values.

    >>> median_interval(range(1, 21))
    [6, 15]
    """
    outside = 0
    tail = _probability_of_heads(0, len(values))
    while tail <= 0.025:
        outside += 1
        tail += _probability_of_heads(outside, len(values))
    if outside == 0:
        return None
    ordered = sorted(values)
    return [ordered[outside - 1], ordered[-outside]]


@cache
def sign_test(wins: int, losses: int) -> float:
    """Return the probability that fair coins split at least so unevenly.

    >>> round(sign_test(16, 4), 4), round(sign_test(3, 3), 4), sign_test(0, 0)
    (0.0118, 1.0, 1.0)
    """
    fewer = min(wins, losses)
    tail = sum(_probability_of_heads(heads, wins + losses) for heads in range(fewer + 1))
    return min(2 * tail, 1.0)


def _probability_of_heads(heads: int, tosses: int) -> float:
    log_ways = math.lgamma(tosses + 1) - math.lgamma(heads + 1) - math.lgamma(tosses - heads + 1)
    return math.exp(log_ways - tosses * math.log(2))


class MannWhitney(NamedTuple):
    # Of all pairs of one value from each sample: how many have the smaller one in the first
    # sample. A tie counts half.
    u: float
    p_value: float
    # That count as a share of all pairs, which is the A of Vargha and Delaney.
    effect_size: float


def mann_whitney(ones: Sequence[float], others: Sequence[float]) -> MannWhitney:
    """Test, two-sided, whether one sample tends to be smaller. Infinite values tie.

    >>> u, p_value, effect_size = mann_whitney([1, 2, 3, 5], [4, 6, 7, 8])
    >>> u, round(p_value, 4), effect_size
    (15.0, 0.0571, 0.9375)
    """
    ordered = sorted(ones)
    u = sum(bisect_left(ordered, each) + bisect_right(ordered, each) for each in others) / 2
    pairs = len(ones) * len(others)
    size = len(ones) + len(others)
    ties = sum(count**3 - count for count in Counter([*ones, *others]).values())
    variance = pairs / 12 * (size + 1 - ties / (size * (size - 1)))
    if not ties and min(len(ones), len(others)) <= MAX_EXACT_SAMPLE:
        tail = _share_of_orders(int(min(u, pairs - u)), *sorted([len(ones), len(others)]))
    elif variance > 0:
        # The half corrects for the steps of U.
        tail = math.erfc((abs(u - pairs / 2) - 0.5) / math.sqrt(2 * variance)) / 2
    else:
        tail = 1.0
    return MannWhitney(u, min(2 * tail, 1.0), u / pairs)


def _share_of_orders(max_u: int, fewer: int, more: int) -> float:
    """Return the share of all ways to order two samples in which U is at most this.

    Their numbers are the coefficients of a Gaussian binomial, built up factor by factor.
    """
    ways = [1] + [0] * max_u
    for factor in range(1, fewer + 1):
        for u in range(max_u, more + factor - 1, -1):
            ways[u] -= ways[u - more - factor]
        for u in range(factor, max_u + 1):
            ways[u] += ways[u - factor]
    return sum(ways) / math.comb(fewer + more, fewer)
