"""Remarks and progress on standard error."""

import os
import shutil
import sys
from contextlib import suppress
from datetime import timedelta
from threading import RLock
from time import monotonic
from typing import TYPE_CHECKING

from sim.reports.wording import plain

if TYPE_CHECKING:
    from sim.experiments.plans import Job

SECONDS_BETWEEN_LINES = 5
SECONDS_BETWEEN_BARS = 0.25
BAR_WIDTH = 20
# A run that goes on for longer has its own progress shown.
LONG_RUN_SECONDS = 2


class Reporter:
    """Progress is a bar on a terminal and in a notebook, and a line now and then elsewhere.

    Any thread may call it.
    """

    def __init__(self, is_quiet: bool = False) -> None:
        self._is_quiet = is_quiet
        self._has_bar = _can_redraw_a_line()
        self._shown_at = monotonic()
        self._bar_width = 0
        self._lock = RLock()

    def _write(self, text: str) -> None:
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)

    def warn(self, text: str) -> None:
        """Say it even if all else is kept quiet."""
        with self._lock:
            self.clear()
            self._write(f"{plain(text)}\n")

    def say(self, text: str) -> None:
        if not self._is_quiet:
            self.warn(text)

    def show(self, text: str, share: float | None = None) -> None:
        with self._lock:
            period = SECONDS_BETWEEN_BARS if self._has_bar else SECONDS_BETWEEN_LINES
            if self._is_quiet or monotonic() < self._shown_at + period:
                return
            self._shown_at = monotonic()
            if not self._has_bar:
                self.say(text)
                return
            width = shutil.get_terminal_size((100, 24)).columns - 1
            if share is not None and len(text) + BAR_WIDTH + 3 <= width:
                text = f"[{'#' * round(BAR_WIDTH * min(share, 1)):.<{BAR_WIDTH}}] {text}"
            self._write(f"\r{text[:width]:<{self._bar_width}}")
            self._bar_width = len(text[:width])

    def clear(self) -> None:
        with self._lock:
            if self._bar_width:
                self._write(f"\r{' ' * self._bar_width}\r")
                self._bar_width = 0

    def watch(self, evaluations: int) -> None:
        """Call this while a user's function works on a single run."""
        if monotonic() > self._shown_at + SECONDS_BETWEEN_LINES:
            self._shown_at = monotonic()
            if evaluations:
                self.say(f"still evaluating; points of this run so far: {evaluations:,}")
            else:
                # The wait may be for our own compiler, and not for the user's function.
                self.say("still working")


def _can_redraw_a_line() -> bool:
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    return bool(sys.stderr and sys.stderr.isatty()) and os.environ.get("TERM") != "dumb"


class RunProgress:
    """The runs of an experiment. `work` is the sum of the expected evaluations of those to come."""

    def __init__(self, reporter: Reporter, done: int, runs: int, work: float) -> None:
        self._reporter = reporter
        self._done = done
        self._runs = runs
        self._work = work
        self._worked = 0.0
        self._started_at = monotonic()
        # When each job that is running was first heard of, the oldest first.
        self._running: dict[Job, float] = {}
        self._lock = RLock()

    def note_evaluations(self, job: "Job", evaluations: int) -> None:
        with self._lock:
            seconds = monotonic() - self._running.setdefault(job, monotonic())
            if seconds > LONG_RUN_SECONDS and job is next(iter(self._running)):
                limit = f" of at most {job.max_evaluations:,}" if job.max_evaluations else ""
                self._show(f"; one has made {evaluations:,}{limit} evaluations")

    def note_end(self, job: "Job") -> None:
        with self._lock:
            self._running.pop(job, None)
            self._done += 1
            self._worked += job.expected_evaluations
            pace = (monotonic() - self._started_at) / self._worked
            left = timedelta(seconds=round(max(self._work - self._worked, 0) * pace))
            self._show(f", about {left} left")

    def _show(self, addition: str) -> None:
        text = f"{self._done:,} of {self._runs:,} runs{addition}"
        self._reporter.show(text, self._worked / self._work)
