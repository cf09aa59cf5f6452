"""The whole simulator: playback, the tour and saving, with presets, lanes and many seeds."""

from dataclasses import replace

from sim.engine.lineup import MAX_LANES, Lineup
from sim.engine.presets import PRESETS
from sim.selection.scenarios import SCENARIOS
from sim.settings import BY_PROBLEM, VARIANTS
from tui.apps.base import while_running
from tui.apps.saving import SavingApp
from tui.apps.touring import TouringApp
from tui.playback import commands
from tui.playback.backend import Troubled
from tui.playback.launch import usual_view
from tui.playback.study import SEEDS, RunFinished, SeedStudy
from tui.screens.dialog import Chooser, Dialog
from tui.screens.help import IDEAS, KeyGroups, Topics
from tui.screens.keys import GROUPS
from tui.screens.lane_editor import LaneEditor
from tui.screens.pools import PoolScreen
from tui.screens.seeds import SeedsScreen
from tui.screens.selection import SelectionScreen
from tui.text import exports
from tui.text.wording import duration_text, plain
from tui.widgets.controls import Controls
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.population import PopulationPane
from tui.widgets.sparkline import Sparklines

# Many seeds that would take longer than this ask first.
ASKING_SECONDS = 60


class LabApp(SavingApp):
    study: SeedStudy | None = None

    def on_unmount(self) -> None:
        self._drop_study()

    def steer(self, command: commands.Command, urgent: bool = True) -> None:
        if isinstance(command, commands.Load) and command.lanes != self.lanes:
            self._drop_study()
        super().steer(command, urgent)

    def action_presets(self) -> None:
        def start(name: str | None) -> None:
            if name in SCENARIOS:
                self.action_scenario(name)
            elif name:
                variants = tuple(dict.fromkeys(lane.variant for lane in self.lanes))
                self.steer(commands.Load(PRESETS[name].lineup(self.lanes[0].seed, variants)))

        titles = {name: preset.title for name, preset in PRESETS.items()}
        titles |= {name: f"One selection: the paper's {name} pool" for name in SCENARIOS}
        self.push_screen(Chooser("Presets", titles), start)

    def action_edit_lane(self, index: int, how: str) -> None:
        """`how` is "edit", "copy", or "add" for a variant that has no lane yet."""
        lanes, heading = self.lanes, f"Lane {index + 1}"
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
                self.steer(commands.Load(edited, keep_moment=True))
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
            self.study = study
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
            self.study = None

    @while_running(Troubled)
    def _end_troubled_study(self, _: Troubled) -> None:
        if self.study and not self.study.summary.is_complete:
            self._drop_study()

    @while_running(RunFinished)
    def _note_finished_run(self, event: RunFinished) -> None:
        if event.study is self.study:
            self.study.add(event.job, event.outcome)
            if isinstance(self.screen, SeedsScreen):
                self.screen.show()
            elif self.study.summary.is_complete:
                self.notify("The runs over many seeds are done. Press m to see them.")

    def _drop_study(self) -> None:
        if self.study:
            self.study.cancel()
        self.study = None

    def action_show_command(self) -> None:
        if frame := self.frame:
            self.steer(commands.PauseAt(frame.time))
            view = None if self.main.view == usual_view(frame.lineup) else self.main.view
            command = exports.command_line(frame.lineup, frame.time, view)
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
