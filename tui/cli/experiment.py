"""`nsga-lab experiment`: many runs, summed up."""

import re
import shutil
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated

import typer

from sim.checks import whole_number
from sim.comparison.lineup import checked_variants, parse_setting, usual_variants
from sim.cores import available_cores
from sim.experiments.plans import Plan, Window, grid, paper_plan, scaling_plan, usual_window
from sim.problems import landscape_of
from sim.settings import PAPER_VARIANTS, draw_seed
from tui.cli.options import (
    PROBLEM_HELP,
    Format,
    Plot,
    Script,
    ScriptArgs,
    Seed,
    problem_named,
    script_named,
    split_list,
    with_options,
)
from tui.cli.output import check_destination, quiet_on_closed_pipe, remark
from tui.cli.progress import evaluation_progress, run_progress
from tui.terminal.streams import output
from tui.text.rows import Row
from tui.text.wording import count_of, mating_remark

if TYPE_CHECKING:
    from sim.experiments.store import Store
    from sim.experiments.summary import Summary
    from tui.text.charts import Figure

commands = typer.Typer(help="Reproduce the paper's table, or ask more.", rich_markup_mode=None)

MAX_JOBS = 1024
MAX_FAILURES_NAMED = 200
USUAL_VARIANTS = ",".join(PAPER_VARIANTS)
Runs = Annotated[int, typer.Option(help="Runs of each setting.")]
Values = Annotated[str, typer.Option(help="One or more, with commas.")]
OwnValues = Annotated[str | None, typer.Option(help="With commas. Default: the problem's.")]
Sizes = Annotated[str, typer.Option("-n", "--bits", help="Values of n, with commas.")]


@dataclass
class Execution:
    seed: Seed = None
    jobs: Annotated[int | None, typer.Option(help="Cores to use. Default: all.")] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Store each run here, and resume from it.")
    ] = None
    format: Format = "table"

    def chosen_seed(self) -> int:
        from sim.experiments.store import stored_seed

        seed = stored_seed(self.out) if self.seed is None and self.out else self.seed
        return draw_seed() if seed is None else seed

    def references(self, plan: Plan) -> dict[str, tuple[float, ...]]:
        """For the problems without their own: from the first population of their first run."""
        from sim.experiments.store import stored_references

        found = stored_references(self.out) if self.out else {}
        for problem in dict.fromkeys(c.problem for c in plan.cells if not c.landscape.reference):
            if problem not in found:
                found[problem] = _first_reference(plan, problem)
        return found

    def _opened(self, directory: Path, plan: Plan) -> tuple["Store", Plan]:
        """If the same command has just begun it elsewhere, what that one drew counts."""
        from sim.experiments.store import Store, stored_references

        try:
            store = Store(directory, plan)
        except ValueError:
            if self.seed is not None:
                raise
            plan = replace(plan, seed=self.chosen_seed())
            store = Store(directory, plan)
        return store, replace(plan, references=stored_references(directory))

    def carry_out(self, plan: Plan, plot: Path | None = None) -> "Summary":
        from sim.experiments.outcome import Outcome
        from sim.experiments.summary import Summary
        from tui.text.figures import check_figure_path

        if self.jobs is not None:
            whole_number(self.jobs, "--jobs", 1, MAX_JOBS)
        if plot:
            check_figure_path(plot)
            if plot.parent != self.out:
                check_destination(plot, "--plot")
        store, plan = self._opened(self.out, plan) if self.out else (None, plan)
        summary = Summary(plan)
        is_stored = []
        work = 0.0
        for job in plan.jobs():
            is_stored.append(store is not None and store.has(job))
            if store and is_stored[-1]:
                summary.add(job, store.load(job))
            else:
                work += job.expected_evaluations

        from sim.engine.warming import warm_up_aloud
        from sim.experiments.cluster import run_on_cluster
        from sim.experiments.execution import run_locally

        stored = f"; {sum(is_stored):,} are stored already" if any(is_stored) else ""
        remark(f"{count_of(len(plan), 'run')}, seed {plan.seed}{stored}")
        if unfair := [c for c in plan.cells if c.offspring < c.population and c.mating == "random"]:
            remark(mating_remark(unfair))
        pending = (job for job, done in zip(plan.jobs(), is_stored, strict=True) if not done)
        if self.scheduler:
            results = run_on_cluster(pending, self.scheduler, remark)
        else:
            warm_up_aloud(list(plan.cells))
            results = run_locally(pending, self.jobs or available_cores(), evaluation_progress())
        started = monotonic()
        evaluations_before = summary.evaluations
        try:
            with closing(results), run_progress(sum(is_stored), len(plan), work) as advance:
                for job, outcome in results:
                    if store and isinstance(outcome, Outcome):
                        store.save(job, outcome)
                    summary.add(job, outcome)
                    advance(job.expected_evaluations)
                    if summary.is_hopeless:
                        raise typer.Exit(_status_of(summary))
        except (KeyboardInterrupt, OSError, ValueError):
            if store:
                remark(f"The finished runs are in {self.out}; the same command resumes.")
            raise
        evaluations = summary.evaluations - evaluations_before
        remark(f"{evaluations:,} evaluations in {monotonic() - started:.1f} s")
        lost = ", or lost one again" * any(cell.kind.own for cell in plan.cells)
        if missed := summary.runs_without_extremes:
            remark(f"{count_of(missed, 'run')} did not find both extremes within the budget{lost}.")
        if summary.lacks_evenness:
            remark("Unevenness and breaks are empty where runs were stored without them.")
        return summary

    def report(self, summary: "Summary", columns: list[str], extra: Row | None = None) -> None:
        from tui.text.experiment_report import write_summary

        with quiet_on_closed_pipe():
            write_summary(output(), summary, self.format, columns, extra)

    def draw(self, figure: "Figure", plot: Path | None) -> None:
        from tui.text.charts import as_text
        from tui.text.figures import draw_charts, save_figure

        if plot:
            save_figure(partial(draw_charts, figure), plot)
        if self.format == "table":
            with quiet_on_closed_pipe():
                print(f"\n{as_text(figure, shutil.get_terminal_size().columns)}", file=output())


