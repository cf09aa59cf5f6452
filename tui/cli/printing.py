"""Printing an experiment for a command, and saving its files."""

import shutil
from collections.abc import Callable
from pathlib import Path

from sim.api.calls import check_files
from sim.api.execution import AllRunsFailed, Execution
from sim.api.result import look_of
from sim.errors import InputError
from sim.experiments.plans import Plan
from sim.reports.charts import as_text
from sim.reports.failures import failure_report
from sim.reports.figures.saving import save_figure
from sim.reports.report import Report
from sim.reports.sweep_report import PaperReport, ScalingReport
from tui.cli.output import put_earlier_files_back, quiet_on_closed_pipe, remark, save_each
from tui.terminal.streams import output


def print_experiment(
    make_plan: Callable[[Execution], Plan],
    *,
    compares: bool,
    format: str,
    seed: int | None,
    jobs: int | None,
    scheduler: str | None,
    out: Path | None,
    raw: Path | None,
    plot: Path | None,
    plot_width: float | None,
    bare: bool,
) -> int:
    """Return the exit status."""
    if (bare or plot_width is not None) and not plot:
        raise InputError("--bare and --plot-width need --plot")
    look = look_of(not bare, not bare, plot_width)
    check_files(out, raw, plot)
    execution = Execution(seed=seed, jobs=jobs, scheduler=scheduler, out=out, keeps_runs=bool(raw))
    try:
        result = execution.carry_out(make_plan(execution))
    except AllRunsFailed as error:
        _print_failures(str(error).split("\n"))
        return 2
    put_earlier_files_back()
    report = result.report
    try:
        _print(report, format, compares)
    finally:
        if result.failures:
            _print_failures(failure_report(report.progress))
        savers: dict[Path, Callable[[Path], None]] = {raw: result.save_runs} if raw else {}
        if plot:
            savers[plot] = lambda path: save_figure(report.drawing(look), path)
        save_each(savers)
    return 2 if result.failures else 0


def _print(report: Report, format: str, compares: bool) -> None:
    with quiet_on_closed_pipe():
        report.write(output(), format, compares)
        if format == "table" and isinstance(report, PaperReport | ScalingReport):
            width = shutil.get_terminal_size().columns
            print(f"\n{as_text(report.charts(), width)}", file=output())
    for line in report.comparison_lines() if compares and format != "table" else ():
        remark(line)
    for line in report.growth_lines() if isinstance(report, ScalingReport) else ():
        remark(line)


def _print_failures(lines: list[str]) -> None:
    heading, *others = lines
    for line in (f"nsga-lab: {heading}", *others):
        remark(line)
