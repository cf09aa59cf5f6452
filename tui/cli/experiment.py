"""`nsga-lab experiment`: many runs, summed up."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sim.comparison.lineup import checked_variants, default_variants
from sim.errors import InputError
from sim.resolving import DEFAULT_PROBLEM, FrontMultiple, find_problem
from sim.setting_table import SETTINGS, Setting
from sim.spec import RunSpec
from sim.user_code.sharing import remarks_on_killed_commands
from sim.variants import PAPER_VARIANTS
from tui.cli.help import Command, Group
from tui.cli.options import (
    PROBLEM_HELP,
    Callback,
    Format,
    Plot,
    Script,
    ScriptArgs,
    Seed,
    flags_of,
    problem_named,
    script_named,
    split_list,
    with_options,
    with_setting_flags,
)
from tui.cli.output import quiet_on_closed_pipe, remark
from tui.terminal.streams import output
from tui.text.wording import count_of

if TYPE_CHECKING:
    from sim.assessment.outcome import Window
    from tui.cli.execution import Execution

commands = typer.Typer(
    help="Reproduce the paper's table, or ask more.", cls=Group, rich_markup_mode=None
)

DEFAULT_VARIANTS = ",".join(PAPER_VARIANTS)
# Four times the front is what the proofs of the NSGA-II's runtime ask for.
POPULATION_FOR_RUNTIME = "4x"
Runs = Annotated[int, typer.Option(help="Runs of each setting.")]
Values = Annotated[str, typer.Option(help="One or more, with commas.")]
ValuesOrDefault = Annotated[str | None, typer.Option(help="With commas. Default: the problem's.")]
Sizes = Annotated[str, typer.Option("-n", "--bits", help="Values of n, with commas.")]


@dataclass
class ExecutionOptions:
    plot: Plot = None
    seed: Seed = None
    jobs: Annotated[int | None, typer.Option(help="Cores to use. Default: all.")] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store each run here, and resume from it.")
    ] = None
    format: Format = "table"

    def execution(self) -> "Execution":
        from tui.cli.execution import Execution

        return Execution(**vars(self))


def _swept_settings() -> list[str]:
    """Return them in the order in which rows vary. An experiment's seed is none of them."""
    first = ["bits", "population", "offspring", "mutation"]
    return [name for name in dict.fromkeys([*first, *SETTINGS]) if name != "seed"]


def _several_values(setting: Setting) -> Any:
    help = setting.help
    if setting.choices:
        help += f" Of: {', '.join(setting.choices)}."
    if setting.name == "population":
        help += " 4x is four times the front's size."
    return Annotated[str | None, typer.Option(*flags_of(setting), metavar="A,B,...", help=help)]


@dataclass
@with_setting_flags(_swept_settings(), _several_values)
class SweepOptions:
    problem: Annotated[
        str | None, typer.Option(help=f"With commas: {PROBLEM_HELP} Default: oneminmax.")
    ] = None
    script: Script = None
    script_args: ScriptArgs = None
    callback: Callback = False
    variants: ValuesOrDefault = None
    runs: Runs = 20
    compare: Annotated[
        bool, typer.Option("--compare", help="Say which settings are clearly best and worst.")
    ] = False

    def axes(self, **defaults: str) -> dict[str, Sequence[object]]:
        """Return the values of each setting that is given, in the order in which rows vary."""
        problems = self._problems()
        axes: dict[str, Sequence[object]] = {"problem": problems}
        for name in _swept_settings():
            text = getattr(self, name)
            if text is None:
                text = defaults.get(name)
            if text is not None:
                axes[name] = _values(SETTINGS[name], text)
        if self.variants is not None:
            axes["variant"] = checked_variants(split_list(self.variants))
        elif problems:
            definition, _ = find_problem(problems[0])
            axes["variant"] = default_variants(definition)
        return axes

    def _problems(self) -> list[str]:
        if script := script_named(self.script, self.script_args, self.callback, self.problem):
            return [script]
        if self.problem is None:
            return [DEFAULT_PROBLEM]
        return [problem_named(item) for item in split_list(self.problem)]


def _values(setting: Setting, text: str) -> Sequence[object]:
    if setting.name == "population":
        return [_population(item) for item in split_list(text)]
    if setting.kind is int:
        return _numbers(text, setting.flag)
    return [setting.parse(item) for item in split_list(text.lower())]


def _numbers(text: str, name: str) -> list[int]:
    items = split_list(text)
    for item in items:
        if not re.fullmatch(r"\d{1,9}", item, re.ASCII):
            raise InputError(f"{name} takes whole numbers with commas between them, not {item!r}")
    return [int(item) for item in items]


def _population(text: str) -> int | FrontMultiple:
    if multiple := re.fullmatch(r"(\d{1,6}(?:\.\d{1,6})?)[xX×]", text, re.ASCII):
        return FrontMultiple(Fraction(multiple[1]))
    if not re.fullmatch(r"\d{1,9}", text, re.ASCII):
        raise InputError(
            "--population takes whole numbers with commas between them, or multiples of the "
            f"front's size such as 4x, not {text!r}"
        )
    return int(text)


def _windows(text: str) -> tuple["Window", ...]:
    from sim.assessment.outcome import Window

    windows = []
    for item in split_list(text):
        ends = re.fullmatch(r"(\d{1,20})-(\d{1,20})", item, re.ASCII)
        if not ends:
            raise InputError(f"a window is FIRST-LAST, such as 1-100, not {item!r}")
        windows.append(Window(int(ends[1]), int(ends[2])))
    return tuple(dict.fromkeys(windows))


