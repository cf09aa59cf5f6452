"""Progress on standard error: a bar on a terminal, and a line now and then elsewhere."""

import sys
from collections.abc import Callable
from datetime import timedelta
from threading import Lock
from time import monotonic
from typing import TYPE_CHECKING, Self

from tui.cli.output import remark

if TYPE_CHECKING:
    from sim.experiments.plans import Job

SECONDS_BETWEEN_LINES = 5
# A run that goes on for longer has its own progress shown.
LONG_RUN_SECONDS = 2


class RunProgress:
    """The runs of an experiment. `work` is the sum of the expected evaluations of those to come."""

    def __init__(self, done: int, runs: int, work: float) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn

        self._done = done
        self._runs = runs
        self._work = work
        self._worked = 0.0
        self._started_at = monotonic()
        self._printed_at = self._started_at
        # When each job that is running was first heard of, the oldest first.
        self._running: dict[Job, float] = {}
        self._lock = Lock()
        console = Console(stderr=True)
        self._has_bar = sys.stderr.isatty() and not console.is_dumb_terminal
        self._bar = Progress(
            BarColumn(),
            TextColumn("{task.description}"),
            console=console,
            transient=True,
            refresh_per_second=4,
        )
        self._task = self._bar.add_task(self._count, total=work)

    def __enter__(self) -> Self:
        self._started_at = monotonic()
        if self._has_bar:
            self._bar.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._has_bar:
            self._bar.stop()

    def note_evaluations(self, job: "Job", evaluations: int) -> None:
        """Any thread may call this."""
        with self._lock:
            seconds = monotonic() - self._running.setdefault(job, monotonic())
            if seconds > LONG_RUN_SECONDS and job is next(iter(self._running)):
                limit = f" of at most {job.max_evaluations:,}" if job.max_evaluations else ""
                self._show(f"{self._count}; one has made {evaluations:,}{limit} evaluations")

    def note_end(self, job: "Job") -> None:
        with self._lock:
            self._running.pop(job, None)
            self._done += 1
            self._worked += job.expected_evaluations
            pace = (monotonic() - self._started_at) / self._worked
            left = timedelta(seconds=round(max(self._work - self._worked, 0) * pace))
            self._show(f"{self._count}, about {left} left")

    @property
    def _count(self) -> str:
        return f"{self._done:,} of {self._runs:,} runs"

    def _show(self, text: str) -> None:
        self._bar.update(self._task, completed=self._worked, description=text)
        if not self._has_bar and monotonic() > self._printed_at + SECONDS_BETWEEN_LINES:
            self._printed_at = monotonic()
            remark(text)


def evaluation_progress() -> Callable[[int], None]:
    """Return a function to call while a user's function works. Now and then it says so."""
    printed_at = monotonic()

    def note(evaluations: int) -> None:
        nonlocal printed_at
        if monotonic() > printed_at + SECONDS_BETWEEN_LINES:
            printed_at = monotonic()
            remark(f"still evaluating; points of this run so far: {evaluations:,}")

    return note
