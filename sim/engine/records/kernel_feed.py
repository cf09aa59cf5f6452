"""The feed of a built-in variant on a problem in Python: the kernel selects."""

from typing import Any

import numpy as np

from sim.arrays import Integers, Numbers
from sim.engine.calls import Calls
from sim.engine.compiled import NO_LOG, CompiledEngine, main_loop
from sim.engine.records.feed import NO_SCORES, Feed, Selections
from sim.kernel.state import NOT_YET
from sim.settings import Settings
from sim.user_code.worker import Watch


def calls_of(feed: Feed, settings: Settings, twin: Feed | None) -> Calls:
    """A twin has the same first population, whose scores are taken over."""
    landscape: Any = settings.landscape
    calls = Calls(landscape.code.here() if landscape.code else landscape, feed.note)
    if twin:
        calls.take_over(np.c_[twin.first.objectives[0], twin.first.violations[0]])
    return calls


class KernelFeed(Feed):
    def __init__(self, settings: Settings, watch: Watch | None, twin: Feed | None) -> None:
        super().__init__(watch)
        self._calls = calls_of(self, settings, twin)
        self._path = CompiledEngine(settings, self._calls).path
        self._loop = main_loop(settings.loop)
        state = self._path.state
        offspring = settings.offspring
        # Views of the kernel's memory, made once because a selection may take microseconds.
        self._children = state.slots[-offspring:]
        self._removals = state.removals[:offspring]
        self._rows = self._path.rows
        self._births = state.births
        self._time = 0
        self._extremes_at = state.clock["extremes_at"]
        rows = self._rows[: settings.population]
        self.evaluations = settings.population
        self.first = Selections.of([self._fields(rows, np.zeros(0, np.int64))])

    def select(self) -> tuple[Any, ...]:
        children = self._children.copy()
        self._path.advance(self._loop, self._time + len(children), False, NO_LOG)
        self._time += len(children)
        return self._fields(self._rows.take(children, 0), self._births.take(self._removals))

    def _fields(self, rows: Numbers, removed: Integers) -> tuple[Any, ...]:
        scores = self._calls.latest
        counts = self._extremes_at.item() != NOT_YET
        return scores[:, :-1], scores[:, -1], rows, removed, counts, 0, NO_SCORES
