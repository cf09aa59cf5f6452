"""The live simulation: controls, lanes, and the keys that steer them."""

from textual import events, on
from textual.app import ComposeResult
from textual.widgets import Static

from sim.comparison.lineup import Lineup, with_changes
from sim.setting_table import draw_seed
from tui.playback import commands
from tui.playback.frames import Frame
from tui.playback.launch import VIEWS, Launch
from tui.screens.actions import OF_FIELDS, OF_LANES, Action, Labels, all_in, bindings_of
from tui.screens.base import WIDE_HEIGHT, WIDE_WIDTH, FullScreen
from tui.text.judging import default_view
from tui.text.primer import TourText
from tui.text.projection import next_pair
from tui.widgets.board import Board
from tui.widgets.controls import Controls
from tui.widgets.headline import Headline
from tui.widgets.status import Status
from tui.widgets.tour_panel import TourPanel


class MainScreen(FullScreen):
    ACTIONS = OF_LANES
    BINDINGS = bindings_of(ACTIONS)

    def __init__(self, launch: Launch) -> None:
        super().__init__()
        self.status = Status()
        self.headline = Headline()
        self.tour_panel = TourPanel()
        self.controls = Controls(launch.lanes, launch.allowance)
        self.board = Board(launch.view or default_view(launch.lanes[0]))
        self.table = self.board.table
        self._may_save = launch.allowance.may_write_files
        self._frame: Frame | None = None
        self._waiting = Static("Loading the engine …", id="waiting", classes="-loading")
        self.board.add_class("-loading")

    @property
    def view(self) -> str:
        return self.board.population.view

    def compose(self) -> ComposeResult:
        yield self.status
        yield self.controls
        yield self.headline
        yield self.board
        yield self._waiting
        yield self.tour_panel
        yield from super().compose()

    def on_resize(self, event: events.Resize) -> None:
        self.status.names_settings = event.size.width < WIDE_WIDTH
        self.board.is_roomy = event.size.width >= WIDE_WIDTH and event.size.height >= WIDE_HEIGHT
        self._arrange()

    def on_screen_resume(self) -> None:
        if self._frame:
            self.show(self._frame)

    def show(self, frame: Frame) -> None:
        self._frame = frame
        if self.is_active:
            # Not on the screen itself, which would have all its widgets styled again.
            for widget in (self._waiting, self.board):
                widget.remove_class("-loading")
            self.status.show(frame)
            self.headline.show(frame)
            self.board.show(frame)
            self.show_hints()

    def show_busy(self, text: str) -> None:
        self.status.show_busy(text)

    def show_lanes(self, lanes: Lineup) -> None:
        """Show the lanes that are about to run in the controls."""
        if lanes[0].problem.name != self.controls.lanes[0].problem.name:
            self.action_view(default_view(lanes[0]))
        if lanes != self.controls.lanes:
            self.table.reset()
        self.controls.show(lanes)

    def show_plainly(self, view: str, lane: int) -> None:
        """Show a view with nothing zoomed, opened or selected."""
        self.board.has_details = False
        self.table.reset()
        self.board.population.reset_zoom()
        self.board.choose(lane)
        self.action_view(view)

    def show_tour(self, stop: TourText | None) -> None:
        is_touring = stop is not None
        self.tour_panel.show_stop(stop)
        self.tour_labels = stop.labels if stop else {}
        self.set_class(is_touring, "-touring")
        self.set_class(bool(stop and stop.picture), "-on-page")
        self.board.pointer = stop.points_at if stop else None
        if self.board.is_toured != is_touring:
            self.board.is_toured = is_touring
            self.board.population.reset_zoom()
            self.table.reset()
            self._arrange()
        self.show_hints()

    def actions_for_footer(self) -> list[Action]:
        return OF_FIELDS if self.controls.has_focus_within else super().actions_for_footer()

    def labels(self) -> Labels:
        frame = self._frame
        if frame is None or self.has_class("-on-page"):
            return {action.call: "" for action in all_in(self.ACTIONS)}
        labels = {"play": "pause" if frame.playing else "play", "next_view": self._next_view()}
        if any(lane.measures.typical_gap is None for lane in frame.lanes):
            labels["settle"] = "skip ahead"
        if frame.problem.has_many_objectives:
            labels["next_objective(0)"] = "objectives"
        if self.board.has_details:
            labels["table"] = "hide table"
        if self.status.names_settings:
            labels["controls"] = ""
        if self._may_save:
            labels["save_menu"] = "save"
        return labels

    def on_descendant_focus(self) -> None:
        self.show_hints()

    def action_play(self) -> None:
        self.steer(commands.TogglePlay())

    def action_step(self, generations: int) -> None:
        self.steer(commands.Step(generations))

    def action_iterate(self, iterations: int) -> None:
        if any(lane.offspring == 1 for lane in self.controls.lanes):
            self.steer(commands.Iterate(iterations))
        else:
            self.notify("None of these lanes makes one offspring at a time.")

    def action_scrub(self, direction: int) -> None:
        self.steer(commands.Scrub(direction))

    def action_speed(self, notches: int) -> None:
        self.steer(commands.ChangeSpeed(notches))

    def action_settle(self) -> None:
        self.steer(commands.GoToSettled())

    def action_reset(self) -> None:
        self.steer(commands.GoTo(0))

    def action_new_seed(self) -> None:
        lanes = with_changes(self.controls.lanes, seed=draw_seed())
        self.steer(commands.Load(lanes))

    def action_worst(self) -> None:
        self.steer(commands.GoToWorst(self.board.chosen))

    def action_why(self) -> None:
        self.steer(commands.AskWhy(self.board.chosen))

    def action_latest_selection(self) -> None:
        self.steer(commands.AskSelection(self.board.chosen))

    def action_proof(self) -> None:
        self.steer(commands.AskBudget(self.board.chosen))

    def action_view(self, view: str) -> None:
        self.board.population.view = view
        self._arrange()

    def action_next_view(self) -> None:
        self.action_view(self._next_view())

    def action_table(self) -> None:
        self.board.has_details = not self.board.has_details
        self._arrange()

    def action_next_measure(self) -> None:
        if frame := self.board.frame:
            choices = [None, *frame.spec.assessment.indicator_names]
            following = (choices.index(frame.tracked) + 1) % len(choices)
            self.steer(commands.Track(choices[following]))

    def action_next_objective(self, axis: int) -> None:
        """Put the next objective on an axis, and go to the front if this view has no such axis."""
        if self._frame is None or not self._frame.problem.has_many_objectives:
            return
        count = len(self._frame.problem.objectives)
        self.board.show_pair(next_pair(self.board.pair, axis, count))
        is_triangle = self.view == "gaps" and count == 3
        lacks_axis = axis == 1 and self.view in ("histogram", "trail")
        if is_triangle or lacks_axis:
            self.action_view("front")

    def action_zoom(self, levels: int) -> None:
        self.board.population.zoom(levels)
        self.board.repaint()

    def action_pan(self, direction: int) -> None:
        self.board.population.pan(direction)

    def action_choose(self, lane: int) -> None:
        if lane < len(self.controls.lanes):
            self.board.choose(lane)

    def action_next_lane(self, direction: int) -> None:
        self.action_choose((self.board.chosen + direction) % len(self.controls.lanes))

    def action_lane(self, how: str) -> None:
        self.action_ask_app(f"edit_lane({self.board.chosen}, '{how}')")

    def action_remove_lane(self) -> None:
        lanes = self.controls.lanes
        chosen = min(self.board.chosen, len(lanes) - 1)
        if len(lanes) == 1:
            self.notify("At least one lane has to stay.")
        else:
            others = lanes[:chosen] + lanes[chosen + 1 :]
            self.steer(commands.Load(others, keep_moment=True))

    def action_move(self, rows: int) -> None:
        """Move the table's cursor. The first press only selects the row that it is on."""
        is_selected = self.table.has_selection or self.board.has_details
        if abs(rows) == 1 and not is_selected:
            rows = 0
        self.table.move_cursor(self.table.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.table.move_cursor(self.table.cursor + pages * self.table.page)

    def action_pick(self, lane: int, row: int) -> None:
        self.action_choose(lane)
        self.table.cursor = row
        self.table.cursor_moved()

    def action_select(self, lane: int, row: int) -> None:
        """Select an individual by its place in the population, if the frame still has it."""
        lanes = self.board.frame.lanes if self.board.frame else ()
        if lane < len(lanes) and row < len(lanes[lane].population.ranks):
            self.action_choose(lane)
            self.table.select(lanes[lane], row)

    def action_sort(self) -> None:
        self.table.sort_by_next()

    def action_sort_by(self, column: str) -> None:
        is_ascending_now = column == self.table.sort_column and not self.table.descending
        self.table.sort_by(column, descending=is_ascending_now)

    def action_reverse(self) -> None:
        self.action_sort_by(self.table.sort_column)

    def action_bits(self) -> None:
        if self.board.frame:
            self.steer(commands.AskIndividual(self.board.chosen, self.board.selected_row))

    def action_presets(self) -> None:
        self.action_ask_app("presets")

    def action_controls(self) -> None:
        if self.controls.has_focus_within:
            self.leave_controls()
        else:
            self.add_class("-controls-open")
            first = next(field for field in self.controls.fields.values() if field.display)
            first.control.focus()

    def action_cancel(self) -> None:
        if self._frame and self._frame.progress:
            self.steer(commands.Cancel())
        elif self.controls.has_focus_within or self.has_class("-controls-open"):
            self.leave_controls()
        elif self.board.has_details:
            self.action_table()
        else:
            self.table.has_selection = False
            self.board.repaint()

    def leave_controls(self) -> None:
        self.remove_class("-controls-open")
        self.controls.show(self.controls.lanes)
        self.set_focus(None)
        self.show_hints()

    @on(Controls.Applied)
    def _load(self, event: Controls.Applied) -> None:
        self.show_lanes(event.lanes)
        self.leave_controls()
        self.steer(commands.Load(event.lanes))

    def _next_view(self) -> str:
        following = (VIEWS.index(self.view) + 1) % len(VIEWS)
        return VIEWS[following]

    def _arrange(self) -> None:
        self.set_class(self.board.has_details and not self.board.is_roomy, "-crowded")
        self.board.arrange_panes()
        self.show_hints()
