"""`nsga-lab experiment`: many runs, summed up."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from sim.reports.rows import EXPERIMENT_FORMATS
from sim.setting_table import Setting, split_list, swept_settings
from sim.variants import PAPER_VARIANTS
from tui.cli.help import Command, Group
from tui.options.declaring import Plot, Seed, choice, with_options
from tui.options.settings import (
    PROBLEM_HELP,
    Callback,
    Script,
    ScriptArgs,
    flags_of,
    with_setting_flags,
)

if TYPE_CHECKING:
    from sim.api.execution import Execution
    from sim.experiments.plans import Plan

commands = typer.Typer(
    help="Reproduce the paper's table, or ask more.", cls=Group, rich_markup_mode=None
)

DEFAULT_VARIANTS = ",".join(PAPER_VARIANTS)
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
    format: Annotated[str, choice("format", EXPERIMENT_FORMATS, "The form of the output.")] = (
        "table"
    )
    raw: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Also save every run in one file.")
    ] = None
    bare: Annotated[
        bool, typer.Option("--bare", help="Leave out the figure's title and notes, for a paper.")
    ] = False
    plot_width: Annotated[
        float | None, typer.Option(metavar="INCHES", help="Default: 3.4 for one panel, or else 7.")
    ] = None

    def carry_out(self, make_plan: Callable[["Execution"], "Plan"], compares: bool = False) -> int:
        from tui.cli.printing import print_experiment

        return print_experiment(make_plan, compares=compares, **vars(self))


def _several_values(setting: Setting) -> Any:
    help = setting.help
    if setting.choices:
        help += f" Of: {', '.join(setting.choices)}."
    if setting.name == "population":
        help += " 4x is four times the front's size."
    return Annotated[str | None, typer.Option(*flags_of(setting), metavar="A,B,...", help=help)]


@dataclass
@with_setting_flags(swept_settings(), _several_values)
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
        bool, typer.Option("--compare", help="Say which settings are clearly ahead, and by what.")
    ] = False

    def settings(self) -> dict[str, Any]:
        return {
            name: value for name, value in vars(self).items() if name not in ("runs", "compare")
        }


@commands.command(cls=Command)
@with_options(ExecutionOptions)
def paper(options: ExecutionOptions, runs: Runs = 20) -> int:
    """Table 1 and Figure 1 of the paper, with our quartiles beside its own."""
    from sim.experiments.plans import paper_plan

    return options.carry_out(lambda execution: paper_plan(runs, execution.chosen_seed()))


@commands.command(cls=Command)
@with_options(ExecutionOptions)
def scaling(
    options: ExecutionOptions,
    bits: Sizes = "101,201,401,801,1601,3201",
    variants: Values = DEFAULT_VARIANTS,
    runs: Runs = 10,
) -> int:
    """Does the MEI grow like log n at N = (n + 1)/2?"""
    from sim.api.axes import sizes_of
    from sim.comparison.lineup import checked_variants
    from sim.experiments.plans import scaling_plan

    def make_plan(execution: "Execution") -> "Plan":
        names = checked_variants(split_list(variants))
        return scaling_plan(sizes_of(bits), names, runs, execution.chosen_seed())

    return options.carry_out(make_plan)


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
        typer.Option(help="Generations to find the extremes. Default: 20 times a typical run's."),
    ] = None,
) -> int:
    """Every combination of the given values."""
    from sim.api.plans import sweep_plan

    make_plan = partial(
        sweep_plan,
        settings=settings.settings(),
        runs=settings.runs,
        windows=windows,
        budget=budget,
        will_plot=bool(options.plot),
    )
    return options.carry_out(make_plan, settings.compare)


@commands.command(cls=Command)
@with_options(SweepOptions, ExecutionOptions)
def runtime(
    settings: SweepOptions,
    options: ExecutionOptions,
    budget: Annotated[
        int | None,
        typer.Option(
            help="Generations after which a run is unfinished. Default: 20 times a typical run's."
        ),
    ] = None,
) -> int:
    """How many evaluations until the population holds the whole front?

    It takes the settings of a sweep. N is 4x unless you say otherwise.
    """
    from sim.api.plans import runtime_plan

    make_plan = partial(
        runtime_plan,
        settings=settings.settings(),
        runs=settings.runs,
        budget=budget,
        will_plot=bool(options.plot),
    )
    return options.carry_out(make_plan, settings.compare)
