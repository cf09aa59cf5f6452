"""All that is on the screen, as a value. A command, a lesson and a recording each name one."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sim.comparison.lineup import Lineup

if TYPE_CHECKING:
    from sim.selection.by_hand import NamedPool

VIEWS = ("histogram", "trail", "front", "gaps")
SELECTION_VIEWS = ("histogram", "points", "proof")
# What can be open over the lanes.
OPENINGS = ("why", "selection", "proof", "seeds")
SIDES = ("1", "2", "both")
# What the table can be sorted by, besides the objectives.
OTHER_SORTS = ("rank", "rule", "new")
# The measure that is no indicator.
WIDEST_GAP = "gap"


@dataclass(frozen=True)
class Look:
    """How the topmost screen is looked at. Each field is the option of the same name.

    So numbers count from 1, and None leaves the choice to the screen.
    """

    view: str | None = None
    choose: int | None = None
    # A row of the lane's table. In a selection: a point's name, or its number in the pool.
    select: str | None = None
    zoom: int | None = None
    # Such as "1,3".
    axes: str | None = None

    # Of the lanes.
    centre: float | None = None
    table: bool = False
    sort: str | None = None
    reverse: bool = False
    measure: str | None = None

    # Of a selection.
    step: str | None = None
    side: str | None = None
    removals: str | None = None
    ask: bool = False
    answered: bool = False

    @property
    def lane(self) -> int:
        return (self.choose or 1) - 1

    @property
    def pair(self) -> tuple[int, int] | None:
        """The objectives across and upwards, from 0."""
        if self.axes is None:
            return None
        across, upwards = self.axes.split(",")
        return int(across) - 1, int(upwards) - 1


def axes_of(pair: tuple[int, int], default: tuple[int, int]) -> str | None:
    across, upwards = pair
    return None if pair == default else f"{across + 1},{upwards + 1}"


@dataclass(frozen=True)
class Scene:
    # Without any, those that are there stay.
    lanes: Lineup = ()
    time: int = 0
    # In place of the time: where the lanes have settled.
    is_settled: bool = False
    paused: bool = False
    # One of `OPENINGS`.
    opens: str | None = None
    # The gap that "why" is about; 1 is the widest.
    gap: int = 1
    scenario: str | None = None
    # None: as large as fits the screen.
    scenario_bits: int | None = None
    pool: "NamedPool | None" = None
    look: Look = Look()

    @property
    def is_selection(self) -> bool:
        return self.opens != "seeds" and bool(self.opens or self.scenario or self.pool)
