"""The stretch of history that the sparklines show."""

import numpy as np

from sim.engine.history import HIGH, LOW, History
from tui.playback.frames import NO_DATA, Series


class Timeline:
    """Scrolls with the newest generation, and stands still while the user scrubs within it."""

    def __init__(self) -> None:
        self.columns = 30
        self.stride = 1
        self._last_generation = 0

    def series(self, history: History, generation: int) -> list[Series]:
        """One series for each lane."""
        columns, stride = self.columns, self.stride
        if generation // stride <= self._last_generation // stride - columns:
            self._last_generation = generation + columns // 2 * stride
        self._last_generation = min(max(self._last_generation, generation), history.last)
        first = max(self._last_generation // stride + 1 - columns, 0) * stride

        known_from = max(first, history.first)
        rows = history.read(known_from, min(first + columns * stride - 1, history.last))
        known = slice(known_from - first, known_from - first + len(rows))
        starts = first + stride * np.arange(columns)
        found = []
        for lane in rows.swapaxes(0, 1):
            lows = np.full((columns, stride), np.iinfo(np.int32).max, np.int32)
            highs = np.full((columns, stride), NO_DATA, np.int32)
            lows.reshape(-1)[known], highs.reshape(-1)[known] = lane[:, LOW], lane[:, HIGH]
            peaks, cursor = highs.max(axis=1), (generation - first) // stride
            troughs = np.minimum(lows.min(axis=1), peaks)
            found.append(
                Series(first, stride, cursor, troughs, peaks, starts + highs.argmax(axis=1))
            )
        return found