def _first_reference(plan: Plan, problem: str) -> tuple[float, ...]:
    """Take it from the problem's first run whose first population can be evaluated."""
    from sim.engine.run import Run
    from sim.experiments.summary import HOPELESS_SEEDS

    jobs = [
        job
        for job in islice(plan.jobs(), HOPELESS_SEEDS * len(plan.cells))
        if job.settings.problem == problem
    ]
    errors = []
    for job in jobs:
        try:
            return Run(job.settings, watch=evaluation_progress()).reference
        except ValueError as error:
            errors.append(error)
    raise errors[0]


def _status_of(summary: "Summary") -> int:
    """Name the runs that have failed, if any have."""
    from tui.text.experiment_report import failure_lines

    if not summary.failures:
        return 0
    lines = failure_lines(summary)
    if summary.finished:
        remark(f"nsga-lab: {len(lines):,} of {len(summary.plan):,} runs failed, and are left out:")
    else:
        remark(f"nsga-lab: stopped, because all of the first {len(lines):,} runs failed:")
    for line in lines[:MAX_FAILURES_NAMED]:
        remark(line)
    if len(lines) > MAX_FAILURES_NAMED:
        remark(f"… and {len(lines) - MAX_FAILURES_NAMED:,} more")
    return 2


def _numbers(text: str, name: str) -> list[int]:
    items = split_list(text)
    for item in items:
        if not re.fullmatch(r"\d{1,9}", item, re.ASCII):
            raise ValueError(f"{name} takes whole numbers with commas between them, not {item!r}")
    return [int(item) for item in items]


def _window(text: str) -> Window:
    ends = re.fullmatch(r"(\d{1,20})-(\d{1,20})", text, re.ASCII)
    if not ends:
        raise ValueError(f"a window is FIRST-LAST, such as 1-100, not {text!r}")
    return int(ends[1]), int(ends[2])


@commands.command()
@with_options(Execution)
def paper(execution: Execution, runs: Runs = 20, plot: Plot = None) -> None:
    """Table 1 and Figure 1 of the paper, with our quartiles beside its own."""
    from tui.text.charts import paper_figure

    summary = execution.carry_out(paper_plan(runs, execution.chosen_seed()), plot)
    columns = "population variant window quartiles paper best bound guarantee_broken"
    execution.report(summary, columns.split())
    execution.draw(paper_figure(summary), plot)


