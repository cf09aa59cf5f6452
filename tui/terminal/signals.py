"""Ending a command on a signal as on Ctrl+C, and never while it is saving."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic

ENDING_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]
# A signal so soon after another is the same wish, and must not disturb the way out.
REPEAT_SECONDS = 1.0


@dataclass
class _Signals:
    first: int | None = None
    raised_at: float = -REPEAT_SECONDS
    # The number of blocks, one within another, that hold them back.
    holders: int = 0


_signals = _Signals()


def interrupt_on_signals() -> None:
    """From now on each of them raises KeyboardInterrupt, unless it is ignored, as under nohup."""
    for number in ENDING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)


def status_after_signal() -> int | None:
    return None if _signals.first is None else 128 + _signals.first


@contextmanager
def signals_held_back() -> Iterator[None]:
    """Let the block finish. A signal meanwhile only sets the exit status."""
    _signals.holders += 1
    try:
        yield
    finally:
        _signals.holders -= 1


def hold_signals_back_for_good() -> None:
    """Let the process end undisturbed."""
    _signals.holders += 1


def _interrupt(number: int, _: object) -> None:
    _signals.first = _signals.first or number
    if not _signals.holders and monotonic() > _signals.raised_at + REPEAT_SECONDS:
        _signals.raised_at = monotonic()
        raise KeyboardInterrupt
