"""What to measure in one run of an experiment, and what came of it."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from sim.assessment.window import Window


class Observation(NamedTuple):
    windows: tuple[Window, ...]
    # The generations in which to find both extremes.
    budget: int
    # Whether to keep every generation of the windows, and not only their tally.
    with_series: bool
    # Whether to measure the hypervolume a few times within the first window.
    with_volumes: bool = False


class LowMedianHigh(NamedTuple):
    """The measure that decides, within one generation. It varies with few offspring only."""

    low: float
    median: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Outcome:
    evaluations: int
    # None if it did not happen within the run. Where gaps count from the start, the first is N.
    evaluations_to_extremes: int | None = None
    evaluations_to_bound: int | None = None
    # Only in an experiment on the runtime, which has no windows.
    evaluations_to_cover: int | None = None
    times_above_bound: int = 0
    # For each window: how often each widest gap was seen. They are empty without both extremes.
    tallies: tuple[Counter[float], ...] = ()
    series: tuple[list[LowMedianHigh], ...] = ()
    # For each window: the indicators at its end. One that has no value is infinite, and one that
    # the run was stored without is absent.
    readings: tuple[dict[str, float], ...] = ()
    # For each window: the feasible individuals at its end. Older stored runs do not have it.
    feasible: tuple[int, ...] = ()
    # For each window: the non-dominated points at its end, if the problem has no reference point.
    fronts: tuple[list[list[float]], ...] = ()
    is_hypervolume_approximate: bool = False
    # By generation, if they were asked for.
    volumes: dict[int, float] = field(default_factory=dict)
    failed: int = 0


@dataclass(frozen=True)
class Failure:
    """A run that the user's code has ended."""

    # With the input, where that is known.
    cause: str
    # None if its process crashed.
    generation: int | None = None
