"""The rows of `nsga-lab run`, and what its JSON says before them."""

from collections.abc import Sequence

from sim.comparison.lineup import Lineup, differing_settings
from sim.engine.fields import measure_fields
from sim.engine.snapshot import Measures
from sim.fronts import theory
from sim.fronts.base import Point
from sim.indicators.table import INDICATORS, in_order_of_release
from sim.reports.rows import Row
from sim.spec import RunSpec

# Rows are written as they come, so a table cannot fit its columns to them.
_WIDTHS = {"mei": 5, "gap": 9, "guarantee": 15}
_INDICATOR_WIDTH = 9
_SETTING_WIDTH = 10


def run_row(number: int, measures: Measures, differing: Sequence[str] = ()) -> Row:
    """`differing` names the further settings that the row is to have."""
    lane = measures.spec
    row = {
        "generation": measures.generation,
        "evaluations": measures.evaluations,
        "variant": lane.variant.name,
        **measure_fields(measures),
        "mating": lane.algorithm.effective_mating,
        "seed": lane.seed,
        "lane": number,
        "population": lane.population,
        "mutation": lane.algorithm.mutation,
        "offspring": lane.offspring,
    }
    row = in_order_of_release(row)
    parameters = dict(lane.algorithm.parameters)
    for name in differing:
        row.setdefault(name, parameters.get(name))
    return row


def about_run(shared: RunSpec, lanes: Lineup, reference: Point) -> Row:
    settings = shared.request()
    del settings["variant"], settings["offspring"]
    return {
        "settings": settings,
        **_best_values(shared),
        "reference": reference,
        "lanes": [_about_lane(number, lane) for number, lane in enumerate(lanes, start=1)],
    }


def _about_lane(number: int, lane: RunSpec) -> Row:
    return {
        "lane": number,
        "variant": lane.variant.name,
        "population": lane.population,
        "mutation": lane.algorithm.mutation,
        "seed": lane.seed,
        "offspring": lane.offspring,
        "mating": lane.algorithm.effective_mating,
        **_best_values(lane),
        **lane.named_parameters(),
    }


def _best_values(spec: RunSpec) -> Row:
    """Return nothing for a problem on which they are unknown."""
    best_mei = spec.problem.front.best_gap(spec.population)
    if best_mei is None:
        return {}
    bits = spec.problem.variables
    return {
        "best_mei": best_mei,
        "best_hypervolume": theory.best_hypervolume(bits, spec.population),
        "bound": theory.bound(bits, spec.population),
    }


def _main_fields(spec: RunSpec) -> list[str]:
    """Return the measures that a table has room for."""
    assessment = spec.assessment
    if assessment.waits_for_extremes:
        off_front = ["off_front"] if spec.problem.starts_off_front else []
        return ["mei", "median_mei", "epsilon", "hypervolume", *off_front, "guarantee"]
    if assessment.waits_for_whole_front:
        return ["covered", "hypervolume"]
    fields = ["gap", *assessment.indicator_names]
    if spec.problem.starts_off_front:
        fields.append("dominated")
    if spec.problem.is_users:
        fields += ["infeasible", "failed"]
    return fields


def table_widths(lanes: Lineup, is_numbered: bool) -> dict[str, int]:
    """Return the columns of the table, each with its least width."""
    first = lanes[0]
    widths = {"lane": 0} if is_numbered else {}
    widths["generation"] = 0
    widths["evaluations"] = 0
    widths["variant"] = max(len(lane.variant.label) for lane in lanes)
    for name in _main_fields(first):
        widths[name] = _INDICATOR_WIDTH if name in INDICATORS else _WIDTHS.get(name, 0)
    if not first.algorithm.script:
        widths["mating"] = _SETTING_WIDTH
    for name in differing_settings(lanes):
        widths[name] = _SETTING_WIDTH
    return in_order_of_release(widths)
