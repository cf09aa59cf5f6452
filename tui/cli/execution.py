"""Carrying out an experiment for a command: storing, resuming, progress and remarks."""

import shutil
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import TypeVar

import typer

from sim.assessment.outcome import Outcome, Window
from sim.checks import whole_number
from sim.cores import available_cores
from sim.engine.run import open_runs
from sim.engine.script_length import last_generation_of
from sim.engine.warming import warm_up_aloud
from sim.errors import InputError
from sim.experiments.cluster import run_on_cluster
from sim.experiments.execution import Results, run_locally
from sim.experiments.plans import Job, Plan
from sim.experiments.progress import HOPELESS_SEEDS, Progress
from sim.experiments.store import Store, stored_references, stored_seed, stored_windows
from sim.experiments.summary import Summary
from sim.fronts.base import Point
from sim.limits import MAX_GENERATIONS
from sim.resolving import resolve
from sim.setting_table import draw_seed
from sim.spec import RunSpec
from sim.user_code.sharing import protect_folder
from sim.user_code.worker import close_all
from sim.variants import SCRIPT, USER_RULE
from tui.cli.output import check_destination, put_earlier_files_back, quiet_on_closed_pipe, remark
from tui.cli.progress import RunProgress, evaluation_progress
from tui.terminal.streams import output
from tui.text.charts import Figure, as_text
from tui.text.experiment_report import failure_report, write_summary
from tui.text.figures import check_figure_path, draw_charts, save_figure
from tui.text.rows import Row
from tui.text.wording import count_of, mating_remark

MAX_JOBS = 1024

Pool = TypeVar("Pool", bound=Progress)


