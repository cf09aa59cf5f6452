"""`nsga-lab run`: the app's numbers without a screen."""

import math
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sim.checks import whole_number
from sim.comparison.lineup import Lineup, differing_fields
from sim.measures import theory
from sim.settings import MAX_GENERATIONS, Settings
from tui.cli.options import Format, Plot, SettingOptions, with_options
from tui.cli.output import quiet_on_closed_pipe, remark
from tui.cli.progress import evaluation_progress
from tui.cli.results import Results
from tui.terminal.streams import output
from tui.text.rows import Row, write_rows
from tui.text.wording import (
    NO_HYPERVOLUME,
    SLOW_HYPERVOLUME,
    count_of,
    mating_remark,
    problem_text,
    reference_text,
)

if TYPE_CHECKING:
    from sim.engine.run import Run
    from sim.engine.snapshot import Measures


def _measured(measures: "Measures") -> Row:
    landscape = measures.settings.landscape
    readings = {k: None if math.isnan(v.value) else v.value for k, v in measures.readings.items()}
    if not landscape.is_whole:
        counts = {"infeasible": measures.infeasible, "failed": measures.failed}
        dominated = measures.off_front - measures.infeasible
        return {"gap": measures.mei, **readings, "dominated": dominated, **counts}
    return {
        "mei": measures.mei,
        "mei_min": measures.mei_range[0],
        "mei_max": measures.mei_range[1],
        "median_mei": measures.median_mei,
        **readings,
        "off_front": measures.off_front,
        "extremes_found_at": measures.extremes_found_at,
        "guarantee": measures.guarantee.state,
        "holding_since": measures.guarantee.since,
    }


def _later_last(row: Row) -> Row:
    """So that the columns before them keep their places."""
    from sim.problems.landscape import LATER_MEASURES

    return dict(sorted(row.items(), key=lambda item: item[0] in (*LATER_MEASURES, "offspring")))


def _rows(runs: list["Run"], results: Results, generations: int, every: int) -> Iterator[Row]:
    for generation in chain(range(0, generations, every), [generations]):
        results.advance_to(generation)
        for number, run in enumerate(runs, start=1):
            measures = run.measures()
            settings = run.settings
            row = {
                "generation": measures.generation,
                "evaluations": measures.evaluations,
                "variant": settings.variant,
                **_measured(measures),
                "mating": settings.effective_mating,
                "seed": settings.seed,
                "lane": number,
                "population": settings.population,
                "mutation": settings.mutation,
                "offspring": int(settings.offspring),
            }
            yield _later_last(row)


def _best_values(settings: Settings) -> Row:
    """Nothing for a problem on which they are unknown."""
    if not (settings.bits and settings.landscape.best_gap(settings.population)):
        return {}
    sizes = settings.bits, settings.population
    best = {
        "best_mei": theory.best_mei(*sizes),
        "best_hypervolume": theory.best_hypervolume(*sizes),
    }
    return {**best, "bound": theory.bound(*sizes)}


def _about(shared: Settings, runs: list["Run"]) -> Row:
    def about_lane(number: int, lane: Settings) -> Row:
        own = {
            name: getattr(lane, name)
            for name in ("variant", "population", "mutation", "seed", "offspring")
        }
        return {"lane": number, **own, "mating": lane.effective_mating, **_best_values(lane)}

    names = ("problem", "bits", "population", "mating", "mutation", "seed")
    return {
        "settings": {name: getattr(shared, name) for name in names} | shared.operators,
        **_best_values(shared),
        "reference": runs[0].reference,
        "lanes": [about_lane(number, run.settings) for number, run in enumerate(runs, start=1)],
    }


def _table_widths(lanes: Lineup, is_numbered: bool) -> dict[str, int]:
    landscape = lanes[0].landscape
    widths = {"lane": 0} if is_numbered else {}
    widths |= {"generation": 0, "evaluations": 0, "variant": max(len(s.variant) for s in lanes)}
    if landscape.is_whole:
        widths |= {"mei": 5, "median_mei": 0, "epsilon": 9, "hypervolume": 0}
        widths |= ({"off_front": 0} if landscape.climbs else {}) | {"guarantee": 15}
    else:
        widths |= dict.fromkeys(["gap", *landscape.measures], 9)
        widths |= dict.fromkeys(["dominated"] * landscape.climbs, 0)
        widths |= dict.fromkeys(["infeasible", "failed"] * landscape.is_users, 0)
    return _later_last(
        widths
        | dict.fromkeys(
            [*["mating"] * (not landscape.is_script), *differing_fields(lanes).values()], 10
        )
    )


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
    settings = options.settings()
    lanes = options.lanes(settings)
    if generations is None and not settings.landscape.is_script:
        raise ValueError("Missing option '--generations'; see --help")
    usual = round(settings.landscape.usual_generations)
    generations = whole_number(
        usual if generations is None else generations, "--generations", 0, MAX_GENERATIONS
    )
    whole_number(every, "--every", 1, MAX_GENERATIONS)
    results = Results(lanes, solutions, plot)
    operators = f"{settings.mating}, {settings.mutation}, " * (not settings.landscape.is_script)
    for text in (
        *settings.landscape.remarks,
        f"{problem_text(settings)}, {operators}seed {settings.seed}",
    ):
        remark(text)
    if unfair := [lane for lane in lanes if lane.effective_mating != lane.mating]:
        remark(mating_remark(unfair))

    from sim.comparison.comparison import open_records
    from sim.engine.records.feeds import codes_of
    from sim.engine.run import Run
    from sim.engine.warming import warm_up_aloud

    warm_up_aloud([lane for lane in lanes if not codes_of(lane)])
    watch = evaluation_progress()
    # A script's evaluations are often dear, so its lanes share the first population's.
    records = (
        open_records(lanes, watch, None) if settings.landscape.is_script else [None] * len(lanes)
    )
    # Several lanes must take turns in a fixed order, since the user's code may keep a state.
    if records[0] and len(lanes) == 1:
        records[0].wanted = generations * lanes[0].population // lanes[0].offspring
    runs = [
        Run(lane, watch=watch, record=record) for lane, record in zip(lanes, records, strict=True)
    ]
    for each in runs:
        each.reference = runs[0].reference
    if not settings.landscape.is_whole:
        remark(reference_text(runs[0].reference))
    widths = _table_widths(lanes, bool(options.lane or differing_fields(lanes)))
    with results.taken_from(runs), quiet_on_closed_pipe():
        rows = _rows(runs, results, generations, every)
        write_rows(output(), rows, format, _about(settings, runs), widths)
    volumes = [each.reading("hypervolume").value for each in runs]
    if not all(volumes) or any(map(math.isnan, volumes)):
        remark(SLOW_HYPERVOLUME if all(volumes) else NO_HYPERVOLUME)
    if failed := sum(each.failed for each in runs):
        remark(f"{count_of(failed, 'evaluation')} gave NaN or infinity, and counted as failed")
