"""The stretch of history that the sparklines show."""

import numpy as np

from sim.comparison.comparison import Comparison
from sim.comparison.history import HIGH, LOW
from sim.comparison.lane import Lane
from tui.playback.frames import Columns, Series


class Timeline:
    """Scrolls with the newest generation, and stands still while the user scrubs within it."""

    def __init__(self, width: int = 30) -> None:
        self.width = width
        self.stride = 1
        self._last_generation = 0

    def show(self, comparison: Comparison) -> tuple[Columns, list[Series]]:
        width = self.width
        stride = self.stride
        size = comparison.population
        generation = comparison.generation
        furthest = min(comparison.lanes[0].gap_history.last, comparison.furthest // size)
        if generation // stride <= self._last_generation // stride - width:
            self._last_generation = generation + width // 2 * stride
        self._last_generation = min(max(self._last_generation, generation), furthest)
        first = max(self._last_generation // stride + 1 - width, 0) * stride
        columns = Columns(first, stride, (generation - first) // stride)
        return columns, [self._series(lane, first, furthest, size) for lane in comparison.lanes]

    def _series(self, lane: Lane, first: int, furthest: int, size: int) -> Series:
        starts = first + self.stride * np.arange(self.width)
        ends = np.minimum(starts + self.stride - 1, furthest) * size
        # A lane with a larger N has columns in which it finishes no generation.
        lasts = lane.generation_at(ends)
        firsts = np.minimum(lane.generation_at((starts - 1) * size) + 1, lasts)
        firsts[starts == 0] = 0
        history = lane.tracked_history
        known = (starts <= furthest) & (firsts <= history.last) & (lasts >= history.first)
        lows = np.full(self.width, np.nan)
        highs = np.full(self.width, np.nan)
        if known.any():
            firsts = np.maximum(firsts[known], history.first)
            rows = history.read(firsts[0], min(lasts[known][-1], history.last))
            lows[known] = np.fmin.reduceat(rows[:, LOW], firsts - firsts[0])
            highs[known] = np.fmax.reduceat(rows[:, HIGH], firsts - firsts[0])
        counts_from = lane.extremes_time if lane.tracks_gaps else 0
        spreading = self.width if counts_from is None else int((ends < counts_from).sum())
        return Series(lows, highs, spreading)
