"""What every way of judging has to answer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.evidence import Evidence, Standing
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
# Fronts are level if neither is better than the other by more than this factor.
LEVEL_FACTOR = 1.01
LEVEL_SHARE = 1 / LEVEL_FACTOR


class Stage(NamedTuple):
    """How a population stands after a selection."""

    are_gaps_counted: bool
    # 0 where the assessment keeps no tally of it.
    mei: int = 0


@dataclass(frozen=True)
class Assessment(ABC):
    indicator_names: tuple[str, ...]

    # The name of the widest gap in rows and verdicts.
    gap_name: ClassVar[str]
    # A verdict first asks who reaches the better front, and then who spreads best. In each of
    # these lists the first measure decides, and the others can only object.
    front_measures: ClassVar[tuple[str, ...]]
    spread_measures: ClassVar[tuple[str, ...]]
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
        """The one by which the spread is judged, or None if that is the widest gap."""
        measure = self.spread_measures[0]
        return None if measure == self.gap_name else measure

    @property
    def judged_by(self) -> list[str]:
        """The measures of a verdict that each run of this problem has for itself."""
        of_front = [name for name in self.front_measures if name in self.indicator_names]
        return [*self.spread_measures, *of_front]

    # One run, and lanes side by side.

    @abstractmethod
    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        """Return what the kernel would note after a selection, for one that Python has made."""

    @abstractmethod
    def run_fields(self, measures: "Measures") -> Row:
        """Return its part of a row of `nsga-lab run`."""

    @abstractmethod
    def main_run_fields(self, problem: ProblemSpec) -> list[str]:
        """Return those of `run_fields` that a table has room for."""

    @abstractmethod
    def standing(self, lanes: Sequence[Evidence]) -> Standing:
        """Say which lanes stand out; none if it is too close."""

    # Experiments.

    @abstractmethod
    def default_window(self, spec: "RunSpec", last_generation: int | None = None) -> Window:
        """Return the generations to judge. A script's last generation is given, if it has one."""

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

    def evaluations_to_cover(self, run: "Run", end: int, check: Callable[[], object]) -> int | None:
        """Run until the population holds the whole of a finite front, or else until time `end`."""
        spec = run.engine.spec
        while missing := len(spec.problem.front.missing(run.points())):
            # An offspring brings at most one point, so it cannot happen sooner than this.
            soonest = run.time + math.ceil(missing / spec.offspring) * spec.offspring
            run.engine.advance_in_slices(min(soonest, end), check)
            if soonest > end:
                return None
        return run.evaluations

    def readings_of(self, run: "Run") -> dict[str, float]:
        """Return the swept indicators as an `Outcome` holds them."""
        values = {name: run.reading(name).value for name in self.swept_indicators}
        return {name: math.inf if math.isnan(value) else value for name, value in values.items()}


def readings_for_row(measures: "Measures") -> Row:
    """Return the indicators' values, with None for those that have none."""
    values = {name: reading.value for name, reading in measures.readings.items()}
    return {name: None if math.isnan(value) else value for name, value in values.items()}


def volume_generations(spec: "RunSpec", observation: Observation) -> set[int]:
    """Return those in which to measure the hypervolume for a curve: few where that is slow."""
    if not observation.with_volumes:
        return set()
    return observation.windows[0].spaced(10 if len(spec.problem.objectives) <= 3 else 4)
