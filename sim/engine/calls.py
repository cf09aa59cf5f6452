"""Getting scores from a problem in Python, call by call, so that it can be interrupted."""

import numpy as np

from sim.arrays import Floats, Numbers
from sim.problems.own import Problem
from sim.user_code import CodeError, EvaluationError
from sim.user_code.worker import Watch


class Calls:
    def __init__(self, problem: Problem, watch: Watch | None) -> None:
        self._problem = problem
        self.watch = watch
        # The scores so far of the genomes from evaluation `_first` on.
        self._first = 0
        self._done = list[Floats]()
        self.latest: Floats = np.zeros((0, 0))

    def take_over(self, scores: Floats) -> None:
        """Those of a first population that has been evaluated for another run."""
        self._first = 0
        self._done = [scores]

    def scores(self, first: int, genomes: Numbers) -> Floats:
        """Each row's objectives and violation. After an interruption, it goes on where it was."""
        if first != self._first:
            self._first = first
            self._done = []
        known = sum(map(len, self._done))
        while known < len(genomes):
            rows = genomes[known:] if self._problem.batch else genomes[known : known + 1]
            try:
                self._done.append(self._problem.scores(rows))
            except CodeError as error:
                raise EvaluationError(str(error), rows, self._problem.scores) from None
            known += len(self._done[-1])
            if self.watch:
                self.watch(first + known)
        done = self._done
        self._done = []
        self.latest = done[0] if len(done) == 1 else np.concatenate(done)
        return self.latest
