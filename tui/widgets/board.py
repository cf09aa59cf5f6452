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
from tui.widgets.pane import Highlight, PaneData
from tui.widgets.population import MIN_LANE_ROWS, PopulationPane
from tui.widgets.readings import Readings
from tui.widgets.sparkline import Sparklines

# With fewer rows, the trail takes the place of the lower panes too.
TRAIL_AND_PANES_HEIGHT = 46
LOWER_SHARE = 0.44
LOWER_SHARE_BELOW_BARS = 0.34
MIN_LOWER_HEIGHT = 10
SMALL_DETAILS_HEIGHT = 14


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
        self.is_roomy = False
        self.has_details = False
        self.is_toured = False
        # The lane and row that the tour points at. They go before the table's selection.
        self.pointer: tuple[int, int] | None = None
        self._wanted_pair: Pair = (0, 1)
        self._fit: Fit | None = None
        self._repaint_pending = False

    def compose(self) -> ComposeResult:
        yield self.population
        yield self._lower

    def on_resize(self) -> None:
        self.arrange_panes()

    def arrange_panes(self) -> None:
        is_trail = self.population.view == "trail"
        trail_is_alone = is_trail and self.size.height < TRAIL_AND_PANES_HEIGHT
        self._lower.display = self.has_details or (self.is_roomy and not trail_is_alone)
        self._lower.styles.height = self._lower_height()
        self.readings.display = self.has_details
        self.table.is_full = self.has_details
        self.sparklines.display = not self.has_details
        self.population.is_toured = self.is_toured
        self.population.has_sparklines = not (self.is_roomy or self.has_details or self.is_toured)
        self._repaint_soon()

    @property
    def _lane_count(self) -> int:
        return len(self.frame.lanes) if self.frame else 1

    def _lower_height(self) -> int:
        height = self.size.height
        if not self.is_roomy:
            return min(SMALL_DETAILS_HEIGHT, height - 8)
        share = LOWER_SHARE_BELOW_BARS if self.population.view == "gaps" else LOWER_SHARE
        left_by_lanes = height - MIN_LANE_ROWS * self._lane_count - 3
        wanted = min(round(height * share), left_by_lanes)
        return max(wanted, MIN_LOWER_HEIGHT)

    def show(self, frame: Frame) -> None:
        before = self.frame
        self.frame = frame
        if before is None or before.problem != frame.problem:
            self.population.reset_zoom()
            self._wanted_pair = frame.problem.telling_pair
            self.arrange_panes()
        elif len(before.lanes) != len(frame.lanes):
            self.arrange_panes()
        self.repaint()

    def choose(self, lane: int) -> None:
        """Choose a lane, which may be one that only the next frame brings."""
        self._wanted_lane = lane
        self.repaint()

    @property
    def chosen(self) -> int:
        return min(self._wanted_lane, self._lane_count - 1)

    @property
    def pair(self) -> Pair:
        """The objectives in view. Only with more than two is there a choice."""
        # A host's choice may come before the frame that it belongs to.
        count = len(self.frame.problem.objectives) if self.frame else 2
        return self._wanted_pair if count > max(2, *self._wanted_pair) else (0, 1)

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
        if self.frame is None:
            return
        population = self.frame.lanes[self.chosen].population
        row = self.selected_row
        if population.violations[row] == 0:
            across, _ = self.pair
            self.population.bring_into_view(population.objectives[row, across])
        self.repaint()

    def repaint(self) -> None:
        self._repaint_pending = False
        if self.frame is None:
            return
        data = PaneData(self.frame, self.chosen, self._highlight(self.frame), self.pair)
        for pane in (self.population, self.sparklines, self.readings, self.table):
            pane.show(data)
        self._report_fit(self.frame)

    def _report_fit(self, frame: Frame) -> None:
        """Tell the backend how much the panes can show, if that has changed."""
        columns = self.population.columns or self.sparklines.columns
        if columns <= 0:
            columns = len(frame.lanes[0].series.highs)
        fit = Fit(columns, self.population.trail_depth, shows_measures=self.has_details)
        if fit != self._fit:
            self._fit = fit
            # A message that bubbles would end at the screen, if that has called us.
            self.app.post_message(Steer(fit))

    def _highlight(self, frame: Frame) -> Highlight | None:
        if self.pointer:
            lane, row = self.pointer
        elif self.table.has_selection or self.has_details:
            lane = self.chosen
            row = self.selected_row
        else:
            return None
        if lane >= len(frame.lanes):
            return None
        population = frame.lanes[lane].population
        if not 0 <= row < len(population.ranks):
            return None
        return Highlight(lane, row, population.neighbours(row))
