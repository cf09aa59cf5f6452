"""What was measured in one run, or why it failed."""

from collections import Counter
from dataclasses import dataclass

# A generation's lowest, median and highest MEI, which differ with one offspring only. With
# real-valued objectives, its unevenness three times.
Spread = tuple[float, float, float]


@dataclass(frozen=True)
class Outcome:
    evaluations: int
    # None if it did not happen within the run.
    evaluations_to_extremes: int | None
    evaluations_to_bound: int | None
    times_above_bound: int
    # One for each window: how many selections left each MEI. Empty without both extremes.
    tallies: tuple[Counter[float], ...]
    series: tuple[list[Spread], ...]
    # With real-valued objectives: the other measures at each window's end, and failed evaluations.
    # One that has no value is infinite, and one that the run was stored without is absent.
    readings: tuple[dict[str, float], ...] = ()
    failed: int = 0


@dataclass(frozen=True)
class Failure:
    """A run that the user's code has ended."""

    # With the generation and the input, where those are known.
    cause: str
