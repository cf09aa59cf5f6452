"""A rate limit that allows short bursts."""

from collections.abc import Callable
from threading import Lock
from time import monotonic


class Budget:
    """Watches a growing total, such as bytes sent or CPU seconds used."""

    def __init__(self, total: Callable[[], float], rate: float, burst: float) -> None:
        self._total, self._rate, self._burst = total, rate, burst
        self._allowed = total() + burst
        self._checked_at = monotonic()
        self._lock = Lock()

    def delay(self) -> float:
        """Seconds until the total is back within the rate; 0 if it is."""
        with self._lock:
            now, total = monotonic(), self._total()
            earned = self._rate * (now - self._checked_at)
            self._allowed, self._checked_at = min(self._allowed + earned, total + self._burst), now
            return max(total - self._allowed, 0.0) / self._rate
