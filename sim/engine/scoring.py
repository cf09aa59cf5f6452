"""Getting scores from a problem in Python, call by call, so that it can be interrupted."""

import numpy as np

from sim.arrays import Floats, Numbers
from sim.problems.evaluator import Evaluator
from sim.spec import RunSpec
from sim.user_code.errors import CodeError, EvaluationError
from sim.user_code.loading import object_of
from sim.user_code.worker import Watch


class Scorer:
    def __init__(self, evaluator: Evaluator, watch: Watch | None) -> None:
        self._evaluator = evaluator.copy()
        # As the first population has left it.
        self._first_evaluator = evaluator
        self._watch = watch
        # The scores so far of the genomes from evaluation `_first` on.
        self._first = 0
        self._done: list[Floats] = []
        self.latest: Floats = np.zeros((0, 0))

    def take_over(self, other: "Scorer", scores: Floats) -> None:
        """Go on from a first population that has been evaluated for another run."""
        self._evaluator = other._first_evaluator.copy()
        self._first = 0
        self._done = [scores]

    def scores(self, first: int, genomes: Numbers) -> Floats:
        """Return each row's objectives and violation. After an interruption, go on where it was."""
        if first != self._first:
            self._first = first
            self._done = []
        known = sum(map(len, self._done))
        while known < len(genomes):
            rows = genomes[known:] if self._evaluator.batch else genomes[known : known + 1]
            try:
                self._done.append(self._evaluator.scores(rows))
            except CodeError as error:
                raise EvaluationError(str(error), rows, self._evaluator.scores) from None
            known += len(rows)
            if self._watch:
                self._watch(first + known)
        self.latest = self._done[0] if len(self._done) == 1 else np.concatenate(self._done)
        self._done = []
        if first == 0:
            self._first_evaluator = self._evaluator.copy()
        return self.latest


def scorer_for(spec: RunSpec, watch: Watch | None) -> Scorer | None:
    """Return None for a problem that the kernel evaluates by itself."""
    evaluator = object_of(spec.problem_code) if spec.problem_code else spec.problem.evaluator
    return Scorer(evaluator, watch) if evaluator else None
