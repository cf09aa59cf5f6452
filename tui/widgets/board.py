"""The panes of the live simulation: laying them out, and handing each frame to them."""

from textual import on
from textual.app import ComposeResult
from textual.geometry import Region
from textual.widget import Widget

from sim.comparison.lineup import Lineup
from tui.playback.commands import Fit
from tui.playback.frames import Frame
from tui.playback.playback import Playback
from tui.widgets.axis import Axis
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.headline import Headline
from tui.widgets.layout import Layout, lay_out
from tui.widgets.looking import Looking
from tui.widgets.pane import Highlight, PaneData
from tui.widgets.population import PopulationPane
from tui.widgets.readings import Readings
from tui.widgets.settings_pane import SettingsPane
from tui.widgets.sparkline import Sparklines


class _Divider(Widget):
    """It lies unseen behind the lanes' labels.

    Textual sends a changed row from the nearest edge of any widget. This one's edge saves sending
    the labels with every frame.
    """

    BLANK = True


class Board(Widget):
    def __init__(self, playback: Playback, looking: Looking, is_ascii: bool) -> None:
        super().__init__()
        self._playback = playback
        self.looking = looking
        self._is_ascii = is_ascii
        self.headline = Headline()
        self.population = PopulationPane()
        self.settings = SettingsPane(playback)
        self.sparklines = Sparklines()
        self.table = CrowdingTable()
        self.readings = Readings()
        self._parts: dict[str, Widget] = {
            "labels": _Divider(),
            "headline": self.headline,
            "population": self.population,
            "settings": self.settings,
            "sparklines": self.sparklines,
            "table": self.table,
            "readings": self.readings,
        }
        self._regions: dict[str, Region] = {}
        self._fit: Fit | None = None
        # The lanes for which the settings were last measured and drawn, and their width.
        self._settings_lanes: Lineup = ()
        self._settings_width = 0

    def compose(self) -> ComposeResult:
        yield from self._parts.values()

    def on_resize(self) -> None:
        self.repaint()

    def repaint(self) -> None:
        frame = self._playback.frame
        if frame is None or not self.size.area:
            return
        layout = self._layout_of(frame)
        self._place(layout)
        data = PaneData(
            frame=frame,
            view=self.looking.view,
            chosen=self.looking.lane_in(frame),
            highlight=self._highlight(frame),
            pair=self.looking.pair_in(frame),
            has_details=self.looking.has_details,
            stack=layout.stack,
            axis=self._axis_in(frame, layout),
            is_ascii=self._is_ascii,
        )
        self.headline.show(frame)
        for pane in (self.population, self.sparklines, self.table, self.readings):
            pane.show(data)

    def _layout_of(self, frame: Frame) -> Layout:
        if self._settings_lanes != self._playback.lanes:
            self._settings_lanes = self._playback.lanes
            self._settings_width = self.settings.wanted_width
            self.settings.redraw()
        return lay_out(
            self.size, frame, self.looking, self._settings_width, self.table.has_selection
        )

    def _place(self, layout: Layout) -> None:
        """Move the panes, and tell the backend how much they can show, if either has changed."""
        if layout.regions != self._regions:
            self._regions = layout.regions
            for name, part in self._parts.items():
                part.display = name in layout.regions
                if region := layout.regions.get(name):
                    part.styles.offset = region.offset
                    part.styles.width = max(region.width, 0)
                    part.styles.height = max(region.height, 0)
        fit = Fit(layout.columns, layout.trail_depth, shows_measures=self.looking.has_details)
        if fit != self._fit:
            self._fit = fit
            self._playback.fit(fit)

    def _axis_in(self, frame: Frame, layout: Layout) -> Axis | None:
        if layout.stack is None:
            return None
        looking = self.looking
        across, _ = looking.pair_in(frame)
        stack = layout.stack
        whole = Axis.fit(frame.spans[across], stack.plot_width)
        if looking.zoom == 0:
            return whole
        return Axis.fit(frame.spans[across], whole.cells, looking.zoom, looking.centre)

    @property
    def axis(self) -> Axis | None:
        """That of the histogram and the trail."""
        frame = self._playback.frame
        return self._axis_in(frame, self._layout_of(frame)) if frame else None

    def centre_on_widest_gap(self) -> None:
        if frame := self._playback.frame:
            gap = frame.lanes[self.looking.lane_in(frame)].measures.gap
            span = frame.spans[self.looking.pair_in(frame)[0]]
            has_place = gap and not frame.problem.has_many_objectives
            self.looking.centre = gap.middle if gap and has_place else (span.low + span.high) / 2

    def zoom(self, levels: int) -> None:
        axis = self.axis
        if axis is None:
            return
        looking = self.looking
        if looking.zoom == 0:
            self.centre_on_widest_gap()
        if levels < 0 or axis.can_zoom_in:
            looking.zoom = max(looking.zoom + levels, 0)
        self.repaint()

    def pan(self, direction: int) -> None:
        if axis := self.axis:
            middle = axis.first_value + (axis.bars // 2 + 0.5) * axis.per_bar
            bars = max(axis.bars // 4, 1)
            self.looking.centre = middle + direction * bars * axis.per_bar
            self.repaint()

    def selected_row(self, frame: Frame) -> int:
        return self.table.selected_row(frame.lanes[self.looking.lane_in(frame)])

    @on(CrowdingTable.CursorMoved)
    def _follow_cursor(self) -> None:
        frame = self._playback.frame
        axis = self.axis
        if frame and axis:
            population = frame.lanes[self.looking.lane_in(frame)].population
            row = self.selected_row(frame)
            across, _ = self.looking.pair_in(frame)
            value = population.objectives[row, across]
            if population.violations[row] == 0 and not axis.shows(value):
                self.looking.centre = value
        self.repaint()

    def _highlight(self, frame: Frame) -> Highlight | None:
        if self.looking.pointer:
            lane, row = self.looking.pointer
        elif self.table.has_selection or self.looking.has_details:
            lane = self.looking.lane_in(frame)
            row = self.selected_row(frame)
        else:
            return None
        if lane >= len(frame.lanes):
            return None
        population = frame.lanes[lane].population
        if not 0 <= row < len(population.ranks):
            return None
        return Highlight(lane, row, population.neighbours(row))
