"""A rate limit that allows short bursts."""

import math
from collections.abc import Callable
from threading import Lock
from time import monotonic


class Budget:
    """Watches a growing total, such as bytes sent or CPU seconds used."""

    def __init__(
        self, total: Callable[[], float], rate: float, burst: float, longest_delay: float = math.inf
    ) -> None:
        """Debt beyond the longest delay is forgiven."""
        self._total = total
        self.rate = rate
        self.burst = burst
        self._longest_delay = longest_delay
        self._allowed = total() + burst
        self._checked_at = monotonic()
        self._lock = Lock()

    def delay(self) -> float:
        """Seconds until the total is back within the rate; 0 if it is."""
        with self._lock:
            now = monotonic()
            total = self._total()
            allowed = self._allowed + self.rate * (now - self._checked_at)
            allowed = max(allowed, total - self.rate * self._longest_delay)
            self._allowed = min(allowed, total + self.burst)
            self._checked_at = now
            return max(total - self._allowed, 0.0) / self.rate
