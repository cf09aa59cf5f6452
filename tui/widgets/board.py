"""The panes of the live simulation, arranged to suit the room, and where the user is looking."""

from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.widget import Widget

from tui.playback.commands import Fit
from tui.playback.frames import Frame
from tui.text.projection import Pair
from tui.widgets.canvas import Canvas
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.messages import Steer
from tui.widgets.pane import Highlight, PaneData, key_hint
from tui.widgets.population import FEWEST_ROWS, PopulationPane
from tui.widgets.readings import Readings
from tui.widgets.sparkline import Sparklines

# With fewer rows, the trail takes the place of the lower panes too.
TRAIL_AND_PANES_HEIGHT = 46
LOWER_SHARE = 0.44
LOWER_SHARE_BELOW_BARS = 0.34
LOWEST_PANES = 10
SMALL_DETAILS = 14


class Board(Widget):
    def __init__(self, view: str) -> None:
        super().__init__()
        self.population = PopulationPane()
        self.table = CrowdingTable()
        self.sparklines = Sparklines()
        self.readings = Readings()
        self._lower = Horizontal(self.sparklines, self.readings, self.table, id="lower")
        self.population.view = view
        self.frame: Frame | None = None
        self._wanted_lane = 0
        self.is_roomy = self.has_details = self.is_toured = False
        # The lane and row that the tour points at. They go before the table's selection.
        self.pointer: tuple[int, int] | None = None
        self._wanted_pair: Pair = 0, 1
        self._fit: Fit | None = None
        self._repaint_pending = False

    def compose(self) -> ComposeResult:
        yield from (self.population, self._lower)

    def on_resize(self) -> None:
        self.arrange_panes()

    def arrange_panes(self) -> None:
        height = self.size.height
        lanes = len(self.frame.lanes) if self.frame else 1
        trail_is_alone = self.population.view == "trail" and height < TRAIL_AND_PANES_HEIGHT
        self._lower.display = self.has_details or (self.is_roomy and not trail_is_alone)
        usual = min(round(height * LOWER_SHARE), height - FEWEST_ROWS * lanes - 3)
        if self.population.view == "gaps":
            usual = min(usual, round(height * LOWER_SHARE_BELOW_BARS))
        small = min(SMALL_DETAILS, height - 8)
        self._lower.styles.height = max(usual, LOWEST_PANES) if self.is_roomy else small
        self.readings.display = self.table.is_full = self.has_details
        self.sparklines.display = not self.has_details
        self.population.is_toured = self.is_toured
        self.population.has_sparklines = not (self.is_roomy or self.has_details or self.is_toured)
        self.population.keys = [
            key_hint("a", "add" if self.is_roomy and lanes > 1 else "add lane", "lane('add')")
        ]
        if self.is_roomy and lanes > 1:
            self.population.keys.append(key_hint("enter", "edit", "lane('edit')"))
            self.population.keys.append(key_hint("R", "remove", "remove_lane"))
            self.population.keys.insert(0, key_hint(f"1–{lanes}", "▸ lane", "next_lane(1)"))
        elif not self._lower.display:
            self.population.keys.insert(0, key_hint("t", "table", "table"))
        if self.frame and self.frame.problem.has_many_objectives:
            self.population.keys.insert(0, key_hint("h y", "objectives", "next_objective(0)"))
        self._repaint_soon()

    def show(self, frame: Frame) -> None:
        before = self.frame
        self.frame = frame
        is_another = before is None or before.problem != frame.problem
        if is_another:
            self.population.reset_zoom()
        if is_another or before is None or len(before.lanes) != len(frame.lanes):
            self.arrange_panes()
        self.repaint()

    def choose(self, lane: int) -> None:
        """It may be a lane that the next frame brings."""
        self._wanted_lane = lane
        self.repaint()

    @property
    def chosen(self) -> int:
        return min(self._wanted_lane, len(self.frame.lanes) - 1 if self.frame else 0)

    @property
    def pair(self) -> Pair:
        """Only with more than two objectives is there a choice."""
        has_choice = self.frame and self.frame.problem.has_many_objectives
        return self._wanted_pair if has_choice else (0, 1)

    def show_pair(self, pair: Pair) -> None:
        if pair != self._wanted_pair:
            self._wanted_pair = pair
            self.population.reset_zoom()
            self.repaint()

    @property
    def selected_row(self) -> int:
        assert self.frame
        return self.table.selected_row(self.frame.lanes[self.chosen])

    @on(Canvas.Resized)
    def _repaint_soon(self) -> None:
        if not self._repaint_pending:
            self._repaint_pending = True
            self.call_later(self.repaint)

    @on(CrowdingTable.CursorMoved)
    def _follow_cursor(self) -> None:
        if self.frame:
            f1 = self.frame.lanes[self.chosen].population.objectives[
                self.selected_row, self.pair[0]
            ]
            if self.frame.lanes[self.chosen].population.violations[self.selected_row] == 0:
                self.population.bring_into_view(f1)
            self.repaint()

    def repaint(self) -> None:
        self._repaint_pending = False
        if self.frame is None:
            return
        data = PaneData(self.frame, self.chosen, self._highlight(self.frame), self.pair)
        for pane in (self.population, self.sparklines, self.readings, self.table):
            pane.show(data)
        columns = self.population.columns or self.sparklines.columns
        if columns <= 0:
            columns = len(self.frame.lanes[0].series.highs)
        if (fit := Fit(columns, self.population.trail_depth, self.has_details)) != self._fit:
            self._fit = fit
            self.post_message(Steer(fit))

    def _highlight(self, frame: Frame) -> Highlight | None:
        is_selected = self.table.has_selection or self.has_details
        lane, row = self.pointer or (self.chosen, self.selected_row if is_selected else -1)
        if lane < len(frame.lanes) and 0 <= row < len(frame.lanes[lane].population.ranks):
            return Highlight(lane, row, frame.lanes[lane].population.neighbours(row))
        return None
