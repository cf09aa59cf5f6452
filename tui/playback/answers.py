"""Working out the answers to the screen's questions."""

from collections.abc import Generator
from time import thread_time
from typing import Any

from sim.comparison.comparison import Comparison
from sim.comparison.history import VALUE
from sim.comparison.lane import Lane
from sim.comparison.traces import LaneSelection, lane_selection, origin_of_gap
from sim.engine.run import open_runs
from sim.engine.script_length import last_generation_of, scripts_own_run
from sim.engine.slices import slice_length
from sim.limits import MAX_GENERATIONS
from sim.selection.pools import repeat_scenario, scenario_traces
from sim.tables.solutions import Solutions
from sim.user_code.worker import Watch
from tui.playback import commands
from tui.text.exports import HistoryTable, LaneHistory

TIMING_SECONDS = 0.015


def answer(
    question: commands.Question[Any], comparison: Comparison, watch: Watch
) -> Generator[float, None, Any]:
    """Yield the progress, and return the answer: None if its lane or row is gone."""
    lanes = comparison.lanes
    match question:
        case commands.AskArrival():
            return True
        case commands.AskWhy(index, None, gap, number) if index < len(lanes):
            run = lanes[index].run
            gap = gap or run.coverage().numbered(number)
            return (yield from origin_of_gap(comparison, index, run.time, gap))
        case commands.AskWhy(index, int(generation), gap) if index < len(lanes):
            time = generation * lanes[index].spec.population
            return (yield from origin_of_gap(comparison, index, time, gap))
        case commands.AskBudget(index) if index < len(lanes):
            return (yield from _origin_of_worst_gap(comparison, index))
        case commands.AskSelection(index, time) if index < len(lanes):
            own_time = lanes[index].run.time if time is None else time
            return (yield from lane_selection(comparison, index, own_time))
        case commands.AskScenario(scenario, seed):
            yield 0.0
            return commands.ScenarioSelection(scenario, seed, scenario_traces(scenario, seed))
        case commands.AskRepeats(scenario, seed, trials):
            return (yield from repeat_scenario(scenario, seed, trials))
        case commands.AskIndividual(index, row) if index < len(lanes):
            run = lanes[index].run
            if row < len(run.violations):
                return commands.Individual(run.objectives[row], run.genome(row))
        case commands.AskEffort():
            last_generation = yield from _last_generation_of_script(comparison, watch)
            seconds_each = []
            for lane in lanes:
                seconds_each.append((yield from _seconds_of_an_evaluation(lane)))
            return commands.Effort(tuple(seconds_each), last_generation, lanes[0].run.reference)
        case commands.AskHistory():
            return HistoryTable([_history_of(lane) for lane in lanes])
        case commands.AskSolutions(with_genomes):
            return [Solutions.of(lane.run, with_genomes) for lane in lanes]
    return None


def _origin_of_worst_gap(
    comparison: Comparison, index: int
) -> Generator[float, None, LaneSelection]:
    lane = comparison.lanes[index]
    worst = comparison.worst_gap(index)
    time = lane.own_time(worst.time if worst else comparison.time)
    run = yield from comparison.replay(index, time)
    return (yield from origin_of_gap(comparison, index, time, run.coverage().widest()))


def _last_generation_of_script(
    comparison: Comparison, watch: Watch
) -> Generator[float, None, int | None]:
    if not comparison.lineup[0].ends_by_itself:
        return None
    script = scripts_own_run([lane.run for lane in comparison.lanes], watch)
    yield from script.engine.look_for_script_end(MAX_GENERATIONS)
    return last_generation_of(script)


def _seconds_of_an_evaluation(lane: Lane) -> Generator[float, None, float]:
    """Go by what a user's code has taken so far. Our own is timed on a run of its own."""
    if lane.spec.has_users_code:
        work = lane.run.engine.work
        return work.seconds / work.evaluations if work else 0.0
    (run,) = open_runs([lane.spec])
    yield 0.0
    started = thread_time()
    seconds = 0.0
    while seconds < TIMING_SECONDS:
        run.advance_to(run.reached + slice_length(lane.spec))
        seconds = thread_time() - started
    return seconds / run.reached


def _history_of(lane: Lane) -> LaneHistory:
    first = lane.gap_history.first
    last = lane.gap_history.last
    return LaneHistory(
        spec=lane.spec,
        first_generation=first,
        evaluations=lane.evaluations(first, last),
        gaps=lane.gap_history.read(first, last),
        indicators={
            name: lane.indicator_histories[name].read(first, last)[:, VALUE]
            for name in lane.spec.assessment.gap_indicators
        },
    )
