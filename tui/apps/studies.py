"""Starting, showing and stopping the study of the app's lanes over many seeds."""

from collections.abc import Callable, Collection

from textual.app import App

from sim.comparison.lineup import Lineup
from sim.reports.failures import failure_lines
from sim.reports.wording import duration_text
from tui.playback import commands
from tui.playback.playback import Playback
from tui.playback.study import SEEDS, RunFinished, SeedStudy
from tui.screens.dialog import Chooser, Dialog
from tui.screens.seeds import SeedsScreen
from tui.text.judging import wording_of

# Work that takes longer than this is neither begun nor dropped without asking.
ASKING_SECONDS = 60


class Studies:
    """There can be one for the present lanes, and one for each that a tour may come back to."""

    def __init__(self, app: App[None], playback: Playback) -> None:
        self._app = app
        self._playback = playback
        # A guest may neither save files nor take all cores.
        self._is_local = playback.launch.allowance.may_write_files
        self._by_lanes: dict[Lineup, SeedStudy] = {}
        self._awaited: object = None

    @property
    def present(self) -> SeedStudy | None:
        return self._by_lanes.get(self._playback.lanes)

    def seconds_apart_from(self, staying: Collection[Lineup]) -> float:
        """Return how long the studies of all other lanes have taken."""
        return sum(study.seconds for lanes, study in self._by_lanes.items() if lanes not in staying)

    def keep_only(self, staying: Collection[Lineup]) -> None:
        for lanes in self._by_lanes.keys() - set(staying):
            self._by_lanes.pop(lanes).cancel()

    def cancel_all(self) -> None:
        for study in self._by_lanes.values():
            study.cancel()

    def open(
        self, shows_hypervolume: bool = False, then: Callable[[], object] = lambda: None
    ) -> None:
        """`then` is called once a screen or a question is up."""
        question = commands.AskEffort(self._playback.lanes[0].ends_by_itself)

        def offer(effort: commands.Effort) -> None:
            if self._awaited is question:
                self._offer(effort, shows_hypervolume)
                then()

        self._awaited = question
        if study := self.present:
            self._show(study, shows_hypervolume)
            then()
        else:
            self._playback.ask(question, offer)

    def call_off(self) -> None:
        """Open nothing of what has been asked for so far."""
        self._awaited = None

    def _offer(self, effort: commands.Effort, shows_hypervolume: bool) -> None:
        if isinstance(self._app.screen, SeedsScreen | Chooser):
            return
        study = self.present or SeedStudy(self._playback.lanes, effort, self._is_local)
        if study is self.present or study.expected_seconds < ASKING_SECONDS:
            self._show(study, shows_hypervolume)
            return

        def decide(choice: str | None) -> None:
            if choice == "yes":
                self._show(study, shows_hypervolume)

        heading = f"{SEEDS} seeds will take about {duration_text(study.expected_seconds)}"
        choices = {
            "yes": "Start. You can stop at any time, and keep what is done.",
            "no": "Not now",
        }
        if wording_of(study.lanes[0]).marks_missing:
            choices["no"] += ". `experiment runtime` says who covers it sooner."
        self._app.push_screen(Chooser(heading, choices), decide)

    def _show(self, study: SeedStudy, shows_hypervolume: bool) -> None:
        if self.present is None:
            self._by_lanes[study.lanes] = study
            study.start(self._playback.backend.cpu_delay, self._app.post_message)
        screen = SeedsScreen(study.summary, self._is_local, study)
        screen.curves.shows_hypervolume = shows_hypervolume
        self._app.push_screen(screen)

    def stop(self) -> None:
        study = self.present
        screen = self._app.screen
        if study is None or study.summary.is_complete or not isinstance(screen, SeedsScreen):
            return
        if study.stop_with_what_it_has():
            screen.take(study.summary)
        else:
            self._app.pop_screen()
            self._app.notify("Stopped before all lanes had finished one seed.")
        # Another m starts afresh.
        del self._by_lanes[study.lanes]

    def note(self, finished: RunFinished) -> None:
        study = finished.study
        if self._by_lanes.get(study.lanes) is not study:
            return
        study.add(finished.job, finished.outcome)
        screen = self._app.screen
        if study.summary.is_hopeless:
            self._give_up(study)
        elif isinstance(screen, SeedsScreen):
            screen.show()
        elif study.summary.is_complete and study is self.present:
            self._app.notify("The runs over many seeds are done. Press m to see them.")

    def _give_up(self, study: SeedStudy) -> None:
        self._by_lanes.pop(study.lanes).cancel()
        screen = self._app.screen
        if isinstance(screen, SeedsScreen) and screen.summary is study.summary:
            self._app.pop_screen()
        failures = failure_lines(study.summary)
        heading = f"Stopped, because all of the first {len(failures)} runs failed"
        self._app.push_screen(Dialog(heading, "\n".join(failures)))
