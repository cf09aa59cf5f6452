"""A selection from one of the paper's constructed pools."""

from sim.reports.wording import short
from sim.selection.trace import Step, Trace
from sim.selection.walk import Moment, Stage
from tui.playback import commands
from tui.playback.scene import Look, Scene
from tui.screens.actions import Action, bindings_of
from tui.screens.selection.base import SelectionScreen
from tui.terminal.link import Link
from tui.widgets.grid import Line
from tui.widgets.selection.showing import Heading, Place, Subject

TRIALS = 1000
_ACCOUNTS = {
    "even": "It has every value of f1 once, so all but its ends are tied, and chance decides.",
    "lopsided": "It has every value of f1 in the first third, and every second one after that.",
}


class ScenarioScreen(SelectionScreen):
    ACTIONS = {
        **SelectionScreen.ACTIONS,
        "Repeating": [
            Action("m", "repeat", f"Repeat it {TRIALS:,} times", f"{TRIALS:,} times", rank=2)
        ],
    }
    BINDINGS = bindings_of(ACTIONS)

    source: commands.ScenarioSelection

    def __init__(self, selection: commands.ScenarioSelection, look: Look, link: Link) -> None:
        scenario = selection.scenario
        keep = scenario.population
        self.source = selection
        self.identity = (scenario, selection.seed)
        subject = Subject(
            title=(
                f"The {scenario.name} pool: {2 * keep:,} points on OneMinMax with "
                f"n = {scenario.bits:,}; {keep:,} stay"
            ),
            short_title=f"The {scenario.name} pool",
            traces=selection.traces,
            headings=tuple(Heading.of_rule(trace.rule) for trace in selection.traces),
            account=_ACCOUNTS[scenario.name],
        )
        super().__init__(subject, Place(Moment(Stage.REMOVAL), is_paired=True), look, link)

    def scene_over(self, below: Scene) -> Scene:
        scenario = self.source.scenario
        return Scene(
            below.lanes, scenario=scenario.name, scenario_bits=scenario.bits, look=self.look()
        )

    def summary(self, trace: Trace, step: Step) -> Line:
        return [
            (f"widest gap {short(trace.mei_after(step.number))}", "strong"),
            (f" · theory: {self.source.scenario.prediction(trace.rule)}", "text"),
        ]

    def action_repeat(self) -> None:
        self.set_playing(False)
        if not self._progress:
            self.steer(commands.AskRepeats(self.source.scenario, self.source.seed, TRIALS))
