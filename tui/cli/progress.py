"""Progress on standard error: a bar on a terminal, and a line now and then elsewhere."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from time import monotonic

from tui.cli.output import remark

SECONDS_BETWEEN_LINES = 5


@contextmanager
def run_progress(done: int, runs: int, work: float) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the share of `work` of each run that ends."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    console = Console(stderr=True)
    started = monotonic()
    printed_at = started
    worked = 0.0
    has_bar = sys.stderr.isatty() and not console.is_dumb_terminal
    bar = Progress(
        BarColumn(),
        TextColumn("{task.description}"),
        console=console,
        transient=True,
        disable=not has_bar,
        refresh_per_second=4,
    )
    task = bar.add_task(f"{done:,} of {runs:,} runs", total=work)

    def advance(amount: float) -> None:
        nonlocal done, worked, printed_at
        done += 1
        worked += amount
        now = monotonic()
        work_left = max(work - worked, 0)
        seconds_left = work_left * (now - started) / worked
        left = timedelta(seconds=round(seconds_left))
        text = f"{done:,} of {runs:,} runs, about {left} left"
        bar.update(task, completed=worked, description=text)
        if not has_bar and now > printed_at + SECONDS_BETWEEN_LINES:
            printed_at = now
            remark(text)

    if not has_bar:
        yield advance
        return
    with bar:
        yield advance


def evaluation_progress() -> Callable[[int], None]:
    """Return a function to call while a user's function works. Now and then it says so."""
    printed_at = monotonic()

    def note(evaluations: int) -> None:
        nonlocal printed_at
        if monotonic() > printed_at + SECONDS_BETWEEN_LINES:
            printed_at = monotonic()
            remark(f"still evaluating; points of this run so far: {evaluations:,}")

    return note
