"""Calling a user's function, which may raise, change its argument or return anything."""

import copy
from threading import Lock
from typing import Any, Self
from weakref import WeakKeyDictionary

import numpy as np

from sim.arrays import Floats, Numbers
from sim.problems.evaluator import Evaluator, Function
from sim.user_code.errors import CodeError, blame, place_of
from sim.user_code.problem_copies import ProblemCopies

# pymoo's own tolerance for an equality constraint.
EQUALITY_TOLERANCE = 1e-4

# Users' functions are seldom written for two threads at once, so each problem has a lock.
_locks: WeakKeyDictionary[object, Lock] = WeakKeyDictionary()


class FunctionEvaluator(Evaluator):
    """For the functions of a `sim.Problem`, which is their `owner`."""

    def __init__(
        self,
        objectives: Function,
        constraints: Function | None,
        *,
        objective_count: int,
        batch: bool,
        owner: object,
    ) -> None:
        super().__init__(objectives, constraints)
        self.batch = batch
        self._objective_count = objective_count
        self._lock = _locks.setdefault(owner, Lock())

    def _values(self, genomes: Numbers) -> tuple[Floats, Floats]:
        with self._lock:
            objectives = self._call(self._objectives, genomes, self._objective_count)
            if self._constraints is None:
                return objectives, np.zeros((len(genomes), 0))
            return objectives, self._call(self._constraints, genomes, None)

    def _call(self, function: Function, genomes: Numbers, columns: int | None) -> Floats:
        """Return a row for each genome, with so many columns, or with any number for None."""
        try:
            result = function(genomes.copy() if self.batch else genomes[0].copy())
        except (Exception, SystemExit) as error:
            raise blame(error, place_of(function)) from None
        returned = _as_array(result, function)
        rows = len(genomes)
        if not self.batch:
            table = returned[None]
        elif isinstance(result, tuple):
            # Batch functions often end in `return f1, f2`.
            table = returned[:, :, 0].T if returned.shape[1:] == (rows, 1) else returned.T
        else:
            table = returned
        if table.shape == (rows,) and columns is None:
            table = table[:, None]
        has_rows = table.ndim == 2 and len(table) == rows
        if has_rows and columns in (None, table.shape[1]):
            return table.astype(np.float64)

        if has_rows:
            fault = (
                f"gave {table.shape[1]} values for each point, but there are {columns} objectives; "
                "names= says how many"
            )
        elif self.batch:
            fault = (
                f"returned shape {returned.shape} for {rows} points, "
                f"not ({rows}, {columns or 'm'}); "
                "if it takes one point at a time, pass batch=False"
            )
        else:
            fault = f"returned shape {returned.shape} for one point, not ({columns or 'm'},)"
        raise CodeError(f"{place_of(function)}: the function {fault}")


def _as_array(result: object, function: Function) -> Numbers:
    try:
        array = np.asarray(result)
    except (ValueError, TypeError):
        array = np.asarray(None)
    if array.dtype.kind not in "biuf":
        what = "None" if result is None else f"a {type(result).__name__} that is no table of reals"
        raise CodeError(f"{place_of(function)}: the function returned {what}")
    return array


class PymooEvaluator(Evaluator):
    """Without `copies`, the problem is used as it is: its owner may want to look at it later."""

    def __init__(self, problem: Any, copies: ProblemCopies | None) -> None:
        super().__init__(problem.evaluate)
        self.batch = not problem.elementwise
        self._problem = problem
        self._copies = copies
        self._state = copies.original if copies else None
        self._lock = _locks.setdefault(problem, Lock())

    def copy(self) -> Self:
        evaluator = copy.copy(self)
        if self._copies:
            with self._lock:
                evaluator._state = self._copies.copy_of(self._state)
        return evaluator

    def _values(self, genomes: Numbers) -> tuple[Floats, Floats]:
        try:
            with self._lock:
                if self._copies and self._state:
                    self._copies.use(self._state)
                values = self._problem.evaluate(genomes.copy(), return_values_of=["F", "G", "H"])
            objectives, inequalities, equalities = (np.asarray(part, np.float64) for part in values)
        except (Exception, SystemExit) as error:
            raise blame(error, place_of(self._problem._evaluate)) from None
        return objectives, np.hstack([inequalities, np.abs(equalities) - EQUALITY_TOLERANCE])
