"""Where in the live simulation the user is looking."""

from dataclasses import dataclass

from tui.playback.frames import Frame
from tui.text.projection import Pair


@dataclass
class Looking:
    view: str
    # A choice may come before the frame that it belongs to. Read these two through the methods.
    wanted_lane: int = 0
    wanted_pair: Pair = (0, 1)
    # Whether all measures and the full table take the place of the lower panes.
    has_details: bool = False
    is_editing: bool = False
    is_toured: bool = False
    # The lane and row that the tour points at. They go before the table's selection.
    pointer: tuple[int, int] | None = None
    # The axis is doubled so many times about the centre.
    zoom: int = 0
    centre: float = 0.0

    def lane_in(self, frame: Frame) -> int:
        return min(self.wanted_lane, len(frame.lanes) - 1)

    def pair_in(self, frame: Frame) -> Pair:
        """Return the objectives across and upwards. Only with more than two is there a choice."""
        count = len(frame.problem.objectives)
        return self.wanted_pair if count > max(2, *self.wanted_pair) else (0, 1)