@commands.command()
@with_options(Execution)
def scaling(
    execution: Execution,
    bits: Sizes = "101,201,401,801,1601,3201",
    variants: Values = USUAL_VARIANTS,
    runs: Runs = 10,
    plot: Plot = None,
) -> int:
    """Does the MEI grow like log n at N = (n + 1)/2?"""
    from tui.text.charts import scaling_figure

    lanes = checked_variants(split_list(variants))
    plan = scaling_plan(_numbers(bits, "--bits"), lanes, runs, execution.chosen_seed())
    summary = execution.carry_out(plan, plot)
    growth = {variant: summary.growth(variant) for variant in lanes}
    columns = "bits population variant median median_ci mean mean_ci best"
    execution.report(summary, columns.split(), {"growth": growth})
    execution.draw(scaling_figure(summary), plot)
    for variant, fit in growth.items():
        if fit:
            rise = f"{fit['per_doubling']:+.3f} (standard error {fit['standard_error']:.3f})"
            remark(f"{variant}: the mean MEI changes by {rise} for each doubling of n")
    return _status_of(summary)


@commands.command()
@with_options(Execution)
def sweep(
    execution: Execution,
    problem: Annotated[
        str | None, typer.Option(help=f"With commas: {PROBLEM_HELP} Default: oneminmax.")
    ] = None,
    script: Script = None,
    script_args: ScriptArgs = None,
    bits: Annotated[str | None, typer.Option("-n", "--bits", help="Values of n.")] = None,
    population: Annotated[
        str | None, typer.Option("-N", "--population", help="Values of N.")
    ] = None,
    variants: OwnValues = None,
    offspring: Annotated[
        str | None, typer.Option(help="Offspring for each selection, with commas. Default: N.")
    ] = None,
    mating: OwnValues = None,
    mutation: OwnValues = None,
    crossover_probability: OwnValues = None,
    crossover_eta: OwnValues = None,
    mutation_probability: OwnValues = None,
    mutation_eta: OwnValues = None,
    windows: Annotated[
        str | None,
        typer.Option(help="Generations after both extremes; with real objectives, from the start."),
    ] = None,
    budget: Annotated[
        int | None,
        typer.Option(help="Generations to find the extremes. Default: 20 times the usual."),
    ] = None,
    runs: Runs = 20,
    compare: Annotated[
        bool, typer.Option("--compare", help="Say which settings are clearly best and worst.")
    ] = False,
    plot: Plot = None,
) -> int:
    """Every combination of the given values."""
    from sim.experiments.verdict import verdicts
    from tui.text.experiment_report import verdicts_text, write_sweep
    from tui.text.figures import check_sweep_size, draw_sweep, save_figure

    named = script_named(script, script_args, problem)
    problems = (
        [named]
        if named
        else list(map(problem_named, split_list("oneminmax" if problem is None else problem)))
    )
    axes: dict[str, Sequence[object]] = {"problem": problems}
    sizes = {"bits": bits, "population": population, "offspring": offspring}
    axes |= {name: _numbers(text, f"--{name}") for name, text in sizes.items() if text is not None}
    texts = {
        "mutation": mutation,
        "mating": mating,
        "crossover_probability": crossover_probability,
        "crossover_eta": crossover_eta,
        "mutation_probability": mutation_probability,
        "mutation_eta": mutation_eta,
    }
    for name, text in texts.items():
        if text is not None:
            axes[name] = [parse_setting(name, item) for item in split_list(text.lower())]
    usual = usual_variants(landscape_of(problems[0], None)) if problems else PAPER_VARIANTS
    cells = grid(
        {**axes, "variant": usual if variants is None else checked_variants(split_list(variants))}
    )
    for text in dict.fromkeys(text for cell in cells for text in cell.landscape.remarks):
        remark(text)
    spans = [usual_window(cells[0])] if windows is None else map(_window, split_list(windows))
    plan = Plan("sweep", cells, tuple(dict.fromkeys(spans)), runs, execution.chosen_seed(), budget)
    if plot:
        check_sweep_size(plan)
    summary = execution.carry_out(replace(plan, references=execution.references(plan)), plot)
    found = verdicts(summary) if compare else []
    try:
        with quiet_on_closed_pipe():
            write_sweep(output(), summary, execution.format, found)
        for line in verdicts_text(found) if execution.format != "table" else ():
            remark(line)
    finally:
        status = _status_of(summary)
        if plot:
            save_figure(partial(draw_sweep, summary), plot)
    return status
