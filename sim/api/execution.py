"""Carrying out a plan: resuming, storing, and saying how it goes."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from time import monotonic

from sim.api.reporter import Reporter, RunProgress
from sim.api.result import Result, report_on
from sim.assessment.window import Window
from sim.checks import whole_number
from sim.cores import available_cores
from sim.engine.run import open_runs
from sim.engine.script_length import last_generation_of
from sim.engine.warming import warm_up_aloud
from sim.errors import InputError
from sim.experiments.cluster import run_on_cluster
from sim.experiments.execution import Results, run_locally
from sim.experiments.gathering import Gathering
from sim.experiments.plans import Job, Plan
from sim.experiments.progress import HOPELESS_SEEDS
from sim.experiments.runtime import RuntimePlan
from sim.experiments.store import Store, stored_references, stored_seed, stored_windows
from sim.fronts.base import Point
from sim.limits import MAX_GENERATIONS
from sim.reports.failures import failure_report
from sim.reports.runtime_report import budget_text
from sim.reports.wording import count_of, mating_remark
from sim.resolving import FoundProblem, resolve
from sim.setting_table import draw_seed
from sim.spec import RunSpec
from sim.user_code.loading import release_shared_workers
from sim.user_code.sharing import protect_folder
from sim.variants import SCRIPT

MAX_JOBS = 1024


class AllRunsFailed(InputError):
    """Its message has a line for each of them."""


@dataclass(kw_only=True)
class Execution:
    seed: int | None = None
    jobs: int | None = None
    scheduler: str | None = None
    out: Path | None = None
    reporter: Reporter = field(default_factory=Reporter)
    # A million runs take a gigabyte.
    keeps_runs: bool = True

    def __post_init__(self) -> None:
        if self.jobs is not None:
            whole_number(self.jobs, "--jobs", 1, MAX_JOBS)
        if self.out:
            protect_folder(self.out)

    def chosen_seed(self) -> int:
        seed = stored_seed(self.out) if self.seed is None and self.out else self.seed
        return draw_seed() if seed is None else seed

    def default_windows(self, cells: Iterable[RunSpec]) -> tuple[Window, ...]:
        """Take the latest of the problems' own, so that their order does not matter."""
        cells = list({cell.problem: cell for cell in cells}.values())
        stored = stored_windows(self.out) if self.out else ()
        if stored and any(cell.ends_by_itself for cell in cells):
            return stored
        windows = [self._default_window(cell) for cell in cells]
        # Version 0.4 took that of the first problem.
        if stored and stored == (windows[0],):
            return stored
        return (max(windows, key=lambda window: window.last),)

    def _default_window(self, cell: RunSpec) -> Window:
        script = cell.algorithm.script
        if not (script and script.has_termination):
            return cell.assessment.default_window(cell.problem)
        self.reporter.say(
            "Your script runs once first, to see how long it goes on; --windows skips that."
        )
        problem = FoundProblem(cell.definition, cell.problem_code)
        seed = self.seed if script.seed is None else script.seed
        own = resolve({"problem": problem, "variant": SCRIPT, "seed": seed})
        (run,) = open_runs([own], self.reporter.watch)
        for _ in run.engine.look_for_script_end(MAX_GENERATIONS):
            pass
        return cell.assessment.default_window(cell.problem, last_generation_of(run))

    def with_references(self, plan: Plan) -> Plan:
        """Find a reference point for each problem that has none of its own."""
        references = stored_references(self.out) if self.out else {}
        for problem in dict.fromkeys(cell.problem for cell in plan.cells):
            if not problem.reference and problem.name not in references:
                references[problem.name] = self._first_reference(plan, problem.name)
        return replace(plan, references=references)

    def _first_reference(self, plan: Plan, problem: str) -> Point:
        """Take it from the problem's first run whose first population can be evaluated."""
        errors = []
        for job in islice(plan.jobs(), HOPELESS_SEEDS * len(plan.cells)):
            if job.spec.problem.name == problem:
                try:
                    return open_runs([job.spec], self.reporter.watch)[0].reference
                except InputError as error:
                    errors.append(error)
        raise errors[0]

    def carry_out(self, plan: Plan) -> Result:
        """Make the runs that are not stored yet, and return the result of all."""
        self._check_where_it_runs(plan)
        store = None
        if self.out:
            store, plan = self._open_store(self.out, plan)
        gathering = Gathering(plan, store, self.keeps_runs)
        progress = gathering.progress
        self._announce(plan, progress.finished)
        started_at = monotonic()
        evaluations_before = progress.evaluations
        try:
            self._make_runs(gathering)
        except (KeyboardInterrupt, Exception):
            if store:
                self.reporter.warn(
                    f"The finished runs are in {self.out}; the same command resumes."
                )
            raise
        if progress.is_hopeless:
            raise AllRunsFailed("\n".join(failure_report(progress)))
        evaluations = progress.evaluations - evaluations_before
        self.reporter.say(f"{evaluations:,} evaluations in {monotonic() - started_at:.1f} s")
        report = report_on(progress)
        for text in report.remarks():
            self.reporter.say(text)
        return Result(report, gathering.runs())

    def _check_where_it_runs(self, plan: Plan) -> None:
        for code in dict.fromkeys(code for cell in plan.cells for code in cell.codes):
            if code.is_local and self.scheduler:
                raise InputError(f"{code.name} cannot be pickled, so it cannot go to a cluster")
            if code.is_local:
                self.reporter.say(f"{code.name} cannot be pickled, so it runs in this process.")

    def _open_store(self, directory: Path, plan: Plan) -> tuple[Store, Plan]:
        """If the same command has just begun it elsewhere, what that one drew counts."""
        try:
            store = Store(directory, plan)
        except InputError:
            if self.seed is not None:
                raise
            plan = replace(plan, seed=self.chosen_seed())
            store = Store(directory, plan)
        return store, replace(plan, references=stored_references(directory))

    def _announce(self, plan: Plan, stored: int) -> None:
        text = f"{count_of(len(plan), 'run')}, seed {plan.seed}"
        self.reporter.say(f"{text}; {stored:,} are stored already" if stored else text)
        if isinstance(plan, RuntimePlan):
            self.reporter.say(budget_text(plan))
        baselines = [cell for cell in plan.cells if cell.variant.is_baseline]
        if any(cell.algorithm.mutation == "one-bit" for cell in baselines):
            self.reporter.say(
                "With one-bit mutation, gsemo is what papers call the SEMO. "
                "For their GSEMO, add --mutation bit-wise."
            )
        with_few_offspring = [cell for cell in plan.cells if cell.offspring < cell.population]
        if unfair := [cell for cell in with_few_offspring if cell.algorithm.mating == "random"]:
            self.reporter.say(mating_remark(unfair))

    def _make_runs(self, gathering: Gathering) -> None:
        plan = gathering.progress.plan
        # The workers that prepared the plan may hold a file or a licence that the jobs need.
        release_shared_workers()
        if not self.scheduler:
            warm_up_aloud(plan.cells)
        shown = RunProgress(self.reporter, gathering.progress.finished, len(plan), gathering.work)
        try:
            with closing(self._results(plan, gathering.pending(), shown)) as results:
                for job, outcome in results:
                    gathering.add(job, outcome)
                    shown.note_end(job)
                    if gathering.progress.is_hopeless:
                        return
        finally:
            self.reporter.clear()

    def _results(self, plan: Plan, jobs: Iterable[Job], shown: RunProgress) -> Results:
        if self.scheduler:
            return run_on_cluster(jobs, self.scheduler, self.reporter.warn)
        # A function in this process is seldom written for two threads, and could not use them.
        is_local = any(code.is_local for cell in plan.cells for code in cell.codes)
        workers = 1 if is_local else self.jobs or available_cores()
        return run_locally(jobs, workers, shown.note_evaluations)
