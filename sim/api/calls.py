"""`sim.sweep`, `sim.runtime` and `sim.load_experiment`."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from sim.api.execution import Execution
from sim.api.plans import runtime_plan, sweep_plan
from sim.api.reporter import Reporter
from sim.api.result import Result, look_of, report_on
from sim.checks import one_of
from sim.errors import InputError
from sim.experiments.gathering import Gathering
from sim.experiments.plans import Plan
from sim.experiments.reopening import stored_plan
from sim.experiments.store import Store
from sim.files import check_csv_destination, check_destination
from sim.reports.failures import failure_report
from sim.reports.figures.saving import check_figure_path, save_figure
from sim.reports.rows import EXPERIMENT_FORMATS
from sim.user_code.loading import release_shared_workers
from sim.user_code.sharing import end_users_code_if_idle

PathName = str | PathLike[str]


def sweep(
    *, runs: int = 20, windows: Any = None, budget: int | None = None, **others: Any
) -> Result:
    """Run every combination of some settings, as `nsga-lab experiment sweep` does.

    Each field of `sim.Settings` takes one value or a list: problem, variant, bits, population,
    mating, mutation, offspring, and the parameters of the operators. A problem may be a
    `sim.Problem` or pymoo's, and a variant may be a `sim.Rule`. By default the variants are those
    that the app shows for the problem.

    runs: how many runs each setting gets.
    windows: the generations to measure in, as (first, last) or a list of such pairs.
    budget: on OneMinMax and LOTZ, the generations that a run gets to find both extremes.
    seed: fixes the seeds of all runs. By default it is drawn, or taken from `out`.
    jobs: how many cores to use. By default all.
    scheduler: the address of a Dask scheduler, to run there.
    out: a folder in which each run is stored, and from which the same call resumes.
    progress: False shows no progress and no remarks, but only what has gone wrong.
    script, script_args, callback: a pymoo script, in place of `problem`.
    raw: a CSV file to save every run in.
    plot, plot_width, bare: a file to save the figure in, its width in inches, and True to leave
        out its title and notes.
    format, compare: how `print` shows the result. It holds its conclusions in any case.

    It returns a `sim.Result`, and raises `ValueError` for a bad argument.

    >>> import sim
    >>> result = sim.sweep(bits=40, population=11, variant=["classic", "current"], runs=8, seed=1)
    >>> [winner["variant"] for winner in result.winners[0]]
    ['current']
    """
    return _result_of(partial(sweep_plan, runs=runs, windows=windows, budget=budget), **others)


def runtime(*, runs: int = 20, budget: int | None = None, **others: Any) -> Result:
    """Count the evaluations until the front is covered, as `nsga-lab experiment runtime` does.

    runs: how many runs each setting gets.
    budget: the generations after which a run counts as unfinished.

    All other arguments are those of `sim.sweep`, except `windows`. The population is "4x" by
    default, which is four times the size of the front. It returns a `sim.Result`.

    >>> import sim
    >>> result = sim.runtime(problem="lotz", bits=[6, 8], variant="classic", runs=5, seed=1)
    >>> [(row["population"], row["runs_unfinished"]) for row in result.rows]
    [(28, 0), (36, 0)]
    """
    return _result_of(partial(runtime_plan, runs=runs, budget=budget), **others)


def _result_of(
    make_plan: Callable[..., Plan],
    /,
    *,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: PathName | None = None,
    progress: bool = True,
    raw: PathName | None = None,
    plot: PathName | None = None,
    plot_width: float | None = None,
    bare: bool = False,
    format: str = "table",
    compare: bool = True,
    **settings: Any,
) -> Result:
    one_of(format, "format", EXPERIMENT_FORMATS)
    look = look_of(not bare, not bare, plot_width)
    folder, raw_file, plot_file = _path(out, "out"), _path(raw, "raw"), _path(plot, "plot")
    check_files(folder, raw_file, plot_file)
    if not isinstance(scheduler, str | None):
        raise InputError("scheduler must be an address, such as client.scheduler.address")
    reporter = Reporter(is_quiet=not progress)
    execution = Execution(seed=seed, jobs=jobs, scheduler=scheduler, out=folder, reporter=reporter)
    try:
        result = execution.carry_out(make_plan(execution, settings, will_plot=bool(plot_file)))
    finally:
        release_shared_workers()
        for text in end_users_code_if_idle():
            reporter.warn(text)
    result.format = format
    result.compare = compare
    for line in failure_report(result.report.progress) if result.failures else ():
        reporter.warn(line)
    # An exception would take the result with it.
    try:
        if raw_file:
            result.save_runs(raw_file)
        if plot_file:
            save_figure(result.report.drawing(look), plot_file)
    except (InputError, OSError) as error:
        reporter.warn(f"A file was not saved: {error}")
    return result


def _path(value: object, name: str) -> Path | None:
    if value is None:
        return None
    if not isinstance(value, str | PathLike):
        raise InputError(f"{name} must be a path, not {value!r}")
    return Path(value)


def check_files(out: Path | None, raw: Path | None, plot: Path | None) -> None:
    """Refuse now what would fail after the runs. The folder `out` will have been made by then."""
    if raw:
        check_csv_destination(raw, "--raw", is_folder_made=raw.parent == out)
    if plot:
        check_figure_path(plot)
        if plot.parent != out:
            check_destination(plot, "--plot")


def load_experiment(folder: PathName) -> Result:
    """Open what `--out` or `out=` has stored, in any release's format, and make no run.

    folder: the experiment's folder. If it is not complete, the result has the runs that are there.

    It returns a `sim.Result`. Your own problem or rule is not needed for that. Only an experiment
    of version 0.4 or earlier loads your problem's file, from the working folder.

    >>> import sim, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     made = sim.sweep(bits=20, population=6, runs=2, out=folder)
    ...     sim.load_experiment(folder).rows == made.rows
    True
    """
    directory = _path(folder, "folder") or Path()
    plan = stored_plan(directory)
    gathering = Gathering(plan, Store(directory, plan), keeps_runs=True)
    if not gathering.progress.is_complete:
        finished = gathering.progress.finished
        Reporter().warn(f"{directory} holds only {finished:,} of its {len(plan):,} runs.")
    return Result(report_on(gathering.progress), gathering.runs())
