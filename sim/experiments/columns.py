"""The fields of a sweep's rows that depend on how its problem is judged."""

import math
from collections.abc import Sequence
from typing import Any

from sim.engine.guarantee import keeps_bound
from sim.experiments.results import CellResults
from sim.fronts import theory
from sim.indicators.table import INDICATORS
from sim.spec import RunSpec, parameter_fields
from sim.statistics import censored_median, standard_deviation

Row = dict[str, Any]


def measured_fields(results: CellResults, window: int, cells: Sequence[RunSpec]) -> Row:
    """`cells` are all settings of the experiment, so that their rows have the same fields."""
    if results.spec.assessment.waits_for_extremes:
        return _fields_by_mei(results, window, cells)
    fields: Row = {}
    for name in _indicators_of(cells):
        value = results.typical(window, name)
        is_empty = value == math.inf and INDICATORS[name].is_after_first_release
        fields[name] = None if is_empty else value
    return fields | {
        **parameter_fields(results.spec, cells),
        "reference": results.reference,
        "failed": results.failed_evaluations,
        "runs": results.runs,
        "hypervolume_approximate": results.is_hypervolume_approximate,
    }


def _fields_by_mei(results: CellResults, window: int, cells: Sequence[RunSpec]) -> Row:
    spec = results.spec
    bits = spec.problem.variables
    fields: Row = {
        "best": theory.best_mei(bits, spec.population),
        "bound": theory.bound(bits, spec.population),
        "guarantee_broken": results.times_above_bound if keeps_bound(spec) else None,
        "times_above_bound": results.times_above_bound,
        "runs": results.runs,
        "runs_without_extremes": results.runs - len(results.to_extremes),
        "runs_without_bound": results.runs - len(results.to_bound),
        "evaluations_to_extremes": censored_median(results.to_extremes, results.runs),
        "evaluations_to_bound": censored_median(results.to_bound, results.runs),
    }
    with_extremes = list(results.windows[window].run_means)
    for name in _indicators_of(cells):
        value = results.typical(window, name, with_extremes)
        fields[name] = None if value == math.inf else value
    return fields


def deviation_fields(results: CellResults, window: int, cells: Sequence[RunSpec]) -> Row:
    """Return the standard deviations: of the runs' mean gaps, and of all that a verdict goes by."""
    fields = {"std": standard_deviation([*results.windows[window].run_means.values()])}
    judged = {name for cell in cells for name in cell.assessment.judged_by}
    for name in INDICATORS:
        if name in judged:
            values = results.values(window, name, sorted(results.indices))
            fields[f"{name}_std"] = standard_deviation(values or [])
    return fields


def main_fields(cells: Sequence[RunSpec]) -> list[str]:
    """Return those of `measured_fields` that a table has room for."""
    assessment = cells[0].assessment
    if assessment.waits_for_extremes:
        reached = ["evaluations_to_extremes", "evaluations_to_bound", "times_above_bound"]
        return ["best", "bound", *reached]
    if assessment.waits_for_whole_front:
        return ["covered", "hypervolume"]
    fields = [*_indicators_of(cells), "reference"]
    if any(cell.problem.is_users for cell in cells):
        fields.append("failed")
    return fields


def _indicators_of(cells: Sequence[RunSpec]) -> list[str]:
    return list(dict.fromkeys(name for cell in cells for name in cell.assessment.swept_indicators))
