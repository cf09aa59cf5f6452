"""An experiment's rows, and a sweep's verdicts after them."""

from collections.abc import Iterator, Sequence
from typing import TextIO

from sim.experiments.plans import Job, Plan
from sim.experiments.progress import Progress
from sim.experiments.summary import Summary
from sim.experiments.verdict import Verdict
from sim.indicators.table import in_order_of_release
from sim.setting_table import SETTINGS
from sim.spec import RunSpec
from tui.text.exports import option_words
from tui.text.lanes import lane_titles
from tui.text.rows import Row, fitted_widths, write_rows
from tui.text.verdict import verdict_fields, verdict_lines
from tui.text.wording import plain

MAX_FAILURES_NAMED = 200


def write_summary(
    file: TextIO, summary: Progress, format: str, columns: list[str], extra: Row | None = None
) -> None:
    plan = summary.plan
    rows = summary.rows()
    about = {"experiment": plan.name, "seed": plan.seed, "runs": plan.runs, **(extra or {})}
    columns = list(columns)
    if isinstance(summary, Summary) and summary.runs_without_extremes:
        columns.append("runs_without_extremes")
    if summary.failures:
        columns.append("runs")
        about["failures"] = failure_lines(summary)
    write_rows(file, rows, format, about, fitted_widths(rows, columns))


def failure_lines(summary: Progress) -> list[str]:
    """Return a line for each failed run, in the order of the plan."""
    titles: dict[RunSpec, str] = {}
    for cells in summary.cells_by_problem():
        titles.update(zip(cells, lane_titles(cells), strict=True))
    has_one_problem = len(summary.cells_by_problem()) == 1
    lines = []
    for job in _failed_jobs(summary):
        problem = "" if has_one_problem else f" on {job.spec.problem.caption}"
        cause = summary.failures[job].cause
        lines.append(plain(f"{titles[job.cell]}{problem}, seed {job.spec.seed}: {cause}"))
    return lines


def _failed_jobs(summary: Progress) -> list[Job]:
    places = {cell: place for place, cell in enumerate(summary.plan.cells)}
    return sorted(summary.failures, key=lambda job: (job.index, places[job.cell]))


def failure_report(summary: Progress) -> list[str]:
    """Return a heading, the failed runs, and a command that repeats the first of them."""
    failures = failure_lines(summary)
    if summary.finished:
        lines = [f"{len(failures):,} of {len(summary.plan):,} runs failed, and are left out:"]
    else:
        lines = [f"stopped, because all of the first {len(failures):,} runs failed:"]
    lines += failures[:MAX_FAILURES_NAMED]
    if len(failures) > MAX_FAILURES_NAMED:
        lines.append(f"… and {len(failures) - MAX_FAILURES_NAMED:,} more")

    job = _failed_jobs(summary)[0]
    generation = summary.failures[job].generation
    if generation is not None:
        options = " ".join(option_words((job.spec,)))
        command = f"nsga-lab run {options} --seed {job.spec.seed} --generations {generation}"
        lines.append(f"This repeats the first of them: {plain(command)}")
    return lines


def _sweep_columns(plan: Plan) -> list[str]:
    measured = dict.fromkeys(plan.cells[0].assessment.main_sweep_fields(plan.cells))
    settings = [*varied_settings(plan.cells), "mating", "variant"]
    return [*settings, "window", "quartiles", *in_order_of_release(measured)]


def varied_settings(cells: Sequence[RunSpec]) -> list[str]:
    """What only follows from the problem does not count as varied."""
    requests = [cell.request() for cell in cells]
    problems = {request["problem"] for request in requests}
    varied = ["problem"] if len(problems) > 1 else []
    for name in SETTINGS:
        if name in ("mating", "offspring"):
            # The one always has a column, and the other has no value while it is the default.
            continue
        if len({(request["problem"], request.get(name)) for request in requests}) > len(problems):
            varied.append(name)
    if any(request["offspring"] for request in requests):
        varied.append("offspring")
    return varied


def verdicts_text(verdicts: Sequence[Verdict]) -> Iterator[str]:
    return (plain(line) for verdict in verdicts for line in ("", *verdict_lines(verdict)))


def write_sweep(file: TextIO, summary: Summary, format: str, verdicts: Sequence[Verdict]) -> None:
    """CSV has no place for the verdicts."""
    extra = verdict_fields(verdicts) if verdicts else None
    write_summary(file, summary, format, _sweep_columns(summary.plan), extra)
    if format == "table":
        file.writelines(f"{line}\n" for line in verdicts_text(verdicts))
