"""The lanes side by side or stacked, on shared scales."""

from dataclasses import dataclass

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.message import Message
from textual.widget import Widget

from sim.settings import VARIANTS
from tui.playback.frames import Frame
from tui.widgets.axis import Axis, SharedAxis, round_up
from tui.widgets.canvas import Canvas
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.lane import Lane, Scales

# Below this many rows a stacked lane gives up the second line of its verdict.
ROOMY_LANE = 7


class Lanes(Widget):
    BINDINGS = [
        Binding("z", "zoom(1)", "Zoom in on the lane's largest gap", show=False),
        Binding("Z", "zoom(-1)", "Zoom out", show=False),
        Binding("comma,less_than_sign", "pan(-1)", "Pan left", show=False),
        Binding("full_stop,greater_than_sign", "pan(1)", "Pan right", show=False),
        *(
            Binding(str(number), f"choose('{name}')", f"Go to the {variant.title} lane", show=False)
            for number, (name, variant) in enumerate(VARIANTS.items(), start=1)
        ),
    ]

    @dataclass
    class ColumnsChanged(Message):
        columns: int

    def __init__(self, variants: tuple[str, ...]) -> None:
        super().__init__()
        self.lanes = {variant: Lane(variant) for variant in VARIANTS}
        self.current = variants[0]
        self.axis: Axis | None = None
        self._variants = variants
        self._shared_axis = SharedAxis()
        self._frame: Frame | None = None
        self._stacked = self._table_only = self._repaint_pending = False
        self._zoom = self._centre = self._columns = 0

    def compose(self) -> ComposeResult:
        yield Container(*self.lanes.values(), id="lane-list")
        yield self._shared_axis

    def arrange_as(self, stacked: bool, table_toggled: bool) -> None:
        """Toggled, a stack shows one lane with its table, and columns show none."""
        self._stacked, self._table_only = stacked, table_toggled and stacked
        self.set_class(table_toggled and not stacked, "-no-tables")
        self._arrange()

    def _arrange(self) -> None:
        self.set_class(self._stacked, "-stacked")
        self.set_class(self._table_only, "-table-only")
        self.set_class(self.size.height <= ROOMY_LANE * len(self._variants), "-tight")
        for variant, lane in self.lanes.items():
            is_current = variant == self.current
            lane.display = variant in self._variants and (is_current or not self._table_only)
            lane.arrange_as(self._stacked, is_current)
            lane.histogram.labelled |= self._table_only
        self._repaint_soon()

    def on_resize(self) -> None:
        self._arrange()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if isinstance(event.widget, Lane) and event.widget.variant != self.current:
            self.current = event.widget.variant
            self._arrange()

    def action_choose(self, variant: str) -> None:
        if variant in self._variants:
            self.current = variant
            self._arrange()
            self.lanes[variant].focus()

    @on(Canvas.Resized)
    def _repaint_soon(self) -> None:
        if not self._repaint_pending:
            self._repaint_pending = True
            self.call_later(self._repaint)

    @on(CrowdingTable.CursorMoved)
    def _follow_cursor(self) -> None:
        self._repaint()
        if self._frame and self.axis:
            f1 = self.lanes[self.current].selected_f1(self._frame.lanes[self.current])
            if f1 is not None and not self.axis.shows(f1):
                self._centre = f1
                self._repaint()

    def action_zoom(self, levels: int) -> None:
        if self._frame is None or self.axis is None:
            return
        if levels > 0 and self._zoom == 0:
            left, right = self._frame.lanes[self.current].measures.gap or (0, self.axis.bits)
            self._centre = (left + right) // 2
        if levels < 0 or self.axis.values_per_bar > 1:
            self._zoom = max(self._zoom + levels, 0)
        self._repaint()

    def reset_zoom(self) -> None:
        self._zoom = 0

    def action_pan(self, direction: int) -> None:
        if self.axis:
            first, last = self.axis.first_value, self.axis.last_value
            self._centre = (first + last + 1) // 2 + direction * max((last - first) // 4, 1)
            self._repaint()

    def show(self, frame: Frame) -> None:
        if self._frame and frame.settings.bits != self._frame.settings.bits:
            self.reset_zoom()
        self._frame = frame
        if tuple(frame.lanes) != self._variants:
            self._variants = tuple(frame.lanes)
            if self.current not in self._variants:
                had_focus, self.current = self.has_focus_within, self._variants[0]
                if had_focus:
                    self.call_later(self.action_choose, self.current)
            self._arrange()
        self._repaint()

    def _repaint(self) -> None:
        self._repaint_pending, frame = False, self._frame
        visible = [lane for lane in self.lanes.values() if lane.display and lane.size.area]
        if frame is None or not visible:
            return
        settings, lanes = frame.settings, frame.lanes.values()
        width = min(lane.histogram.size.width for lane in visible)
        gutter = len(str(round_up(settings.population))) + 1
        self.axis = axis = Axis.fit(settings.bits, width, gutter, self._zoom, self._centre)
        top = round_up(max(int(axis.counts(lane.population.f1).max()) for lane in lanes))
        scales = Scales(axis, top, max(int(lane.series.highs.max()) for lane in lanes))
        for lane in visible:
            lane.show(frame.lanes[lane.variant], scales)
        self._shared_axis.show(axis)
        columns = min(lane.sparkline.columns_for(settings) for lane in visible)
        if columns > 0 and columns != self._columns:
            self._columns = columns
            self.post_message(self.ColumnsChanged(columns))
