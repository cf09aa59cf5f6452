"""One variant's panes."""

from dataclasses import dataclass
from typing import NamedTuple

from textual.app import ComposeResult
from textual.binding import Binding
from textual.message import Message
from textual.widget import Widget

from sim.settings import VARIANTS
from tui.playback.frames import LaneFrame
from tui.widgets.axis import Axis
from tui.widgets.canvas import colour_class
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.histogram import Histogram
from tui.widgets.sparkline import Sparkline
from tui.widgets.verdict import Verdict


class Scales(NamedTuple):
    """What all lanes share, so that they can be compared by eye."""

    axis: Axis
    top_count: int
    peak_mei: int


class Lane(Widget, can_focus=True):
    BINDINGS = [
        Binding("up", "move(-1)", "Previous row of the table", show=False),
        Binding("down", "move(1)", "Next row", show=False),
        Binding("pageup", "page(-1)", "A page up", show=False),
        Binding("pagedown", "page(1)", "A page down", show=False),
        Binding("home", "move(-100000)", "First row", show=False),
        Binding("end", "move(100000)", "Last row", show=False),
        Binding("o", "sort", "Sort by the next column", show=False),
        Binding("O", "reverse", "Reverse the order", show=False),
        Binding("b", "bits", "All bits of the selected row", show=False),
    ]

    @dataclass
    class BitsWanted(Message):
        variant: str
        row: int

    def __init__(self, variant: str) -> None:
        super().__init__(id=variant, classes=colour_class(variant))
        self.variant = variant
        self.verdict, self.histogram = Verdict(), Histogram()
        self.sparkline, self.table = Sparkline(), CrowdingTable()

    def compose(self) -> ComposeResult:
        yield from (self.verdict, self.histogram, self.sparkline, self.table)

    def arrange_as(self, stacked: bool, is_current: bool) -> None:
        self.verdict.stacked, self.histogram.labelled = stacked, not stacked
        self.verdict.is_current_lane = self.table.shows_cursor = is_current
        self.set_class(is_current, "-current")
        self.border_title = f"{'▶ ' * is_current}{VARIANTS[self.variant].title}"

    def selected_f1(self, lane: LaneFrame) -> int | None:
        if not (self.table.shows_cursor and self.table.size.area):
            return None
        return int(lane.population.f1[self.table.selected_row])

    def show(self, lane: LaneFrame, scales: Scales) -> None:
        settings = lane.measures.settings
        subtitle = VARIANTS[self.variant].summary
        if settings.effective_mating != settings.mating:
            subtitle += "; random mating"
        if subtitle != self.border_subtitle:
            self.border_subtitle = subtitle
        self.table.show(lane.population, settings.bits)
        self.verdict.show(lane.measures)
        self.histogram.show(lane, scales.axis, scales.top_count, self.selected_f1(lane))
        self.sparkline.show(lane, scales.peak_mei)

    def action_move(self, rows: int) -> None:
        self.table.move_cursor(self.table.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.action_move(pages * self.table.page)

    def action_sort(self) -> None:
        self.table.sort_by(self.table.sort_column + 1)

    def action_reverse(self) -> None:
        self.table.sort_by(self.table.sort_column, not self.table.descending)

    def action_bits(self) -> None:
        if self.table.row_count:
            self.post_message(self.BitsWanted(self.variant, self.table.selected_row))
