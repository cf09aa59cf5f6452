"""Stepping through one selection under one or both rules."""

import math
from dataclasses import dataclass, replace

import numpy as np
from textual.app import ComposeResult
from textual.containers import Horizontal
from textual.message import Message

from sim.arrays import Integers
from sim.selection.trace import Step, Trace
from tui.playback import commands
from tui.screens.actions import Action, Labels, bindings_of
from tui.screens.base import FullScreen
from tui.terminal.link import Link
from tui.text.primer import TourText
from tui.widgets.canvas import Lines, Paragraph
from tui.widgets.grid import Line, joined
from tui.widgets.rule_panel import RulePanel
from tui.widgets.tour_panel import TourPanel

STEP_SECONDS = 0.4
# Playing a large selection takes several removals at a time, to end within this many steps.
MAX_STEPS = 60


class SelectionScreen(FullScreen):
    """A pool, removal by removal. Subclasses say where it comes from, and how to sum it up."""

    HELP = (
        "A selection takes a pool and removes individuals until enough are left. The table shows "
        "what the rule goes by. A crowding distance is initial if it was measured before the first "
        "removal. The classic rule goes by the initial distances, however stale they have "
        "become; the current-CD rule goes by the current ones. Both sides start from the same pool."
    )
    ACTIONS = {
        "Stepping": [
            Action("space", "play", "Play or pause the removals", "play"),
            Action("right", "step(1)", "Make the next removal", "step", pair="←→"),
            Action("left", "step(-1)", "Take a removal back"),
            Action("home", "step(-10000000)", "Before the first removal"),
            Action("end", "step(10000000)", "After the last removal"),
            Action("up", "scroll_tables(-1)", "Scroll the tables up"),
            Action("down", "scroll_tables(1)", "Scroll the tables down"),
        ]
    }
    BINDINGS = bindings_of(ACTIONS)

    @dataclass
    class Stepped(Message):
        # What the user asked for; None if the screen moved by itself.
        cause: commands.Command | None

    # What the table and the sentences call each row; None for its f1.
    row_names: list[str] | None = None

    def __init__(self, traces: tuple[Trace, ...], panels: list[RulePanel], link: Link) -> None:
        super().__init__()
        self.traces = traces
        self.panels = panels
        self._link = link
        self.heading = Lines(id="heading", margin=1)
        self.tour_panel = TourPanel()
        self.account = Paragraph(id="account", margin=1)
        self.number = 0
        self.playing = False

    def title_text(self) -> str:
        raise NotImplementedError

    def legend(self) -> list[Line]:
        raise NotImplementedError

    def summary(self, trace: Trace, step: Step) -> Line:
        raise NotImplementedError

    def stops(self, trace: Trace) -> Integers:
        """Return the numbers of the removals to step through."""
        return np.arange(1, len(trace.removals) + 1)

    def removals_made(self, trace: Trace) -> int:
        """Return the number of the latest removal that has been stepped through, or 0."""
        return int(self.stops(trace)[: self.number].max(initial=0))

    def position_text(self) -> str:
        return f"removal {self.number:,} of {self.total:,}"

    @property
    def total(self) -> int:
        return len(self.stops(self.traces[0]))

    def compose(self) -> ComposeResult:
        yield self.heading
        yield self.account
        yield Horizontal(*self.panels, id="panels")
        yield self.tour_panel
        yield from super().compose()

    def labels(self) -> Labels:
        if self.playing:
            label = "pause"
        elif self.number == self.total:
            label = "replay"
        else:
            label = "play"
        return {"play": label}

    def on_mount(self) -> None:
        self._timer = self.set_interval(STEP_SECONDS, self._play_on, pause=True)
        self.go_to(self.number)

    def go_to(self, number: int, cause: commands.Command | None = None) -> None:
        self.number = min(max(number, 0), self.total)
        self.show_steps([self._step_of(trace) for trace in self.traces])
        self.show_heading()
        self.show_hints()
        self.post_message(self.Stepped(cause))

    def _step_of(self, trace: Trace) -> Step:
        step = trace.step(self.removals_made(trace))
        stops = self.stops(trace)
        if self.number >= len(stops):
            return replace(step, next_row=None)
        next_removal = stops[self.number]
        return replace(step, next_row=int(trace.removals[next_removal - 1]))

    def show_steps(self, steps: list[Step]) -> None:
        for panel, trace, step in zip(self.panels, self.traces, steps, strict=True):
            # A side that removes nobody here looks where the first side does.
            focus = steps[0].focus if step.focus is None else step.focus
            panel.summary.show(self.summary(trace, step))
            panel.show(trace, step, self.row_names, focus or 0)

    def show_heading(self) -> None:
        position: Line = [(self.position_text(), "strong")]
        self.heading.show([(self.title_text(), "text")], joined([position, *self.legend()]))

    def show_tour(self, stop: TourText | None) -> None:
        self.tour_panel.show_stop(stop)
        self.tour_labels = stop.labels if stop else {}
        self.set_class(stop is not None, "-touring")
        self.show_hints()

    def set_playing(self, playing: bool) -> None:
        self.playing = playing
        if playing:
            self._timer.resume()
        else:
            self._timer.pause()
        self.show_hints()

    def action_play(self) -> None:
        self.set_playing(not self.playing)
        is_over = self.playing and self.number == self.total
        self.go_to(0 if is_over else self.number, commands.TogglePlay())

    def action_step(self, removals: int) -> None:
        self.set_playing(False)
        self.go_to(self.number + removals, commands.Step(removals))

    def action_scroll_tables(self, direction: int) -> None:
        for panel in self.panels:
            panel.table.scroll_rows(direction)

    def _play_on(self) -> None:
        if self._link.has_room(urgent=False) and not self._link.delay():
            removals = math.ceil(self.total / MAX_STEPS)
            self.go_to(self.number + removals)
            self.action_ask_app("confirm_frame")
            if self.number == self.total:
                self.set_playing(False)
