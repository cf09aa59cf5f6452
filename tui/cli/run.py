"""`nsga-lab run`: the app's numbers without a screen."""

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, Annotated

import typer

from sim.checks import whole_number
from sim.engine.lineup import differing_fields
from sim.measures import theory
from sim.settings import MAX_GENERATIONS, Settings
from tui.cli.options import Format, SettingOptions, with_options
from tui.cli.output import Row, announcing_compilation, remark, write_rows
from tui.text.wording import mating_remark, problem_text

if TYPE_CHECKING:
    from sim.engine.run import Run


def _rows(runs: list["Run"], generations: int, every: int) -> Iterator[Row]:
    """The generations are the first lane's; the others take as many as its evaluations allow."""
    for generation in chain(range(0, generations, every), [generations]):
        evaluations = (generation + 1) * runs[0].settings.population
        for number, run in enumerate(runs, start=1):
            run.advance(max(evaluations // run.settings.population - 1 - run.generation, 0))
            measures, settings = run.measures(), run.settings
            yield {
                "generation": measures.generation,
                "evaluations": measures.evaluations,
                "variant": settings.variant,
                "mei": measures.mei,
                "mei_min": measures.mei_range[0],
                "mei_max": measures.mei_range[1],
                "median_mei": measures.median_mei,
                "epsilon": measures.epsilon,
                "hypervolume": measures.hypervolume,
                "off_front": measures.off_front,
                "extremes_found_at": measures.extremes_found_at,
                "guarantee": measures.guarantee.state,
                "holding_since": measures.guarantee.since,
                "mating": settings.effective_mating,
                "seed": settings.seed,
                "lane": number,
                "population": settings.population,
                "mutation": settings.mutation,
            }


def _about_lane(number: int, lane: Settings) -> Row:
    sizes = lane.bits, lane.population
    about = {"lane": number, "variant": lane.variant, "population": lane.population}
    about |= {"mating": lane.effective_mating, "mutation": lane.mutation, "seed": lane.seed}
    about |= {
        "best_mei": theory.best_mei(*sizes),
        "best_hypervolume": theory.best_hypervolume(*sizes),
    }
    return about | {"bound": lane.landscape.bound(lane.population)}


@with_options(SettingOptions)
def run(
    options: SettingOptions,
    generations: Annotated[int, typer.Option(help="How many to run.")],
    every: Annotated[int, typer.Option(help="Print every so many, and the last.")] = 1,
    format: Format = "table",
) -> None:
    """Print each lane's numbers, generation by generation."""
    settings = options.settings()
    lanes = options.lanes(settings)
    whole_number(generations, "--generations", 0, MAX_GENERATIONS)
    whole_number(every, "--every", 1, MAX_GENERATIONS)
    remark(
        f"{problem_text(settings)}, {settings.mating}, {settings.mutation}, seed {settings.seed}"
    )
    if unfair := [lane.variant for lane in lanes if lane.effective_mating != lane.mating]:
        remark(mating_remark(unfair))

    from sim.engine.run import Run, warm_up

    with announcing_compilation():
        warm_up(lane.variant for lane in lanes)
    sizes = settings.bits, settings.population
    names = ("problem", "bits", "population", "mating", "mutation", "seed")
    about = {
        "settings": {name: getattr(settings, name) for name in names},
        "best_mei": theory.best_mei(*sizes),
        "best_hypervolume": theory.best_hypervolume(*sizes),
        "bound": theory.bound(*sizes),
        "lanes": [_about_lane(number, lane) for number, lane in enumerate(lanes, start=1)],
    }
    widths = {
        "generation": 0,
        "evaluations": 0,
        "variant": max(len(lane.variant) for lane in lanes),
        "mei": 5,
        "median_mei": 0,
    }
    widths |= {"epsilon": 9, "hypervolume": 0, "off_front": 0, "guarantee": 15, "mating": 10}
    if not settings.landscape.climbs:
        del widths["off_front"]
    if options.lane or differing_fields(lanes):
        widths = {"lane": 0, **widths, "population": 0}
        widths |= {name: 10 for name in differing_fields(lanes).values() if name not in widths}
    write_rows(_rows([Run(lane) for lane in lanes], generations, every), format, about, widths)
