"""A problem's function in Python, as an engine calls it."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np

from sim.arrays import Floats, Numbers
from sim.kernel.state import LARGEST_OBJECTIVE

# From k rows of variables, which are floats or booleans, to k rows of values.
Function = Callable[[Any], Any]


class Evaluator:
    """It trusts its functions. `sim.user_code` has the evaluators that do not."""

    # Whether it takes many rows in one call.
    batch = True

    def __init__(self, objectives: Function, constraints: Function | None = None) -> None:
        self._objectives = objectives
        self._constraints = constraints

    def copy(self) -> Self:
        """Return one that goes on from the same state, if its functions' state can be copied."""
        return self

    def scores(self, genomes: Numbers) -> Floats:
        """Return each row's objectives and then its summed violation, infinite if it failed."""
        objectives, constraints = self._values(genomes)
        table = np.empty((len(genomes), objectives.shape[1] + 1))
        table[:, :-1] = objectives
        table[:, -1] = np.maximum(constraints, 0).sum(axis=1)
        # One look at all values is quicker for a lane that evaluates one point at a time.
        largest = np.abs(np.concatenate([objectives, constraints], axis=None)).max()
        if not largest <= LARGEST_OBJECTIVE:
            has_objectives = (np.abs(objectives) <= LARGEST_OBJECTIVE).all(axis=1)
            has_constraints = np.isfinite(constraints).all(axis=1)
            table[~(has_objectives & has_constraints), -1] = np.inf
        return table

    def _values(self, genomes: Numbers) -> tuple[Floats, Floats]:
        """Return the objectives and the constraints."""
        if self._constraints is None:
            return self._objectives(genomes), np.zeros((len(genomes), 0))
        return self._objectives(genomes), self._constraints(genomes)
