"""The live simulation: its panes, and the keys that steer them."""

from collections.abc import Callable
from dataclasses import replace

from textual import events, on
from textual.app import ComposeResult
from textual.widgets import Static

from sim.comparison.lineup import Lineup, with_changes
from sim.setting_table import draw_seed
from tui.playback import commands
from tui.playback.playback import Playback
from tui.playback.scene import VIEWS, WIDEST_GAP, Look, Scene, axes_of
from tui.playback.study import SeedStudy
from tui.screens.actions import OF_FIELDS, OF_LANES, Action, Labels, all_in, bindings_of
from tui.screens.base import FullScreen
from tui.screens.menus import open_menu
from tui.terminal.link import Link
from tui.text.caption import Caption, Count
from tui.text.judging import default_view
from tui.text.projection import Pair, next_pair
from tui.widgets.board import Board
from tui.widgets.form import Form
from tui.widgets.looking import Looking
from tui.widgets.status import Status


class MainScreen(FullScreen):
    ACTIONS = OF_LANES
    BINDINGS = bindings_of(ACTIONS)

    def __init__(
        self, playback: Playback, link: Link, present_study: Callable[[], SeedStudy | None]
    ) -> None:
        super().__init__()
        launch = playback.launch
        first = launch.lanes[0]
        self._playback = playback
        self.looking = Looking(view=default_view(first), wanted_pair=first.problem.default_axes)
        self.status = Status(playback, self.looking, present_study)
        self.board = Board(playback, self.looking, link.ascii_only)
        self.settings = self.board.settings
        self.table = self.board.table
        self._waiting = Static("Loading the engine …", id="waiting", classes="-loading")
        self.board.add_class("-loading")

    @property
    def view(self) -> str:
        return self.looking.view

    @property
    def chosen(self) -> int:
        """The chosen lane, among those that were last asked for."""
        return min(self.looking.wanted_lane, len(self._playback.lanes) - 1)

    def compose(self) -> ComposeResult:
        yield self.status
        yield self.board
        yield self._waiting
        yield from super().compose()

    def on_screen_resume(self) -> None:
        self.repaint()

    def show_frame(self) -> None:
        self.status.busy_text = ""
        self.repaint()

    def repaint(self) -> None:
        """Draw the latest frame, unless another screen hides this one."""
        if self._playback.frame and self.is_current:
            # Not on the screen itself, which would have all its widgets styled again.
            for widget in (self._waiting, self.board):
                widget.remove_class("-loading")
            self.status.redraw()
            self.board.repaint()
            self.show_hints()

    def show_busy(self, text: str) -> None:
        self.status.busy_text = text
        self.status.redraw()

    def prepare_for(self, lanes: Lineup) -> None:
        """Forget what belongs to the present lanes, because these are about to replace them."""
        present = self._playback.lanes
        problem = lanes[0].problem
        if problem.name != present[0].problem.name:
            self.looking.view = default_view(lanes[0])
        if problem != present[0].problem:
            self.looking.zoom = 0
            self.looking.wanted_pair = problem.default_axes
        if lanes != present:
            self.table.reset()
            self._leave_settings()
            self.call_later(self.repaint)

    def look(self) -> Look:
        first = self._playback.lanes[0]
        looking = self.looking
        table = self.table
        frame = self._playback.current_frame
        is_usual_measure = frame is None or frame.tracked == first.assessment.deciding_indicator
        has_axes = frame and frame.problem.has_many_objectives
        return Look(
            view=None if self.view == default_view(first) else self.view,
            choose=self.chosen + 1 if self.chosen else None,
            select=str(table.cursor + 1) if table.has_selection else None,
            zoom=looking.zoom or None,
            centre=float(f"{looking.centre:.12g}") if looking.zoom else None,
            axes=axes_of(looking.wanted_pair, first.problem.default_axes) if has_axes else None,
            table=looking.has_details,
            sort=None if table.sort_column == "rule" else table.sort_column,
            reverse=table.descending,
            measure=None if is_usual_measure or not frame else frame.tracked or WIDEST_GAP,
        )

    def take(self, look: Look) -> None:
        """Look in this way, with nothing left of the way before. The measure is the backend's."""
        first = self._playback.lanes[0]
        looking = self.looking
        looking.view = look.view or default_view(first)
        looking.wanted_lane = look.lane
        looking.wanted_pair = look.pair or first.problem.default_axes
        looking.has_details = look.table
        looking.zoom = look.zoom or 0
        if look.centre is None:
            self.board.centre_on_widest_gap()
        else:
            looking.centre = look.centre
        self.table.sort_column = look.sort or "rule"
        self.table.descending = look.reverse
        self.table.has_selection = look.select is not None
        self.table.centre_on(int(look.select or 1) - 1)
        if looking.is_editing:
            self._leave_settings()
        self.repaint()

    def scene_over(self, below: Scene) -> Scene:
        return replace(below, look=self.look())

    def show_pair(self, pair: Pair) -> None:
        if pair != self.looking.wanted_pair:
            self.looking.wanted_pair = pair
            self.looking.zoom = 0
            self.repaint()

    def show_tour(self, caption: Caption | None, count: Count | None = None) -> None:
        super().show_tour(caption, count)
        self.looking.pointer = caption.points_at if caption else None
        if self.looking.is_toured != (caption is not None):
            self.looking.is_toured = caption is not None
            self.repaint()

    def actions_for_footer(self) -> list[Action]:
        return OF_FIELDS if self.looking.is_editing else super().actions_for_footer()

    def labels(self) -> Labels:
        frame = self._playback.frame
        if frame is None:
            return {action.call: "" for action in all_in(self.ACTIONS) if action.key != "right"}
        labels = {"play": "pause" if frame.playing else "play"}
        if any(lane.measures.typical_gap is None for lane in frame.lanes):
            labels["settle"] = "skip ahead"
        if frame.problem.has_many_objectives:
            labels["next_objective(0)"] = "objectives"
        if self._playback.launch.allowance.may_write_files:
            labels["save_menu"] = "save"
        return labels

    def action_play(self) -> None:
        self.steer(commands.TogglePlay())

    def action_step(self, generations: int) -> None:
        self.steer(commands.Step(generations))

    def action_iterate(self, iterations: int) -> None:
        if any(lane.offspring == 1 for lane in self._playback.lanes):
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
        lanes = with_changes(self._playback.lanes, seed=draw_seed())
        self.steer(commands.Load(lanes))

    def action_worst(self) -> None:
        self.steer(commands.GoToWorst(self.chosen))

    def action_why(self) -> None:
        self.steer(commands.AskWhy(self.chosen))

    def action_latest_selection(self) -> None:
        self.steer(commands.AskSelection(self.chosen))

    def action_proof(self) -> None:
        self.steer(commands.AskBudget(self.chosen))

    def action_view(self, view: str) -> None:
        self.looking.view = view
        self.repaint()

    def action_next_view(self) -> None:
        following = (VIEWS.index(self.view) + 1) % len(VIEWS)
        self.action_view(VIEWS[following])

    def action_table(self) -> None:
        self.looking.has_details = not self.looking.has_details
        self._leave_settings()

    def action_next_measure(self) -> None:
        if frame := self._playback.frame:
            choices = [None, *frame.spec.assessment.indicator_names]
            following = (choices.index(frame.tracked) + 1) % len(choices)
            self.steer(commands.Track(choices[following]), frame.lineup)

    def action_next_objective(self, axis: int) -> None:
        """Put the next objective on an axis, and go to the front if this view has no such axis."""
        frame = self._playback.frame
        if frame is None or not frame.problem.has_many_objectives:
            return
        count = len(frame.problem.objectives)
        self.show_pair(next_pair(self.looking.pair_in(frame), axis, count))
        is_triangle = self.view == "gaps" and count == 3
        lacks_axis = axis == 1 and self.view in ("histogram", "trail")
        if is_triangle or lacks_axis:
            self.action_view("front")

    def action_zoom(self, levels: int) -> None:
        self.board.zoom(levels)

    def action_pan(self, direction: int) -> None:
        self.board.pan(direction)

    def action_choose(self, lane: int) -> None:
        if lane < len(self._playback.lanes):
            self.looking.wanted_lane = lane
            self.repaint()

    def action_next_lane(self, direction: int) -> None:
        self.action_choose((self.chosen + direction) % len(self._playback.lanes))

    def action_lane(self, how: str) -> None:
        self.action_ask_app(f"edit_lane({self.chosen}, '{how}')")

    def action_edit_lane(self, lane: int) -> None:
        self._leave_settings()
        self.action_choose(lane)
        self.action_lane("edit")

    def action_remove_lane(self) -> None:
        self.action_ask_app(f"remove_lane({self.chosen})")

    def action_move(self, rows: int) -> None:
        """Move the table's cursor. The first press only selects the row that it is on."""
        is_selected = self.table.has_selection or self.looking.has_details
        if abs(rows) == 1 and not is_selected:
            rows = 0
        self.table.move_cursor(self.table.cursor + rows)

    def action_page(self, pages: int) -> None:
        self.table.move_cursor(self.table.cursor + pages * self.table.page)

    def action_pick(self, lane: int, position: int) -> None:
        """Select an individual by its position in the table."""
        self.action_choose(lane)
        self.table.move_cursor(position)

    def action_select(self, lane: int, row: int) -> None:
        """Select an individual by its place in the population, if the frame still has it."""
        frame = self._playback.current_frame
        lanes = frame.lanes if frame else ()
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
        if frame := self._playback.frame:
            lane = self.looking.lane_in(frame)
            self.steer(commands.AskIndividual(lane, self.board.selected_row(frame)), frame.lineup)

    def action_presets(self) -> None:
        self.action_ask_app("presets")

    def action_cancel(self) -> None:
        frame = self._playback.frame
        if self.looking.is_editing:
            self._leave_settings()
        elif frame and frame.progress:
            self.steer(commands.Cancel())
        elif self.looking.has_details:
            self.action_table()
        else:
            self.table.reset()
            self.repaint()

    # The settings.

    def action_settings(self) -> None:
        if self.looking.is_editing and not self.settings.drafts:
            self._leave_settings()
        else:
            self._enter_settings(0)

    def action_last_setting(self) -> None:
        self._enter_settings(-1)

    def _enter_settings(self, place: int) -> None:
        if self._playback.frame is None:
            return
        self.looking.is_editing = True
        self.looking.has_details = False
        self.repaint()
        self.set_focus(self.settings)
        self.settings.go_to(place)

    def _leave_settings(self) -> None:
        self.looking.is_editing = False
        self.settings.place = 0
        self.settings.discard()
        self.set_focus(None)
        self.repaint()

    def on_descendant_focus(self) -> None:
        if self.focused is self.settings:
            self.looking.is_editing = True
            self.show_hints()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        """A click on another pane leaves the settings."""
        x, y = event.screen_offset
        is_elsewhere = self.board.region.contains(x, y) and not self.settings.region.contains(x, y)
        if is_elsewhere and self.looking.is_editing:
            self._leave_settings()

    @on(Form.MenuWanted)
    def _open_menu(self, event: Form.MenuWanted) -> None:
        open_menu(self, event.form, event.field)

    @on(Form.Applied)
    def _load(self, event: Form.Applied) -> None:
        self._leave_settings()
        self.steer(commands.Load(event.lanes))
