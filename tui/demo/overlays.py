"""Screens that lie over the lanes or a selection, described so that a follower can show them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from textual.containers import VerticalScroll
from textual.screen import Screen
from textual.widgets import OptionList

from tui.screens.dialog import Chooser, Dialog
from tui.screens.distribution import DistributionScreen
from tui.screens.lane_editor import LaneEditor
from tui.screens.seeds import SeedsScreen


@dataclass(frozen=True)
class Overlay:
    # Tells the host's screens apart.
    number: int
    make: Callable[[], Screen[Any]] = field(compare=False)
    # What changes while it is open.
    state: Any = None


def overlay_of(screen: Screen[Any], number: int) -> Overlay | None:
    make: Callable[[], Screen[Any]]
    match screen:
        case Dialog():
            make = partial(Dialog, screen.heading, *screen.parts)
            return Overlay(number, make, state=screen.query_one(VerticalScroll).scroll_y)
        case Chooser():
            make = partial(Chooser, screen.heading, screen.titles)
            return Overlay(number, make, state=screen.query_one(OptionList).highlighted)
        case LaneEditor():
            form = screen.form
            make = partial(LaneEditor, form.heading, form.lanes, form.index, form.launch)
            return Overlay(number, make, state=(dict(form.drafts), form.place))
        case DistributionScreen():
            make = partial(DistributionScreen, screen.scenario, screen.counts)
            return Overlay(number, make)
        case SeedsScreen():
            summary = screen.summary
            make = partial(SeedsScreen, summary)
            progress = (summary.plan.runs, summary.finished, len(summary.failures))
            return Overlay(number, make, state=(progress, screen.curves.shows_hypervolume))
    return None


def bring_up_to_date(screen: Screen[Any], overlay: Overlay) -> None:
    match screen:
        case Dialog():
            screen.query_one(VerticalScroll).scroll_to(y=overlay.state, animate=False)
        case Chooser():
            screen.query_one(OptionList).highlighted = overlay.state
        case LaneEditor():
            screen.form.copy(*overlay.state)
        case SeedsScreen() if isinstance(overlay.make, partial):
            # The state only tells that runs have ended. The summary is what `make` would be given.
            (summary,) = overlay.make.args
            screen.take(summary)
            _, shows_hypervolume = overlay.state
            screen.show_hypervolume(shows_hypervolume)
