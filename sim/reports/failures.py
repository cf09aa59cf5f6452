"""Naming the runs of an experiment that the user's code has ended."""

from sim.experiments.plans import Job
from sim.experiments.progress import Progress
from sim.reports.names import lane_titles
from sim.reports.options import option_words
from sim.reports.wording import plain
from sim.spec import RunSpec
from sim.user_code.descriptions import CodeKind

MAX_FAILURES_NAMED = 200


def failure_lines(summary: Progress) -> list[str]:
    """Return a line for each failed run, in the order of the plan."""
    titles: dict[RunSpec, str] = {}
    for cells in summary.cells_by_problem():
        titles.update(zip(cells, lane_titles(cells), strict=True))
    has_one_problem = len(summary.cells_by_problem()) == 1
    lines = []
    for job in _failed_jobs(summary):
        problem = "" if has_one_problem else f" on {summary.plan.title_of(job.spec.problem)}"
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
    has_object = any(code.kind is CodeKind.OBJECT for code in job.spec.codes)
    if generation is not None and not has_object:
        options = " ".join(option_words((job.spec,)))
        command = f"nsga-lab run {options} --seed {job.spec.seed} --generations {generation}"
        lines.append(f"This repeats the first of them: {plain(command)}")
    return lines