@dataclass(kw_only=True)
class Execution:
    seed: int | None
    jobs: int | None
    scheduler: str | None
    out: Path | None
    format: str
    plot: Path | None

    def __post_init__(self) -> None:
        if self.out:
            protect_folder(self.out)

    def chosen_seed(self) -> int:
        seed = stored_seed(self.out) if self.seed is None and self.out else self.seed
        return draw_seed() if seed is None else seed

    def default_windows(self, cell: RunSpec) -> tuple[Window, ...]:
        if not cell.ends_by_itself:
            return (cell.assessment.default_window(cell),)
        if self.out and (stored := stored_windows(self.out)):
            return stored
        remark("Your script runs once first, to see how long it goes on; --windows skips that.")
        own = resolve(
            {"problem": cell.problem.name, "variant": SCRIPT, "seed": self._seed_of(cell)}
        )
        (run,) = open_runs([own], evaluation_progress())
        for _ in run.engine.look_for_script_end(MAX_GENERATIONS):
            pass
        return (cell.assessment.default_window(cell, last_generation_of(run)),)

    def _seed_of(self, cell: RunSpec) -> int | None:
        script = cell.algorithm.script
        return self.seed if script is None or script.seed is None else script.seed

    def with_references(self, plan: Plan) -> Plan:
        """Find a reference point for each problem that has none of its own."""
        references = stored_references(self.out) if self.out else {}
        for problem in dict.fromkeys(cell.problem for cell in plan.cells):
            if not problem.reference and problem.name not in references:
                references[problem.name] = _first_reference(plan, problem.name)
        return replace(plan, references=references)

    def carry_out(self, plan: Plan) -> Summary:
        summary = self.gather(plan, Summary, Store)
        _explain_empty_values(summary)
        return summary

    def gather(self, plan: Plan, pool_class: type[Pool], store_class: type[Store]) -> Pool:
        """Make the runs that are not stored yet, and return the outcomes of all."""
        self._check_options()
        store = None
        if self.out:
            store, plan = self._open_store(self.out, plan, store_class)
        summary = pool_class(plan)
        # Only flags are kept, because a plan can have a million jobs.
        is_stored = []
        work = 0.0
        for job in plan.jobs():
            is_stored.append(store is not None and store.has(job))
            if store and is_stored[-1]:
                summary.add(job, store.load(job))
            else:
                work += job.expected_evaluations
        _announce(plan, sum(is_stored))

        pending = (job for job, done in zip(plan.jobs(), is_stored, strict=True) if not done)
        progress = RunProgress(sum(is_stored), len(plan), work)
        results = self._results(plan, pending, progress)
        started_at = monotonic()
        evaluations_before = summary.evaluations
        try:
            with closing(results), progress:
                for job, outcome in results:
                    if store and isinstance(outcome, Outcome):
                        store.save(job, outcome)
                    summary.add(job, outcome)
                    progress.note_end(job)
                    if summary.is_hopeless:
                        break
        except (KeyboardInterrupt, Exception):
            if store:
                remark(f"The finished runs are in {self.out}; the same command resumes.")
            raise
        if summary.is_hopeless:
            raise typer.Exit(self.status_after(summary))
        evaluations = summary.evaluations - evaluations_before
        remark(f"{evaluations:,} evaluations in {monotonic() - started_at:.1f} s")
        put_earlier_files_back()
        return summary

    def _check_options(self) -> None:
        if self.jobs is not None:
            whole_number(self.jobs, "--jobs", 1, MAX_JOBS)
        if self.plot:
            check_figure_path(self.plot)
            if self.plot.parent != self.out:
                check_destination(self.plot, "--plot")

    def _open_store(
        self, directory: Path, plan: Plan, store_class: type[Store]
    ) -> tuple[Store, Plan]:
        """If the same command has just begun it elsewhere, what that one drew counts."""
        try:
            store = store_class(directory, plan)
        except InputError:
            if self.seed is not None:
                raise
            plan = replace(plan, seed=self.chosen_seed())
            store = store_class(directory, plan)
        return store, replace(plan, references=stored_references(directory))

    def _results(self, plan: Plan, jobs: Iterable[Job], progress: RunProgress) -> Results:
        # The workers that prepared the plan may hold a file or a licence that the jobs need.
        close_all()
        if self.scheduler:
            return run_on_cluster(jobs, self.scheduler, remark)
        warm_up_aloud(plan.cells)
        return run_locally(jobs, self.jobs or available_cores(), progress.note_evaluations)

    def report(self, summary: Summary, columns: list[str], extra: Row | None = None) -> None:
        with quiet_on_closed_pipe():
            write_summary(output(), summary, self.format, columns, extra)

    def draw(self, figure: Figure) -> None:
        if self.plot:
            save_figure(partial(draw_charts, figure), self.plot)
        if self.format == "table":
            with quiet_on_closed_pipe():
                print(f"\n{as_text(figure, shutil.get_terminal_size().columns)}", file=output())

    def status_after(self, summary: Progress) -> int:
        """Name the runs that have failed, if any have, and return the exit status."""
        if not summary.failures:
            return 0
        heading, *lines = failure_report(summary)
        remark(f"nsga-lab: {heading}")
        for line in lines:
            remark(line)
        return 2


def _first_reference(plan: Plan, problem: str) -> Point:
    """Take it from the problem's first run whose first population can be evaluated."""
    errors = []
    for job in islice(plan.jobs(), HOPELESS_SEEDS * len(plan.cells)):
        if job.spec.problem.name == problem:
            try:
                return open_runs([job.spec], evaluation_progress())[0].reference
            except InputError as error:
                errors.append(error)
    raise errors[0]


def _announce(plan: Plan, stored: int) -> None:
    text = f"{count_of(len(plan), 'run')}, seed {plan.seed}"
    remark(f"{text}; {stored:,} are stored already" if stored else text)
    with_few_offspring = [cell for cell in plan.cells if cell.offspring < cell.population]
    if unfair := [cell for cell in with_few_offspring if cell.algorithm.mating == "random"]:
        remark(mating_remark(unfair))


def _explain_empty_values(summary: Summary) -> None:
    if missed := summary.runs_without_extremes:
        text = f"{count_of(missed, 'run')} did not find both extremes within the budget"
        if any(cell.variant.rule == USER_RULE for cell in summary.cells):
            text += ", or lost one again"
        remark(f"{text}.")
    if without_front := summary.runs_without_front:
        remark(f"{count_of(without_front, 'run')} found no feasible point.")
    if missing := summary.missing_indicators:
        remark(f"These are empty where runs were stored without them: {', '.join(missing)}.")
