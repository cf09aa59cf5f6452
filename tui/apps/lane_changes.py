"""Changing the lanes at the user's wish, with a question first if that would drop long work."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

from textual.app import App

from sim.checks import SettingError
from sim.comparison.lineup import MAX_LANES, Lineup, lane_to_add, with_changes
from sim.comparison.presets import PRESETS
from sim.reports.wording import duration_text, plain
from tui.apps.notifications import notify_for_reading
from tui.apps.studies import ASKING_SECONDS, Studies
from tui.apps.tour import Tour
from tui.playback import commands
from tui.playback.playback import Playback
from tui.screens.dialog import Chooser
from tui.screens.lane_editor import LaneEditor
from tui.screens.main import MainScreen

HINT_SECONDS = 3


class LaneChanges:
    def __init__(
        self, app: App[None], playback: Playback, studies: Studies, tour: Tour, main: MainScreen
    ) -> None:
        self._app = app
        self._playback = playback
        self._studies = studies
        self._tour = tour
        self._main = main
        self._allowance = playback.launch.allowance

    def load(self, command: commands.Load, then: Callable[[], object] = lambda: None) -> None:
        """`then` is not called if the user prefers to keep the lanes."""

        def load() -> None:
            self._playback.change_lanes(command)
            then()

        self.unless_work_is_kept(command.lanes, load)

    def remove(self, index: int) -> None:
        lanes = list(self._playback.lanes)
        if len(lanes) == 1:
            self._app.notify("At least one lane has to stay.")
            return
        # Of keys that arrive together, an earlier one may have removed the last lane.
        del lanes[min(index, len(lanes) - 1)]
        announce = partial(self._app.notify, "u brings a removed lane back.")
        self.load(commands.Load(tuple(lanes), keep_moment=True), announce)

    def undo(self) -> None:
        if lanes := self._playback.lanes_before:
            self.unless_work_is_kept(lanes, self._playback.undo)
        else:
            self._app.notify("There is no change of the lanes to undo.")

    def load_preset(self, name: str) -> None:
        self._load_if_allowed(partial(self._lanes_of_preset, name), PRESETS[name].what_to_watch)

    def load_problem(self, name: str) -> None:
        self._load_if_allowed(partial(with_changes, self._playback.lanes, problem=name))

    def allowed_presets(self) -> Iterator[str]:
        for name, preset in PRESETS.items():
            try:
                self._allowance.check(preset.lineup(seed=0))
            except SettingError:
                continue
            yield name

    def _lanes_of_preset(self, name: str) -> Lineup:
        lanes = self._playback.lanes
        variants = tuple(dict.fromkeys(lane.variant.name for lane in lanes))
        return PRESETS[name].lineup(lanes[0].seed, variants)

    def _load_if_allowed(self, make_lanes: Callable[[], Lineup], what_to_watch: str = "") -> None:
        def announce() -> None:
            self._app.notify("u goes back to the lanes before.", timeout=HINT_SECONDS)
            notify_for_reading(self._app, what_to_watch)

        try:
            lanes = make_lanes()
            self._allowance.check(lanes)
        except SettingError as error:
            self._app.notify(plain(str(error)), severity="error", markup=False)
        else:
            self.load(commands.Load(lanes), announce)

    def edit(self, index: int, how: str) -> None:
        """`how` is "edit", "copy", or "add" for a variant that has no lane yet."""
        lanes = self._playback.lanes
        # The lanes may have been replaced since the key was pressed.
        index = min(index, len(lanes) - 1)
        if how == "edit":
            self._open_editor(f"Lane {index + 1}", lanes, index)
        elif len(lanes) == MAX_LANES:
            self._app.notify(f"There can be at most {MAX_LANES} lanes. R removes the chosen one.")
        else:
            new = lane_to_add(lanes, self._playback.launch.user_rules) if how == "add" else None
            self._open_editor("A new lane", (*lanes, new or lanes[index]), len(lanes))

    def _open_editor(self, heading: str, lanes: Lineup, index: int) -> None:
        def load(edited: Lineup | None) -> None:
            if edited:
                self.load(commands.Load(edited, keep_moment=True))
                self._main.action_choose(index)

        self._app.push_screen(LaneEditor(heading, lanes, index, self._playback.launch), load)

    def unless_work_is_kept(self, lanes: Lineup, change: Callable[[], object]) -> None:
        seconds = self.seconds_at_stake(lanes, self._tour.lanes_set_aside)
        # All work counts here, or it could be dropped unasked one lane at a time.
        if seconds and self.is_work_expensive:
            self._ask_before_dropping(seconds, "Drop them, and go on", change)
        else:
            change()

    @property
    def is_work_expensive(self) -> bool:
        return self.seconds_at_stake() > ASKING_SECONDS

    def seconds_at_stake(self, *staying: Lineup) -> float:
        """Return how long it took to compute all that belongs to none of these lanes."""
        frame = self._playback.frame
        by_lane = frame.seconds_by_lane if frame else {}
        dropped = by_lane.keys() - chain(*staying)
        return sum(by_lane[lane] for lane in dropped) + self._studies.seconds_apart_from(staying)

    def ask_before_quitting(self) -> Chooser:
        seconds = self.seconds_at_stake()
        is_behind_tour = self.seconds_at_stake(self._tour.lanes_set_aside) < seconds
        yes = "Drop them, and quit; so does q once more"
        return self._ask_before_dropping(seconds, yes, self._app.exit, is_behind_tour)

    def _ask_before_dropping(
        self, seconds: float, yes: str, then: Callable[[], object], is_behind_tour: bool = False
    ) -> Chooser:
        def decide(choice: str | None) -> None:
            if choice == "yes":
                then()
            elif choice == "no" and is_behind_tour:
                # Or x would save the tour's own lanes.
                self._tour.leave()

        no = "Keep them, and leave the tour" if is_behind_tour else "Keep them"
        if self._allowance.may_write_files:
            no += "; x saves the solutions"
        heading = f"That drops results which took {duration_text(seconds)} to compute"
        question = Chooser(heading, {"no": no, "yes": yes})
        self._app.push_screen(question, decide)
        return question
