"""The plans of a sweep and of an experiment on the runtime, from the settings that are given."""

from collections.abc import Mapping
from typing import Any

from sim.api.axes import Axes, axes_of, windows_of
from sim.api.execution import Execution
from sim.errors import InputError
from sim.experiments.plans import Plan, grid
from sim.experiments.runtime import FRONTS_IN_A_POPULATION, RuntimePlan, no_finite_front
from sim.reports.figures.runtime import check_runtime_size
from sim.reports.figures.sweep import check_sweep_size
from sim.reports.wording import listed
from sim.setting_table import SETTINGS
from sim.spec import RunSpec
from sim.user_code.sharing import remarks_on_killed_commands


def sweep_plan(
    execution: Execution,
    settings: Mapping[str, Any],
    *,
    runs: int,
    windows: object,
    budget: int | None,
    will_plot: bool,
) -> Plan:
    cells = _cells_of(axes_of(settings), execution)
    measured = execution.default_windows(cells) if windows is None else windows_of(windows)
    plan = Plan("sweep", cells, measured, runs, execution.chosen_seed(), budget)
    if will_plot:
        check_sweep_size(plan)
    return execution.with_references(plan)


def runtime_plan(
    execution: Execution,
    settings: Mapping[str, Any],
    *,
    runs: int,
    budget: int | None,
    will_plot: bool,
) -> RuntimePlan:
    axes = axes_of(settings, takes_baseline=True)
    definitions = [found.definition for found in axes["problem"]]
    for problem, _ in definitions:
        if problem.front.size is None:
            raise InputError(no_finite_front(problem.title))
    given = [name for name in axes if name in SETTINGS]
    if "population" not in axes and not any(script for _, script in definitions):
        axes["population"] = [f"{FRONTS_IN_A_POPULATION}x"]
    cells = _cells_of(axes, execution)
    if all(cell.variant.is_baseline for cell in cells):
        cases = [cell.case for cell in cells]
        unused = [name for name in given if not any(map(SETTINGS[name].applies, cases))]
        if unused:
            execution.reporter.warn(f"gsemo has no {listed(unused)}, and runs as it would without.")
    plan = RuntimePlan("runtime", cells, (), runs, execution.chosen_seed(), budget)
    if will_plot:
        check_runtime_size(cells)
    return plan


def _cells_of(axes: Axes, execution: Execution) -> tuple[RunSpec, ...]:
    """Return every combination, and say what was found in the user's files."""
    cells = grid(axes)
    for text in remarks_on_killed_commands():
        execution.reporter.warn(text)
    for text in dict.fromkeys(text for cell in cells for text in cell.remarks):
        execution.reporter.say(text)
    return cells