def _cells_of(axes: dict[str, Sequence[object]]) -> tuple[RunSpec, ...]:
    """Return every combination, and say what was found in the user's files."""
    from sim.experiments.plans import grid

    cells = grid(axes)
    found = dict.fromkeys(text for cell in cells for text in cell.remarks)
    for text in (*remarks_on_killed_commands(), *found):
        remark(text)
    return cells


@commands.command(cls=Command)
@with_options(ExecutionOptions)
def paper(options: ExecutionOptions, runs: Runs = 20) -> None:
    """Table 1 and Figure 1 of the paper, with our quartiles beside its own."""
    from sim.experiments.plans import paper_plan
    from tui.text.charts import paper_figure

    execution = options.execution()
    summary = execution.carry_out(paper_plan(runs, execution.chosen_seed()))
    columns = "population variant window quartiles paper best bound guarantee_broken"
    execution.report(summary, columns.split())
    execution.draw(paper_figure(summary))


@commands.command(cls=Command)
@with_options(ExecutionOptions)
def scaling(
    options: ExecutionOptions,
    bits: Sizes = "101,201,401,801,1601,3201",
    variants: Values = DEFAULT_VARIANTS,
    runs: Runs = 10,
) -> int:
    """Does the MEI grow like log n at N = (n + 1)/2?"""
    from sim.experiments.plans import scaling_plan
    from tui.text.charts import scaling_figure

    execution = options.execution()
    names = checked_variants(split_list(variants))
    plan = scaling_plan(_numbers(bits, "--bits"), names, runs, execution.chosen_seed())
    summary = execution.carry_out(plan)
    fits = {name: summary.growth(name) for name in names}
    growth = {name: fit._asdict() if fit else None for name, fit in fits.items()}
    columns = "bits population variant median median_ci mean mean_ci best"
    execution.report(summary, columns.split(), {"growth": growth})
    execution.draw(scaling_figure(summary))
    for name, fit in fits.items():
        if fit:
            rise = f"{fit.per_doubling:+.3f} (standard error {fit.standard_error:.3f})"
            remark(f"{name}: the mean MEI changes by {rise} for each doubling of n")
    return execution.status_after(summary)


@commands.command(cls=Command)
@with_options(SweepOptions, ExecutionOptions)
def sweep(
    settings: SweepOptions,
    options: ExecutionOptions,
    windows: Annotated[
        str | None,
        typer.Option(help="Generations after both extremes; with real objectives, from the start."),
    ] = None,
    budget: Annotated[
        int | None,
        typer.Option(help="Generations to find the extremes. Default: 20 times the usual."),
    ] = None,
) -> int:
    """Every combination of the given values."""
    from sim.experiments.plans import Plan
    from sim.experiments.verdict import verdicts
    from tui.text.experiment_report import verdicts_text, write_sweep
    from tui.text.figures import check_sweep_size, draw_sweep, save_figure

    execution = options.execution()
    cells = _cells_of(settings.axes())
    measured = execution.default_windows(cells[0]) if windows is None else _windows(windows)
    plan = Plan("sweep", cells, measured, settings.runs, execution.chosen_seed(), budget)
    if options.plot:
        check_sweep_size(plan)
    summary = execution.carry_out(execution.with_references(plan))
    found = verdicts(summary) if settings.compare else []
    try:
        with quiet_on_closed_pipe():
            write_sweep(output(), summary, options.format, found)
        if options.format != "table":
            for line in verdicts_text(found):
                remark(line)
    finally:
        status = execution.status_after(summary)
        if options.plot:
            save_figure(partial(draw_sweep, summary), options.plot)
    return status


@commands.command(cls=Command)
@with_options(SweepOptions, ExecutionOptions)
def runtime(
    settings: SweepOptions,
    options: ExecutionOptions,
    budget: Annotated[
        int | None,
        typer.Option(
            help="Generations after which a run is unfinished. Default: 20 times the usual."
        ),
    ] = None,
) -> int:
    """How many evaluations until the population holds the whole front?

    It takes the settings of a sweep. N is 4x unless you say otherwise.
    """
    from sim.experiments.runtime import RuntimePlan, Runtimes, RuntimeStore, no_finite_front, races
    from tui.text.figures import check_runtime_size, draw_runtimes, save_figure
    from tui.text.runtime_report import budget_text, races_text, write_runtimes

    execution = options.execution()
    axes = settings.axes() if settings.script else settings.axes(population=POPULATION_FOR_RUNTIME)
    for name in axes["problem"]:
        definition, _ = find_problem(name)
        if definition.problem.front.size is None:
            raise InputError(no_finite_front(definition.problem.title))
    cells = _cells_of(axes)
    plan = RuntimePlan("runtime", cells, (), settings.runs, execution.chosen_seed(), budget)
    if options.plot:
        check_runtime_size(cells)
    remark(budget_text(plan))
    runtimes = execution.gather(plan, Runtimes, RuntimeStore)
    if unfinished := runtimes.runs_unfinished:
        remark(f"{count_of(unfinished, 'run')} did not cover the front within the --budget.")
        needing_bit_wise = [cell for cell in cells if cell.problem.default_mutation == "bit-wise"]
        if any(cell.algorithm.mutation != "bit-wise" for cell in needing_bit_wise):
            remark("One-bit mutation hardly ever gets to the ends of this front.")
    found = races(runtimes) if settings.compare else []
    try:
        with quiet_on_closed_pipe():
            write_runtimes(output(), runtimes, options.format, found)
        if options.format != "table":
            for line in races_text(found):
                remark(line)
    finally:
        status = execution.status_after(runtimes)
        if options.plot:
            save_figure(partial(draw_runtimes, runtimes), options.plot)
    return status
