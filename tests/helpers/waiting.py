"""Waiting for what another thread or process does."""

import os
import time
from contextlib import suppress

import psutil

# A wait fails once nothing has happened for the first time, and after the second in any case.
IDLE_SECONDS = 8
BUSY_SECONDS = float(os.environ.get("WAIT_SECONDS", 60))
# An app that only waits for keys uses less than this share of a core.
BUSY_SHARE = 0.05


def _cpu_seconds():
    """Return those of our other threads, and of all processes that we have started."""
    seconds = time.process_time() - time.thread_time()
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            seconds += sum(child.cpu_times()[:2])
    return seconds


class Deadline:
    """With `seconds`, it is a fixed one, for a wait in which nothing is meant to happen."""

    def __init__(self, seconds=None):
        now = time.monotonic()
        self._last_moment = now + (seconds or BUSY_SECONDS)
        self._idle_seconds = seconds or IDLE_SECONDS
        self._active_at = self._looked_at = now
        self._cpu_seconds = None
        self._screen = ""

    def check(self, wanted, screen=""):
        """Fail, and show the screen, if it has passed."""
        now = time.monotonic()
        if screen != self._screen:
            self._screen = screen
            self._active_at = now
        if now > self._looked_at + 1:
            used = _cpu_seconds()
            if self._cpu_seconds is None or abs(used - self._cpu_seconds) > BUSY_SHARE:
                self._active_at = now
            self._cpu_seconds = used
            self._looked_at = now
        if callable(wanted):
            wanted = getattr(wanted, "__qualname__", wanted)
        has_passed = now > min(self._last_moment, self._active_at + self._idle_seconds)
        assert not has_passed, f"waited in vain for {wanted!r}:\n{screen}"


def wait_until(condition, seconds=None):
    deadline = Deadline(seconds)
    while not condition():
        deadline.check(condition)
        time.sleep(0.01)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False
