"""The whole simulator: playback, the tour and saving, with presets, lanes and many seeds."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain

from sim.comparison.lineup import MAX_LANES, Lineup
from sim.comparison.presets import PRESETS
from sim.selection.scenarios import SCENARIOS
from sim.settings import BY_PROBLEM, VARIANTS
from tui.apps.base import while_running
from tui.apps.rescue import rescue_solutions
from tui.apps.saving import SavingApp
from tui.apps.touring import TouringApp
from tui.playback import commands
from tui.playback.launch import Launch, usual_view
from tui.playback.study import SEEDS, RunFinished, SeedStudy
from tui.screens.dialog import Chooser, Dialog
from tui.screens.help import IDEAS, KeyGroups, Topics
from tui.screens.keys import GROUPS
from tui.screens.lane_editor import LaneEditor
from tui.screens.pools import PoolScreen
from tui.screens.seeds import SeedsScreen
from tui.screens.selection import SelectionScreen
from tui.terminal.link import Link
from tui.text import exports
from tui.text.experiment_report import failure_lines
from tui.text.wording import duration_text, plain
from tui.widgets.controls import Controls
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.population import PopulationPane
from tui.widgets.sparkline import Sparklines

# Work that takes longer than this is neither begun nor dropped without asking.
ASKING_SECONDS = 60


class LabApp(SavingApp):
    def __init__(self, launch: Launch, link: Link | None = None) -> None:
        super().__init__(launch, link)
        # For the present lanes, and for those that the tour has set aside.
        self._studies: dict[Lineup, SeedStudy] = {}
        self._asking_to_quit: Chooser | None = None

    @property
    def study(self) -> SeedStudy | None:
        return self._studies.get(self.lanes)

    def on_unmount(self) -> None:
        for study in self._studies.values():
            study.cancel()

    def steer(self, command: commands.Command, urgent: bool = True) -> None:
        if isinstance(command, commands.Load):
            for lanes in self._studies.keys() - {command.lanes, self.lanes_set_aside}:
                self._studies.pop(lanes).cancel()
        super().steer(command, urgent)

    def seconds_at_stake(self, *staying: Lineup) -> float:
        """Return how long it took to compute all that belongs to none of these lanes."""
        by_lane = self.frame.seconds_by_lane if self.frame else {}
        dropped = by_lane.keys() - chain(*staying)
        studies = [study for lanes, study in self._studies.items() if lanes not in staying]
        return sum(by_lane[lane] for lane in dropped) + sum(study.seconds for study in studies)

    def _ask_before_dropping(self, seconds: float, yes: str, then: Callable[[], object]) -> Chooser:
        def decide(choice: str | None) -> None:
            if choice == "yes":
                then()
            else:
                self.main.show_lanes(self.lanes)

        advice = "; x saves the solutions" if self.may_write_files() else ""
        heading = f"That drops results which took {duration_text(seconds)} to compute"
        question = Chooser(heading, {"no": f"Keep them{advice}", "yes": yes})
        self.push_screen(question, decide)
        return question

    def change_lanes(self, command: commands.Load) -> None:
        seconds = self.seconds_at_stake(command.lanes, self.lanes_set_aside)
        if seconds > ASKING_SECONDS:
            self._ask_before_dropping(seconds, "Drop them, and go on", lambda: self.steer(command))
        else:
            self.steer(command)

    async def action_quit(self) -> None:
        seconds = self.seconds_at_stake()
        if seconds > ASKING_SECONDS and self.screen is not self._asking_to_quit:
            yes = "Drop them, and quit; so does q once more"
            self._asking_to_quit = self._ask_before_dropping(seconds, yes, self.exit)
        else:
            self.exit()

    def last_words(self, has_crashed: bool, is_signalled: bool) -> list[str]:
        """Save what a user's code has found, if the user had no chance to."""
        is_dear = self.seconds_at_stake() > ASKING_SECONDS
        lines = []
        if self.may_write_files() and (has_crashed or (is_signalled and is_dear)):
            lines += rescue_solutions(self.backend.users_solutions)
        lines = super().last_words(has_crashed, is_signalled) + lines
        if has_crashed:
            lines += ["This command opens that moment again:", self._command_for_this_moment()]
        return [plain(line) for line in lines]

    def may_write_files(self) -> bool:
        return self.launch.allowance.may_write_files

    def action_presets(self) -> None:
        def start(name: str | None) -> None:
            if name in SCENARIOS:
                self.action_scenario(name)
            elif name:
                variants = tuple(dict.fromkeys(lane.variant for lane in self.lanes))
                self.change_lanes(commands.Load(PRESETS[name].lineup(self.lanes[0].seed, variants)))

        titles = {name: preset.title for name, preset in PRESETS.items()}
        titles |= {name: f"One selection: the paper's {name} pool" for name in SCENARIOS}
        self.push_screen(Chooser("Presets", titles), start)

    def action_edit_lane(self, index: int, how: str) -> None:
        """`how` is "edit", "copy", or "add" for a variant that has no lane yet."""
        lanes = self.lanes
        # The screen may still show lanes that have just been replaced.
        index = min(index, len(lanes) - 1)
        heading = f"Lane {index + 1}"
        if how != "edit":
            if len(lanes) == MAX_LANES:
                self.notify(f"There can be at most {MAX_LANES} lanes. R removes the chosen one.")
                return
            known = *self.launch.allowance.rules, *VARIANTS
            has_many = lanes[0].landscape.has_many_objectives
            known = tuple(name for name in known if not (has_many and name == "sms-emoa"))
            unused = [name for name in known if all(lane.variant != name for lane in lanes)]
            new = lanes[index]
            if how == "add" and unused:
                new = replace(lanes[0], variant=unused[0], offspring=BY_PROBLEM)
            lanes, index, heading = (*lanes, new), len(lanes), "A new lane"

        def load(edited: Lineup | None) -> None:
            if edited:
                self.change_lanes(commands.Load(edited, keep_moment=True))
                self.main.action_choose(index)

        self.push_screen(LaneEditor(heading, lanes, index, self.launch.allowance), load)

    def action_many_seeds(self) -> None:
        if self.frame is None or self.frame.lineup != self.lanes:
            return
        if self.study:
            self._show_study(self.study)
            return
        study = SeedStudy(self.frame, self.launch.allowance.may_write_files)
        if study.expected_seconds < ASKING_SECONDS:
            self._show_study(study)
            return
        heading = f"{SEEDS} seeds will take about {duration_text(study.expected_seconds)}"
        choices = {"yes": "Start. You can stop at any time, and keep what is done.", "": "Not now"}
        self.push_screen(
            Chooser(heading, choices), lambda yes: self._show_study(study) if yes else None
        )

    def _show_study(self, study: SeedStudy) -> None:
        if self.study is None:
            self._studies[study.lanes] = study
            study.start(self.backend.cpu_delay, self.post_message)
        self.push_screen(SeedsScreen(study.summary, self.launch.allowance.may_write_files))

    def action_stop_study(self) -> None:
        if (
            self.study
            and isinstance(self.screen, SeedsScreen)
            and not self.study.summary.is_complete
        ):
            if self.study.stop_with_what_it_has():
                self.screen.take(self.study.summary)
            else:
                self.pop_screen()
                self.notify("Stopped before all lanes had finished one seed.")
            # Another m starts afresh.
            del self._studies[self.lanes]

    @while_running(RunFinished)
    def _note_finished_run(self, event: RunFinished) -> None:
        study = event.study
        if self._studies.get(study.lanes) is not study:
            return
        study.add(event.job, event.outcome)
        is_in_view = isinstance(self.screen, SeedsScreen) and self.screen.summary is study.summary
        if study.summary.is_hopeless:
            self._studies.pop(study.lanes).cancel()
            if is_in_view:
                self.pop_screen()
            failures = failure_lines(study.summary)
            heading = f"Stopped, because all of the first {len(failures)} runs failed"
            self.push_screen(Dialog(heading, "\n".join(failures)))
        elif isinstance(self.screen, SeedsScreen):
            self.screen.show()
        elif study.summary.is_complete:
            self.notify("The runs over many seeds are done. Press m to see them.")

    def _command_for_this_moment(self) -> str:
        if self.frame is None:
            return exports.command_line(self.launch.lanes, self.launch.time, self.launch.view)
        lanes = self.frame.lineup
        view = None if self.main.view == usual_view(lanes) else self.main.view
        return exports.command_line(lanes, self.frame.time, view)

    def action_show_command(self) -> None:
        if frame := self.frame:
            self.steer(commands.PauseAt(frame.time))
            command = self._command_for_this_moment()
            self.copy_to_clipboard(command)
            note = "It was sent to the clipboard, if your terminal allows that."
            self.push_screen(
                Dialog("This command opens this moment", f"{plain(command)}\n\n{note}")
            )

    def help_contents(self) -> tuple[Topics, KeyGroups]:
        ideas = {**IDEAS, **{variant.title: variant.explanation for variant in VARIANTS.values()}}
        if remarks := self.lanes[0].landscape.remarks:
            ideas = {"Your file": plain(" ".join(remarks)), **ideas}
        tour: KeyGroups = {"Tour": TouringApp.BINDINGS} if self.tour else {}
        if screen := self.selection_screen:
            keys = [*SelectionScreen.BINDINGS, *type(screen).BINDINGS, *PoolScreen.BINDINGS]
            return {"This view": screen.HELP, **ideas}, {
                **tour,
                "Selection": keys,
                "Sharing": SavingApp.BINDINGS,
            }
        panes = {"Population": PopulationPane.HELP, "Over time": Sparklines.HELP}
        panes |= {"Table": CrowdingTable.HELP, "Settings": Controls.HELP}
        return {**ideas, **panes}, {
            **tour,
            **GROUPS,
            "Sharing": [*GROUPS["Sharing"], *SavingApp.BINDINGS],
        }
