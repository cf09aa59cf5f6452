"""The statistics by which runs are summed up and compared."""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import accumulate
from typing import TypeVar

Value = TypeVar("Value", bound=float)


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
