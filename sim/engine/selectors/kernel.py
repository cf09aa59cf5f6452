"""The selector for a built-in variant on a user's problem: the kernel selects."""

import numpy as np

from sim.arrays import Integers, Numbers
from sim.engine.base import NO_LOG
from sim.engine.compiled import CompiledEngine
from sim.engine.memory import main_loop
from sim.engine.scoring import Scorer
from sim.engine.selectors.base import NO_GENOMES, LocalSelector, Selection
from sim.kernel.state import NOT_YET
from sim.spec import RunSpec
from sim.user_code.worker import Watch


class KernelSelector(LocalSelector):
    _scores_from: Scorer

    def __init__(self, spec: RunSpec, watch: Watch | None, sibling: LocalSelector | None) -> None:
        super().__init__(spec, watch)
        scorer = self._scorer(sibling)
        assert scorer
        self._scores_from = scorer
        self._memory = CompiledEngine(spec, scorer).memory
        self._loop = main_loop(spec.selector)
        self._time = 0
        self._crosses_bits = spec.algorithm.crosses_bits
        # Views of the kernel's memory, made once because a selection may take microseconds.
        state = self._memory.state
        self._children = state.slots[-spec.offspring :]
        self._removals = state.removals[: spec.offspring]
        self._picks = state.picks
        self._genomes = self._memory.rows
        self._births = state.births
        self._extremes_at = state.clock["extremes_at"]

        self.evaluations = spec.population
        self.first = self._latest(self._genomes[: spec.population].copy(), np.zeros(0, np.int64))

    def select(self) -> Selection:
        children = self._children.copy()
        self._memory.advance(self._loop, self._time + len(children), False, NO_LOG)
        self._time += len(children)
        return self._latest(self._genomes.take(children, 0), self._births.take(self._removals))

    def _latest(self, genomes: Numbers, removed: Integers) -> Selection:
        scores = self._scores_from.latest
        return Selection(
            objectives=scores[:, :-1],
            violations=scores[:, -1],
            genomes=genomes,
            removed=removed,
            are_gaps_counted=self._extremes_at.item() != NOT_YET,
            picks=self._births.take(self._picks),
            unmutated=self._memory.unmutated() if self._crosses_bits else NO_GENOMES,
        )
