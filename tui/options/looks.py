"""The options that say how a screen is looked at."""

import math
import re
from dataclasses import dataclass, fields
from typing import Annotated

import typer

from sim.checks import one_of, whole_number
from sim.comparison.lineup import Lineup
from sim.errors import InputError
from tui.options.declaring import choice
from tui.playback.scene import OTHER_SORTS, SELECTION_VIEWS, SIDES, VIEWS, WIDEST_GAP, Look

MAX_ZOOM = 30
_STEP = re.compile(r"birth|pool|cut|update|result|(fronts|distances|removal)(:\d{1,9})?", re.ASCII)
_STEPS = "birth, pool, fronts:K, cut, distances:K, removal:K, update or result"
_OF_ANY_SELECTION = ("select", "zoom", "axes", "step", "side", "ask", "answered")
# The fields of a look that each kind of screen has.
_OF_LANES = (
    *("view", "choose", "select", "zoom", "axes"),
    *("centre", "table", "sort", "reverse", "measure"),
)
_OF_SELECTIONS = (*_OF_ANY_SELECTION, "view", "choose", "removals")
_OF_SEEDS = ("measure",)


def flag_of(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def given_in(look: Look) -> dict[str, object]:
    return {name: value for name, value in vars(look).items() if value is not getattr(Look, name)}


@dataclass
class StepOptions:
    """Those that any selection has."""

    step: Annotated[
        str | None, typer.Option("--step", metavar="STEP", help=f"In a selection: {_STEPS}.")
    ] = None
    side: Annotated[str | None, choice("side", SIDES, "Which rule removes.")] = None
    ask: Annotated[bool, typer.Option("--ask", help="Predict each step of a selection.")] = False
    answered: Annotated[
        bool, typer.Option("--answered", help="With --ask: open on this step's answer.")
    ] = False
    select: Annotated[
        str | None, typer.Option(metavar="ROW", help="A row of the table, or a point's name.")
    ] = None
    zoom: Annotated[int | None, typer.Option(metavar="TIMES", help="As often as z.")] = None
    axes: Annotated[
        str | None, typer.Option(metavar="X,Y", help="The objectives across and upwards: 1,3.")
    ] = None

    def look(self, objectives: int) -> Look:
        """Check all that does not depend on the screen."""
        if self.step is not None:
            self.step = self.step.lower()
            if not _STEP.fullmatch(self.step):
                raise InputError(f"--step takes {_STEPS}, not {self.step!r}")
        if self.answered and not self.ask:
            raise InputError("--answered needs --ask")
        if self.ask and self.side == "both":
            raise InputError("--ask goes through one side at a time, so not with --side both")
        if self.zoom is not None:
            whole_number(self.zoom, "--zoom", 0, MAX_ZOOM)
        if self.axes is not None:
            _check_axes(self.axes, objectives)
        names = [field.name for field in fields(Look) if hasattr(self, field.name)]
        return Look(**{name: getattr(self, name) for name in names})


def _check_axes(axes: str, objectives: int) -> None:
    numbers = [str(number) for number in range(1, objectives + 1)]
    across, _, upwards = axes.partition(",")
    if across not in numbers or upwards not in numbers or across == upwards:
        raise InputError(f"--axes takes two objectives from 1 to {objectives}, not {axes!r}")


@dataclass
class LookOptions(StepOptions):
    view: Annotated[
        str | None,
        choice("view", dict.fromkeys(VIEWS + SELECTION_VIEWS), "Default: what suits the problem."),
    ] = None
    choose: Annotated[int | None, typer.Option(metavar="LANE", help="The chosen lane.")] = None
    centre: Annotated[
        float | None, typer.Option(metavar="F1", help="Of the zoom. Default: the widest gap.")
    ] = None
    table: Annotated[bool, typer.Option("--table", help="All measures, as with t.")] = False
    sort: Annotated[
        str | None, typer.Option(metavar="COLUMN", help=f"f1, f2, …, {', '.join(OTHER_SORTS)}.")
    ] = None
    reverse: Annotated[bool, typer.Option("--reverse", help="Reverse the table.")] = False
    measure: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of the sparklines or the many seeds.")
    ] = None
    removals: Annotated[
        str | None, choice("removals", ("gap", "all"), "Those of a lane to step through.")
    ] = None

    def look_at_lanes(self, lanes: Lineup) -> Look:
        from sim.problems.spec import numbered_names

        look = self._look_with(lanes, _OF_LANES, "the lanes; add --open why or --open selection")
        first = lanes[0]
        if look.view is not None:
            one_of(look.view, "--view", VIEWS)
        if look.select is not None:
            _check_row(look.select, lanes[look.lane].population)
        if look.centre is not None and not (look.zoom and math.isfinite(look.centre)):
            raise InputError("--centre takes a finite number, and needs --zoom")
        if look.sort is not None:
            one_of(
                look.sort, "--sort", [*numbered_names(len(first.problem.objectives)), *OTHER_SORTS]
            )
        if look.measure is not None:
            one_of(look.measure, "--measure", [WIDEST_GAP, *first.assessment.indicator_names])
        return look

    def look_at_selection(self, lanes: Lineup, pool_size: int | None = None) -> Look:
        """By default the pool is that of the chosen lane."""
        look = self._look_with(lanes, _OF_SELECTIONS, "a selection")
        lane = lanes[look.lane]
        if look.view is not None:
            one_of(look.view, "in a selection, --view", SELECTION_VIEWS)
        if look.select is not None:
            _check_row(look.select, pool_size or lane.population + lane.offspring)
        return look

    def look_at_seeds(self, lanes: Lineup) -> Look:
        look = self._look_with(lanes, _OF_SEEDS, "--open seeds")
        if look.measure is not None:
            one_of(look.measure, "with --open seeds, --measure", ["hypervolume"])
        return look

    def _look_with(self, lanes: Lineup, names: tuple[str, ...], screen: str) -> Look:
        look = self.look(len(lanes[0].problem.objectives))
        for name in given_in(look):
            if name not in names:
                raise InputError(f"{flag_of(name)} does not apply to {screen}")
        if look.choose is not None:
            whole_number(look.choose, "--choose", 1, len(lanes))
        return look


def _check_row(text: str, rows: int) -> None:
    if not re.fullmatch(r"\d{1,9}", text, re.ASCII) or not 1 <= int(text) <= rows:
        raise InputError(f"--select takes a number from 1 to {rows:,}, not {text!r}")
