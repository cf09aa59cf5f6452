"""What widgets and screens ask of whichever app shows them."""

from dataclasses import dataclass
from typing import Any

from textual.message import Message
from textual.screen import Screen

from sim.comparison.lineup import Lineup
from tui.playback.commands import Command


@dataclass
class Steer(Message):
    """The user wants the simulation to do this."""

    command: Command
    # Of the picture that it came from. It means nothing to other lanes, and is dropped then.
    lanes_in_picture: Lineup | None = None


@dataclass
class RunAction(Message):
    """The user wants something that no single screen can do, such as "tour" or "presets"."""

    action: str
    screen: Screen[Any]
