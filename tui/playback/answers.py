"""Working out the answers to the screen's questions."""

from collections.abc import Generator

import numpy as np

from sim.comparison.comparison import Comparison
from sim.comparison.lane import Lane
from sim.comparison.traces import lane_selection, origin_of_gap
from sim.problems.landscape import EVENNESS
from sim.selection.pools import repeat_scenario, scenario_traces
from sim.tables.solutions import Solutions
from tui.playback import commands
from tui.text.exports import HistoryTable, LaneHistory


def answer(question: commands.Question, comparison: Comparison) -> Generator[float, None, object]:
    """None if the question is about a lane or a row that is gone."""
    lanes = comparison.lanes
    match question:
        case commands.AskWhy(index, None) if index < len(lanes):
            run = lanes[index].run
            return (yield from origin_of_gap(comparison, index, run.time, run.coverage().widest()))
        case commands.AskWhy(index, (generation, gap)) if index < len(lanes):
            time = generation * lanes[index].settings.population
            return (yield from origin_of_gap(comparison, index, time, gap))
        case commands.AskBudget(index) if index < len(lanes):
            time = lanes[index].own_time((lanes[index].worst_gap or (0, comparison.time))[1])
            gap = (yield from comparison.replay(index, time)).coverage().widest()
            return (yield from origin_of_gap(comparison, index, time, gap))
        case commands.AskSelection(index, time, gap) if index < len(lanes):
            own_time = lanes[index].run.time if time is None else time
            return (yield from lane_selection(comparison, index, own_time, gap))
        case commands.AskScenario(scenario, seed):
            yield 0.0
            return scenario_traces(scenario, seed)
        case commands.AskRepeats(scenario, seed, trials):
            return (yield from repeat_scenario(scenario, seed, trials))
        case commands.AskGenome(index, row) if index < len(lanes):
            run = lanes[index].run
            return (run.objectives[row], run.genome(row)) if row < len(run.violations) else None
        case commands.AskHistory():
            return HistoryTable([_history_of(lane) for lane in lanes])
        case commands.AskSolutions(with_genomes):
            return [Solutions.of(lane.run, with_genomes) for lane in lanes]
    return None


def _history_of(lane: Lane) -> LaneHistory:
    first = lane.history.first
    last = lane.history.last
    evenness = (each for name, each in lane.other_histories.items() if name in EVENNESS)
    columns = [lane.history.read(first, last), *(e.read(first, last)[:, :1] for e in evenness)]
    return LaneHistory(lane.settings, first, lane.evaluations(first, last), np.hstack(columns))
