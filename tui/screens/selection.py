"""Stepping through one selection under one or both rules."""

from dataclasses import dataclass

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.message import Message
from textual.widgets import Footer

from sim.selection.trace import Step, Trace
from tui.screens.base import FullScreen
from tui.terminal.link import Link
from tui.widgets.canvas import Lines, Phrase
from tui.widgets.rule_panel import RulePanel
from tui.widgets.tour_panel import TourPanel

STEP_SECONDS = 0.4
# Playing a large selection takes several removals at a time, to end within this many steps.
MOST_STEPS = 60


class SelectionScreen(FullScreen):
    """Subclasses say where the pool comes from, and how to sum it up."""

    HELP = (
        "A selection takes a pool and removes individuals until enough are left. The table shows "
        "each one's initial crowding distance, measured before the first removal, beside its "
        "current one. The classic rule goes by the initial distances, however stale they have "
        "become; the current-CD rule goes by the current ones. Both sides start from the same pool."
    )
    BINDINGS = [
        Binding("space", "play", "play", tooltip="Play or pause the removals"),
        Binding("left", "step(-1)", "back", tooltip="Take a removal back"),
        Binding("right", "step(1)", "remove", tooltip="Make the next removal"),
        Binding("home", "step(-10000000)", "Before the first removal", show=False),
        Binding("end", "step(10000000)", "After the last removal", show=False),
        Binding("up", "scroll_tables(-1)", "Scroll the tables up", show=False),
        Binding("down", "scroll_tables(1)", "Scroll the tables down", show=False),
    ]

    @dataclass
    class Stepped(Message):
        by_user: bool

    # What the table and the sentences call each row; None for its f1.
    row_names: list[str] | None = None

    def __init__(self, traces: tuple[Trace, ...], panels: list[RulePanel], link: Link) -> None:
        super().__init__()
        self._link = link
        self.traces, self.panels, self.number = traces, panels, 0
        self.heading, self.tour_panel = Lines(id="heading"), TourPanel()
        self.playing = False

    def title_text(self) -> str:
        raise NotImplementedError

    def legend(self) -> list[Phrase]:
        raise NotImplementedError

    def summary(self, trace: Trace, step: Step) -> list[Phrase]:
        raise NotImplementedError

    @property
    def total(self) -> int:
        return len(self.traces[0].removals)

    def compose(self) -> ComposeResult:
        yield from (self.heading, Horizontal(*self.panels, id="panels"), self.tour_panel)
        yield Footer(compact=True)
        yield from super().compose()

    def on_mount(self) -> None:
        self._timer = self.set_interval(STEP_SECONDS, self._play_on, pause=True)
        self.go_to(self.number)

    def go_to(self, number: int, by_user: bool = False) -> None:
        self.number = min(max(number, 0), self.total)
        self.show_heading()
        for panel, trace in zip(self.panels, self.traces, strict=True):
            step = trace.step(self.number)
            panel.summary.show(self.summary(trace, step))
            panel.show(trace, step, self.row_names)
        self.post_message(self.Stepped(by_user))

    def show_heading(self) -> None:
        position = (f"removal {self.number:,} of {self.total:,}   ", "strong")
        self.heading.show([(self.title_text(), "text")], [position, *self.legend()])

    def set_playing(self, playing: bool) -> None:
        self.playing = playing
        self._timer.resume() if playing else self._timer.pause()

    def action_play(self) -> None:
        self.set_playing(not self.playing)
        self.go_to(0 if self.playing and self.number == self.total else self.number, by_user=True)

    def action_step(self, removals: int) -> None:
        self.set_playing(False)
        self.go_to(self.number + removals, by_user=True)

    def action_scroll_tables(self, direction: int) -> None:
        for panel in self.panels:
            panel.table.scroll_rows(direction)

    def _play_on(self) -> None:
        if self._link.has_room(urgent=False) and not self._link.delay():
            self.go_to(self.number + -(-self.total // MOST_STEPS))
            self.action_wish("confirm_frame")
            if self.number == self.total:
                self.set_playing(False)
