"""`nsga-lab run`: the app's numbers without a screen."""

from collections.abc import Iterator
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.api.reporter import Reporter
from sim.checks import whole_number
from sim.comparison.lineup import Lineup, differing_settings
from sim.errors import InputError
from sim.limits import MAX_GENERATIONS
from sim.reports.rows import write_rows
from sim.reports.wording import (
    APPROXIMATE_HYPERVOLUME,
    NO_HYPERVOLUME,
    count_of,
    mating_remark,
    problem_text,
    reference_text,
)
from sim.spec import RunSpec, operator_fields
from sim.user_code.sharing import remarks_on_killed_commands
from sim.variants import SCRIPT
from tui.cli.output import quiet_on_closed_pipe, remark
from tui.cli.results import ResultFiles
from tui.options.declaring import Format, Plot, with_options
from tui.options.settings import SettingOptions
from tui.terminal.streams import output

if TYPE_CHECKING:
    from sim.engine.run import Run


@with_options(SettingOptions)
def run(
    options: SettingOptions,
    generations: Annotated[
        int | None, typer.Option(help="How many to run, of the first lane. A script has its own.")
    ] = None,
    every: Annotated[int, typer.Option(help="Print every so many, and the last.")] = 1,
    format: Format = "table",
    solutions: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Save the last populations, with their variables."),
    ] = None,
    plot: Plot = None,
) -> None:
    """Print each lane's numbers, generation by generation."""
    shared = options.shared()
    lanes = options.lanes(shared)
    last = _last_generation(generations, shared)
    whole_number(every, "--every", 1, MAX_GENERATIONS)
    results = ResultFiles(lanes, solutions, plot)
    _announce(shared, lanes)

    from sim.engine.run import open_runs
    from sim.engine.script_length import scripts_own_run
    from sim.engine.warming import warm_up_aloud
    from tui.text.run_report import about_run, run_row, table_widths

    warm_up_aloud([lane for lane in lanes if not lane.runs_in_worker])
    needed_until = (MAX_GENERATIONS if last is None else last) * lanes[0].population
    watch = Reporter().watch
    # Without the script's own lane, nothing would stop a single lane from working far ahead.
    is_bounded = last is not None or lanes[0].variant.rule == SCRIPT
    runs = open_runs(lanes, watch, needed_until=needed_until if is_bounded else 0)
    reference = runs[0].reference
    if not shared.problem.front.is_integer_line:
        remark(reference_text(reference))
    differing = differing_settings(lanes)
    named = [*differing, *operator_fields(lanes[0], lanes)]
    widths = table_widths(lanes, is_numbered=bool(options.lane or differing))
    with results.taken_from(runs), quiet_on_closed_pipe():
        if last is None:
            moments = _moments_of_script(results, scripts_own_run(runs, watch), every)
        else:
            moments = _moments(results, last, every)
        rows = (
            run_row(number, run.measures(), named)
            for _ in moments
            for number, run in enumerate(runs, start=1)
        )
        write_rows(output(), rows, format, about_run(shared, lanes, reference), widths)
    _explain_odd_values(runs)


def _last_generation(given: int | None, shared: RunSpec) -> int | None:
    """Return None if the script is to end the run."""
    if given is None and shared.ends_by_itself:
        return None
    if given is None and not shared.algorithm.script:
        raise InputError("Missing option '--generations'; see --help")
    generations = round(shared.problem.default_generations) if given is None else given
    return whole_number(generations, "--generations", 0, MAX_GENERATIONS)


def _announce(shared: RunSpec, lanes: Lineup) -> None:
    for text in (*remarks_on_killed_commands(), *shared.remarks):
        remark(text)
    facts = [problem_text(shared)]
    if not shared.algorithm.script:
        matings = dict.fromkeys(lane.algorithm.mating for lane in lanes)
        mutations = dict.fromkeys(lane.algorithm.mutation for lane in lanes)
        facts += [" or ".join(matings), " or ".join(mutations)]
    if shared.algorithm.crosses_bits:
        facts.append(f"{shared.algorithm.value('crossover')} crossover")
    remark(", ".join([*facts, f"seed {shared.seed}"]))
    unfair = [lane for lane in lanes if lane.algorithm.effective_mating != lane.algorithm.mating]
    if unfair:
        remark(mating_remark(unfair))


def _moments(results: ResultFiles, last: int, every: int) -> Iterator[None]:
    """Advance the lanes, and yield at each moment that is to be printed."""
    for generation in chain(range(0, last, every), [last]):
        results.advance_to(generation)
        yield


def _moments_of_script(results: ResultFiles, script: "Run", every: int) -> Iterator[None]:
    for generation in count():
        has_ended = results.advance_within(script, generation)
        if has_ended or generation % every == 0:
            yield
        if has_ended:
            return


def _explain_odd_values(runs: list["Run"]) -> None:
    volumes = [run.reading("hypervolume") for run in runs]
    if any(volume.value == 0 for volume in volumes):
        remark(NO_HYPERVOLUME)
    if any(volume.is_approximate for volume in volumes):
        remark(APPROXIMATE_HYPERVOLUME)
    if failed := sum(run.failed for run in runs):
        remark(f"{count_of(failed, 'evaluation')} gave NaN or infinity, and counted as failed")
