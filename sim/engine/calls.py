"""Getting scores from a problem in Python, and remembering them for replays."""

from collections.abc import Callable
from tempfile import SpooledTemporaryFile

import numpy as np

from sim.arrays import Floats, Numbers
from sim.problems.own import Problem

# Called after each call of the user's function with the evaluations done so far. It may raise to
# interrupt the run, which can then be advanced again.
Watch = Callable[[int], object]

ROW_BYTES = 24
BYTES_IN_MEMORY = 4_000_000
MOST_RECORDED = 40_000_000


class Calls:
    """The scores of one run's evaluations, by their number. Copies of the run share them.

    With a record, no evaluation is made twice, so that a replay is quick and, if the function is
    noisy, true. Without one, only the latest offspring's scores are kept.
    """

    def __init__(self, problem: Problem, watch: Watch | None, has_record: bool) -> None:
        self._problem, self.watch, self._has_record = problem, watch, has_record
        self._file = SpooledTemporaryFile(BYTES_IN_MEMORY)  # noqa: SIM115
        self._first = self.count = 0

    def __del__(self) -> None:
        self._file.close()

    def scores(self, first: int, genomes: Callable[[], Numbers], wanted: int, most: int) -> Floats:
        """Of `wanted` genomes from evaluation `first` on, and of later ones if they are known."""
        if not self._has_record and (first != self._first or self.count == first + wanted):
            self._first = self.count = first
        if self.count < first + wanted:
            rows = genomes()[self.count - first :]
            for part in [rows] if self._problem.batch else rows[:, None]:
                self.add(self._problem.scores(part))
                if self.watch:
                    self.watch(self.count)
        return self.read(first, min(self.count - first, most))

    def skip_to(self, first: int) -> None:
        """What is added next belongs to this evaluation. A hole in the file takes no space."""
        if first > self.count:
            self._file.rollover()
        self.count = first

    def add(self, scores: Floats) -> None:
        self._file.seek((self.count - self._first) * ROW_BYTES)
        self._file.write(scores.tobytes())
        self.count += len(scores)

    def read(self, first: int, count: int) -> Floats:
        self._file.seek((first - self._first) * ROW_BYTES)
        return np.frombuffer(self._file.read(count * ROW_BYTES)).reshape(-1, 3)
