"""What every way of judging has to answer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.outcome import Observation, Outcome, Window
from sim.assessment.results import CellResults
from sim.indicators.base import Indicator
from sim.indicators.table import INDICATORS
from sim.problems.spec import ProblemSpec

if TYPE_CHECKING:
    from sim.engine.run import Run
    from sim.engine.snapshot import Measures
    from sim.spec import RunSpec

Row = dict[str, Any]
# What a lane has done for fewer generations than this is no evidence.
LASTING_GENERATIONS = 30
# A lane that is behind is typically so by this factor, and in this share of those generations.
CLEAR_FACTOR = 1.5
STEADY_SHARE = 0.9


class Stage(NamedTuple):
    """How a population stands after a selection."""

    gaps_count: bool
    # 0 where the assessment keeps no tally of it.
    mei: int = 0


class Evidence(NamedTuple):
    """What speaks for or against one lane of a comparison, once its gaps have lasted."""

    spec: "RunSpec"
    typical_gap: float
    # For each indicator of the gaps: its latest values, newest first; NaN where it is unknown.
    recent: dict[str, Numbers]


@dataclass(frozen=True)
class Assessment(ABC):
    indicator_names: tuple[str, ...]

    # The name of the widest gap in rows and verdicts.
    gap_name: ClassVar[str]
    # What a verdict goes by. The first decides, and the others can only object.
    judged_by: ClassVar[tuple[str, ...]]
    # Whether gaps count, and windows start, only once both ends of the front are found. The
    # engine then also keeps a tally of the MEI after every selection.
    waits_for_extremes: ClassVar[bool]
    # The format in which its experiments are stored.
    format_version: ClassVar[int]

    @property
    def indicators(self) -> dict[str, Indicator]:
        return {name: INDICATORS[name] for name in self.indicator_names}

    @property
    def gap_indicators(self) -> list[str]:
        return [name for name in self.indicator_names if INDICATORS[name].describes_gaps]

    @property
    def deciding_indicator(self) -> str | None:
        """The one that a verdict goes by, or None if that is the widest gap."""
        return None if self.judged_by[0] == self.gap_name else self.judged_by[0]

    # One run, and lanes side by side.

    @abstractmethod
    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        """Say of a population what the kernel notes of its own after each selection."""

    @abstractmethod
    def run_fields(self, measures: "Measures") -> Row:
        """Return its part of a row of `nsga-lab run`."""

    @abstractmethod
    def main_run_fields(self, problem: ProblemSpec) -> list[str]:
        """Return those of `run_fields` that a table has room for."""

    @abstractmethod
    def lanes_behind(self, lanes: Sequence[Evidence]) -> list[int]:
        """Return the places of the lanes that are clearly behind; none if it is too close."""

    # Experiments.

    @abstractmethod
    def default_window(self, spec: "RunSpec") -> Window: ...

    @property
    @abstractmethod
    def swept_indicators(self) -> list[str]:
        """Those that are measured at the end of a window."""

    @abstractmethod
    def measure(self, run: "Run", observation: Observation, check: Callable[[], object]) -> Outcome:
        """Take a fresh run through its windows. `check` is called every few milliseconds."""

    @abstractmethod
    def sweep_fields(self, results: CellResults, window: int, cells: Sequence["RunSpec"]) -> Row:
        """Return its part of an experiment's row. `cells` are all settings of the experiment."""

    @abstractmethod
    def main_sweep_fields(self, cells: Sequence["RunSpec"]) -> list[str]:
        """Return those of `sweep_fields` that a table has room for."""

    def readings_of(self, run: "Run") -> dict[str, float]:
        """Return the swept indicators as an `Outcome` holds them."""
        values = {name: run.reading(name).value for name in self.swept_indicators}
        return {name: math.inf if math.isnan(value) else value for name, value in values.items()}


def readings_for_row(measures: "Measures") -> Row:
    """Return the indicators' values, with None for those that have none."""
    values = {name: reading.value for name, reading in measures.readings.items()}
    return {name: None if math.isnan(value) else value for name, value in values.items()}


def variant_groups(lanes: Sequence[Evidence]) -> Numbers:
    """Return a label for each lane that is the same for all lanes of one variant."""
    specs = (lane.spec for lane in lanes)
    return np.array([f"{spec.variant.label} {spec.algorithm.given_offspring}" for spec in specs])


def standing_apart(recent: Numbers, groups: Numbers) -> list[int]:
    """Return the lane whose values are clearly the largest, or else all lanes of its group.

    `recent` has a row for each lane. NaN is no evidence.
    """
    medians = np.median(recent, axis=1)
    worst = medians.argmax()
    for is_behind in (np.arange(len(recent)) == worst, groups == groups[worst]):
        if is_behind.all():
            continue
        is_far = medians[is_behind].min() >= CLEAR_FACTOR * medians[~is_behind].max()
        share = np.mean(recent[is_behind].min(axis=0) > recent[~is_behind].max(axis=0))
        if is_far and share >= STEADY_SHARE:
            return np.flatnonzero(is_behind).tolist()
    return []
