"""The live simulation: controls, lanes, and the keys that steer them."""

from dataclasses import replace

from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Footer, Select, Static

from sim.settings import VARIANTS, draw_seed
from tui.playback import commands
from tui.playback.frames import Frame
from tui.playback.launch import Launch
from tui.screens.base import FullScreen
from tui.widgets.controls import Controls
from tui.widgets.lane import Lane
from tui.widgets.lanes import Lanes
from tui.widgets.sparkline import Sparkline
from tui.widgets.status import Status
from tui.widgets.tour_panel import TourPanel

WIDE_WIDTH, WIDE_HEIGHT = 120, 36


class MainScreen(FullScreen):
    AUTO_FOCUS = ""
    BINDINGS = [
        Binding("space", "play", "play", tooltip="Play or pause"),
        Binding("left", "step(-1)", "One generation back", show=False),
        Binding("right", "step(1)", "step", tooltip="One generation on"),
        Binding("i", "iterate(1)", "One steady-state iteration on", show=False),
        Binding("I", "iterate(-1)", "One steady-state iteration back", show=False),
        Binding("left_square_bracket", "scrub(-1)", "Scrub back", show=False),
        Binding("right_square_bracket", "scrub(1)", "Scrub on", show=False),
        Binding("plus,equals_sign", "speed(1)", "Faster, up to flat out", show=False),
        Binding("minus", "speed(-1)", "Slower, down to 1 generation a second", show=False),
        Binding("e", "extremes", "skip", tooltip="Skip to where both extremes are found"),
        Binding("w", "worst", "worst", tooltip="Go to the lane's worst gap since then"),
        Binding("s", "why", "why", tooltip="Watch the lane's latest selection, removal by removal"),
        Binding("m", "wish('many_seeds')", "Compare the lanes over 20 seeds", show=False),
        Binding("r", "reset", "Back to generation 0", show=False),
        Binding("n", "new_seed", "Start again with a new seed", show=False),
        Binding("c", "controls", "controls", tooltip="Go to the controls"),
        Binding("p", "presets", "Choose a preset or a scenario", show=False),
        Binding("t", "table", "table", tooltip="Show or hide the table"),
        Binding("g", "wish('tour')", "tour", tooltip="Take the guided tour"),
        Binding(
            "l", "wish('show_command')", "Show and copy the command for this moment", show=False
        ),
        Binding("x", "wish('export_history')", "Export the MEI history as CSV", show=False),
        Binding("escape", "cancel", "Cancel a seek; leave the controls or the table", show=False),
    ]

    def __init__(self, launch: Launch) -> None:
        super().__init__()
        self.status, self.lanes, self.tour_panel = Status(), Lanes(launch.variants), TourPanel()
        self.controls = Controls(launch.settings, launch.variants, launch.allowance)
        self.waiting = Static("Loading the engine …", id="waiting")
        self._table_toggled = False
        self._frame: Frame | None = None

    def compose(self) -> ComposeResult:
        yield from (self.status, self.controls, self.lanes, self.waiting, self.tour_panel)
        yield Footer(compact=True)
        yield from super().compose()

    def on_mount(self) -> None:
        self._leave_controls()

    def on_resize(self, event: events.Resize) -> None:
        is_small = event.size.width < WIDE_WIDTH or event.size.height < WIDE_HEIGHT
        self._table_toggled &= is_small == self.has_class("-small")
        self.set_class(is_small, "-small")
        self.lanes.arrange_as(self.has_class("-small"), self._table_toggled)

    def on_screen_resume(self) -> None:
        if self._frame:
            self.show(self._frame)

    def show(self, frame: Frame) -> None:
        self._frame = frame
        if not self.is_active:
            return
        if self.waiting.display:
            self.waiting.display = False
        self.status.show(frame)
        self.lanes.show(frame)

    def action_play(self) -> None:
        self.steer(commands.TogglePlay())

    def action_step(self, generations: int) -> None:
        self.steer(commands.Step(generations))

    def action_iterate(self, iterations: int) -> None:
        if any(VARIANTS[variant].one_offspring for variant in self.controls.variants):
            self.steer(commands.Iterate(iterations))
        else:
            self.notify("Only the steady-state lane has single iterations, and it is hidden.")

    def action_scrub(self, direction: int) -> None:
        self.steer(commands.Scrub(direction))

    def action_speed(self, notches: int) -> None:
        self.steer(commands.ChangeSpeed(notches))

    def action_extremes(self) -> None:
        self.steer(commands.GoToExtremes())

    def action_worst(self) -> None:
        time = self._frame.lanes[self.lanes.current].worst_gap_time if self._frame else None
        if time is None:
            self.notify("Gaps count once both extremes are found. Press e to skip there.")
        else:
            self.steer(commands.PauseAt(time))

    def action_why(self) -> None:
        self.steer(commands.AskSelection(self.lanes.current))

    def action_reset(self) -> None:
        self.steer(commands.GoTo(0))

    def action_new_seed(self) -> None:
        settings = replace(self.controls.settings, seed=draw_seed())
        self.steer(commands.Load(settings, self.controls.variants))

    def action_controls(self) -> None:
        if self.controls.has_focus_within:
            self._leave_controls()
        else:
            self.add_class("-controls-open")
            self.controls.query_one("#preset").focus()

    def action_presets(self) -> None:
        self.add_class("-controls-open")
        preset = self.controls.query_one("#preset", Select)
        preset.focus()
        self.call_after_refresh(preset.action_show_overlay)

    def action_table(self) -> None:
        self._table_toggled = not self._table_toggled
        self.lanes.arrange_as(self.has_class("-small"), self._table_toggled)
        self._leave_controls()

    def action_cancel(self) -> None:
        if self._frame and self._frame.progress:
            self.steer(commands.Cancel())
        elif self.controls.has_focus_within or self.has_class("-controls-open"):
            self._leave_controls()
        elif self._table_toggled:
            self.action_table()

    def _leave_controls(self) -> None:
        self.remove_class("-controls-open")
        self.controls.revert()
        self.lanes.action_choose(self.lanes.current)

    @on(Controls.Changed)
    def _load(self, event: Controls.Changed) -> None:
        self.steer(commands.Load(event.settings, event.variants))

    @on(Controls.ScenarioChosen)
    def _open_scenario(self, event: Controls.ScenarioChosen) -> None:
        self._leave_controls()
        self.action_wish(f"scenario('{event.name}')")

    @on(Lanes.ColumnsChanged)
    def _fit_history(self, event: Lanes.ColumnsChanged) -> None:
        self.steer(commands.Fit(event.columns))

    @on(Sparkline.Picked)
    def _go_to_generation(self, event: Sparkline.Picked) -> None:
        time = event.generation * self.controls.settings.population
        self.steer(commands.PauseAt(time))

    @on(Lane.BitsWanted)
    def _show_bits(self, event: Lane.BitsWanted) -> None:
        self.steer(commands.AskGenome(event.variant, event.row))
