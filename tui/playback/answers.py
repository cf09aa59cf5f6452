"""Working out the answers to the screen's questions."""

from collections.abc import Generator

from sim.engine.comparison import Comparison
from sim.engine.traces import lane_selection
from sim.selection.pools import repeat_scenario, scenario_traces
from tui.playback import commands
from tui.text.exports import HistoryTable


def answer(question: commands.Question, comparison: Comparison) -> Generator[float, None, object]:
    """None if the question is about a lane or a row that is gone."""
    runs, history = comparison.runs, comparison.history
    match question:
        case commands.AskSelection(variant) if variant in runs:
            return (yield from lane_selection(comparison, variant, comparison.time))
        case commands.AskScenario(scenario, seed):
            yield 0.0
            return scenario_traces(scenario, seed)
        case commands.AskRepeats(scenario, seed, trials):
            return (yield from repeat_scenario(scenario, seed, trials))
        case commands.AskGenome(variant, row) if (
            variant in runs and row < comparison.settings.population
        ):
            return runs[variant].objectives[row], runs[variant].genome(row)
        case commands.AskHistory():
            lanes = [run.settings for run in runs.values()]
            return HistoryTable(lanes, history.first, history.read(history.first, history.last))
    return None
