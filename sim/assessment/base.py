"""What every way of judging has to answer. It is handed values, and never a run."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from sim.arrays import Floats, Integers, Numbers
from sim.assessment.claims import Claim
from sim.assessment.evidence import Evidence
from sim.assessment.window import Window
from sim.indicators.base import Indicator
from sim.indicators.table import INDICATORS
from sim.problems.spec import ProblemSpec

# A front is only behind another that is better by more than this factor.
BEHIND_FACTOR = 1.01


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
    # A verdict first asks who reaches the better front, and then who spreads better. In each of
    # these lists the first measure decides, and the others can only object.
    front_measures: ClassVar[tuple[str, ...]]
    spread_measures: ClassVar[tuple[str, ...]]
    # Whether gaps count, and windows start, only once both ends of the front are found. The
    # engine then also keeps a tally of the MEI after every selection.
    waits_for_extremes: ClassVar[bool] = False
    # Whether a lane has only arrived once it has held every point of the front.
    waits_for_whole_front: ClassVar[bool] = False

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

    @property
    def swept_indicators(self) -> list[str]:
        """Those that an experiment measures at the end of a window."""
        return list(self.indicator_names)

    @abstractmethod
    def stage(
        self, problem: ProblemSpec, objectives: Numbers, violations: Floats, ranks: Integers
    ) -> Stage:
        """Return what the kernel would note after a selection, for one that Python has made."""

    @abstractmethod
    def standing(self, problem: ProblemSpec, lanes: Sequence[Evidence]) -> Claim[int] | None:
        """Say which lanes, by their places, are clearly ahead of which; None if it is too close."""

    @abstractmethod
    def default_window(self, problem: ProblemSpec, last_generation: int | None = None) -> Window:
        """Return the generations to judge. A script's last generation is given, if it has one."""
