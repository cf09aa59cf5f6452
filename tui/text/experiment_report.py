"""An experiment's rows, and a sweep's verdicts after them."""

from collections.abc import Iterator, Sequence
from typing import TextIO

from sim.experiments.plans import Plan
from sim.experiments.summary import Summary
from sim.experiments.verdict import Verdict
from sim.problems.landscape import EVENNESS
from sim.settings import OPERATORS, Settings
from tui.text.lanes import lane_titles
from tui.text.rows import Row, fitted_widths, write_rows
from tui.text.verdict import verdict_fields, verdict_lines
from tui.text.wording import plain


def write_summary(
    file: TextIO, summary: Summary, format: str, columns: list[str], extra: Row | None = None
) -> None:
    plan = summary.plan
    rows = summary.rows()
    about = {"experiment": plan.name, "seed": plan.seed, "runs": plan.runs, **(extra or {})}
    columns = columns + ["runs_without_extremes"] * bool(summary.runs_without_extremes)
    if summary.failures:
        columns.append("runs")
    write_rows(file, rows, format, about, fitted_widths(rows, columns))


def failure_lines(summary: Summary) -> list[str]:
    """Return a line for each failed run, in the order of the plan."""
    cells = list(summary.cells)
    titles: dict[Settings, str] = {}
    for same_problem, _ in summary.groups():
        titles |= dict(zip(same_problem, lane_titles(same_problem), strict=True))
    has_one_problem = len({cell.landscape for cell in cells}) == 1
    lines = []
    for job in sorted(summary.failures, key=lambda job: (job.index, cells.index(job.cell))):
        problem = "" if has_one_problem else f" on {job.settings.landscape.caption}"
        cause = summary.failures[job].cause
        lines.append(plain(f"{titles[job.cell]}{problem}, seed {job.settings.seed}: {cause}"))
    return lines


def _sweep_columns(plan: Plan) -> list[str]:
    problems = {c.problem for c in plan.cells}
    landscapes = [c.landscape for c in plan.cells]
    # What only follows from the problem does not count as varied.
    varied = ["problem"] * (len(problems) > 1) + [
        name
        for name in ("bits", "population", "mutation", *OPERATORS)
        if len({(cell.problem, getattr(cell, name)) for cell in plan.cells}) > len(problems)
    ]
    varied += ["offspring"] * any(cell.given_offspring for cell in plan.cells)
    columns = [*varied, "mating", "variant", "window", "quartiles"]
    if landscapes[0].is_whole:
        reached = ["evaluations_to_extremes", "evaluations_to_bound", "times_above_bound"]
        return [*columns, "best", "bound", *reached]
    measures = dict.fromkeys(m for each in landscapes for m in each.measures if m not in EVENNESS)
    failed = ["failed"] * any(each.is_users for each in landscapes)
    return [*columns, *measures, "reference", *failed, *EVENNESS]


def verdicts_text(verdicts: Sequence[Verdict]) -> Iterator[str]:
    return (plain(line) for verdict in verdicts for line in ("", *verdict_lines(verdict)))


def write_sweep(file: TextIO, summary: Summary, format: str, verdicts: Sequence[Verdict]) -> None:
    """CSV has no place for the verdicts."""
    extra = verdict_fields(verdicts) if verdicts else None
    write_summary(file, summary, format, _sweep_columns(summary.plan), extra)
    if format == "table":
        file.writelines(f"{line}\n" for line in verdicts_text(verdicts))
