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
    match screen:
        case Dialog():
            scrolled = screen.query_one(VerticalScroll).scroll_y
            return Overlay(number, partial(Dialog, screen.heading, *screen.parts), scrolled)
        case Chooser():
            chosen = screen.query_one(OptionList).highlighted
            return Overlay(number, partial(Chooser, screen.heading, screen.titles), chosen)
        case LaneEditor():
            about = screen.heading, screen.lanes, screen.index, screen.launch
            texts = {name: each.control.value for name, each in screen.form.fields.items()}
            return Overlay(number, partial(LaneEditor, *about), texts)
        case DistributionScreen():
            return Overlay(number, partial(DistributionScreen, screen.scenario, screen.counts))
        case SeedsScreen():
            summary = screen.summary
            state = summary.plan.runs, summary.finished, len(summary.failures)
            return Overlay(number, partial(SeedsScreen, summary), state)
    return None


def bring_up_to_date(screen: Screen[Any], overlay: Overlay) -> None:
    match screen, overlay.make:
        case Dialog(), _:
            screen.query_one(VerticalScroll).scroll_to(y=overlay.state, animate=False)
        case Chooser(), _:
            screen.query_one(OptionList).highlighted = overlay.state
        case LaneEditor(), _:
            for name, text in overlay.state.items():
                screen.form.fields[name].control.value = text
        case SeedsScreen(), partial(args=(summary,)):
            screen.take(summary)
