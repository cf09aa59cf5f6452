"""All that the selection screen draws, as plain values."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sim.fronts.coverage import Gap
from sim.reports.names import variant_colour
from sim.reports.wording import capitalised
from sim.selection.births import Births
from sim.selection.budget import DistanceBudget
from sim.selection.judging import Verdict
from sim.selection.rules import rule_named
from sim.selection.trace import Trace
from sim.selection.walk import Moment, Sight, Stage
from tui.text.projection import Pair
from tui.text.selection.spotlight import Spotlight
from tui.widgets.grid import Line, lane_ink

START = Moment(Stage.POOL)


class Heading(NamedTuple):
    """What one side is called, and its colour."""

    colour: int
    title: str

    @classmethod
    def of_rule(cls, rule: str, addition: str = "") -> "Heading":
        return cls(variant_colour(rule), capitalised(rule_named(rule).title) + addition)


@dataclass(frozen=True, eq=False)
class Subject:
    """A pool with one or two selections from it."""

    title: str
    # For the top line, if the title does not fit there.
    short_title: str
    traces: tuple[Trace, ...]
    headings: tuple[Heading, ...]
    # What is said below the two rules while they remove.
    account: str = ""
    births: Births | None = None
    # The gap that the first side's removals made, if it is about one.
    gap: Gap | None = None


@dataclass(frozen=True)
class Place:
    """Where the user stands in a selection, and how they look at it."""

    moment: Moment = START
    # Whether the rules remove side by side, and not one after the other.
    is_paired: bool = False
    only_gap: bool = False
    is_asking: bool = False
    shows_proof: bool = False
    chosen: int | None = None
    # None for the picture that suits the step.
    shows_histogram: bool | None = None
    # The objectives across and upwards.
    pair: Pair = (0, 1)
    # None until the user zooms: then it suits the gap.
    zoom: int | None = None
    # The answer so far, to the question that is open.
    marked: frozenset[int] = frozenset()
    typed: str = ""
    # On the answer that this moment shows.
    verdict: Verdict | None = None
    # The questions that have been answered, and those of them that were right at the first try.
    answered: frozenset[Moment] = frozenset()
    right: frozenset[Moment] = frozenset()

    def at(self, moment: Moment, chosen: int | None = None) -> "Place":
        """Return the same way of looking at another moment."""
        return replace(
            self, moment=moment, chosen=chosen, marked=frozenset(), typed="", verdict=None
        )


class Side(NamedTuple):
    """One rule's part of the screen."""

    heading: Heading
    sight: Sight
    spotlight: Spotlight
    summary: Line
    # The rows in the order of the table.
    order: list[int]
    budget: DistanceBudget | None

    @property
    def ink(self) -> str:
        return lane_ink(self.heading.colour)

    @property
    def trace(self) -> Trace:
        return self.sight.trace
