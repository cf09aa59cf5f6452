"""A rate limit that allows short bursts."""

import math
from collections.abc import Callable
from threading import Lock
from time import monotonic


class Budget:
    """A limit on how fast a total grows, such as bytes sent or CPU seconds used.

    Debt beyond the longest delay is forgiven.
    """

    def __init__(
        self, total: Callable[[], float], rate: float, burst: float, longest_delay: float = math.inf
    ) -> None:
        self._total = total
        self.rate = rate
        self.burst = burst
        self._longest_delay = longest_delay
        self._allowed = total() + burst
        self._checked_at = monotonic()
        self._lock = Lock()

    def delay(self) -> float:
        """Return the seconds until the total is back within the rate, or 0 if it is."""
        with self._lock:
            now = monotonic()
            total = self._total()
            earned = self.rate * (now - self._checked_at)
            max_debt = self.rate * self._longest_delay
            allowed = max(self._allowed + earned, total - max_debt)
            self._allowed = min(allowed, total + self.burst)
            self._checked_at = now
            debt = max(total - self._allowed, 0.0)
            return debt / self.rate
