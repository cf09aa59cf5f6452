"""The selection view for one of the paper's constructed pools."""

from sim.reports.wording import short
from sim.selection.trace import Step, Trace
from tui.playback import commands
from tui.screens.actions import Action, bindings_of
from tui.screens.pools import PoolScreen
from tui.terminal.link import Link
from tui.widgets.grid import Line
from tui.widgets.rule_panel import Side

TRIALS = 1000


class ScenarioScreen(PoolScreen):
    ACTIONS = {
        **PoolScreen.ACTIONS,
        "Repeating": [
            Action("m", "repeat", f"Repeat it {TRIALS:,} times", f"{TRIALS:,} times", rank=2)
        ],
    }
    BINDINGS = bindings_of(ACTIONS)

    def __init__(self, selection: commands.ScenarioSelection, link: Link) -> None:
        sides = [Side.of_rule(trace.rule) for trace in selection.traces]
        super().__init__(selection.traces, sides, link)
        self.selection = selection
        self.scenario = selection.scenario
        self._seed = selection.seed

    @property
    def question(self) -> commands.Command:
        return commands.AskScenario(self.scenario, self._seed)

    def title_text(self) -> str:
        name = self.scenario.name
        bits = self.scenario.bits
        keep = self.scenario.population
        return f"The {name} pool: {2 * keep:,} points on OneMinMax with n = {bits:,}; {keep:,} stay"

    def summary(self, trace: Trace, step: Step) -> Line:
        width = short(trace.mei_after(step.number))
        return [
            (f"widest gap {width}", "strong"),
            (f" · theory: {self.scenario.prediction(trace.rule)}", "text"),
        ]

    def action_repeat(self) -> None:
        self.set_playing(False)
        if not self._progress:
            self.steer(commands.AskRepeats(self.scenario, self._seed, TRIALS))
