"""A user's own problem, and calling its function."""

from collections.abc import Callable, Sequence
from functools import cached_property
from threading import Lock
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import Floats, Numbers
from sim.checks import whole_number
from sim.kernel.state import EXTERNAL, LARGEST_OBJECTIVE
from sim.points import checked_directions
from sim.problems.landscape import Objective
from sim.problems.real import RealLandscape
from sim.user_code import CodeError
from sim.user_code.errors import blame, place_of

MAX_VARIABLES = 100_000
MOST_OBJECTIVES = 10
MOST_POPULATION_OF_MANY = 1000
FRONT_MARGIN = 0.1
LONGEST_NAME = 40
Function = Callable[[Any], Any]
# Users' functions are seldom written for two threads at once.
_locks: WeakKeyDictionary[object, Lock] = WeakKeyDictionary()


class Described(RealLandscape):
    """A user's problem without its function, which lives in another process."""

    kernel_code = EXTERNAL
    title = "your problem"
    is_users = True
    _front: Floats

    @property
    def most_population(self) -> int:  # type: ignore[override]
        return MOST_POPULATION_OF_MANY if self.has_many_objectives else super().most_population

    @cached_property
    def known_front(self) -> Floats:
        best = self._best(self._front)
        return best if len(best) > 1 else best[:0]

    def set_front(self, front: Floats | None) -> None:
        """Points of the true front, if any are known. They also give the reference point."""
        self._front = np.zeros((0, len(self.objectives))) if front is None else front
        has_front = len(self.known_front) > 0
        self.reference = (
            self.reference_beyond(self.known_front, FRONT_MARGIN) if has_front else None
        )


class Problem(Described):
    """Two to ten objectives, one for each of `names`, of bounded real variables or of `bits`.

    `evaluate` takes an array of k rows of variables, and returns k rows of objectives. With
    `batch=False` it takes one row and returns one. All are minimised, unless `maximise`
    is True, or a flag for each. `constraints` is called like `evaluate`, and returns values that
    must be at most 0. A point with a NaN or an infinity among its values has failed.

    `reference` is the hypervolume's point, and `front` holds points of the true front. `names`
    and `variable_names` label the objectives and the variables, on the screen and in files.

    >>> import sim
    >>> problem = Problem(lambda x: np.c_[x[:, 0], 1 - x[:, 0]], lower=[0], upper=[1])
    >>> sim.Run(sim.Settings(problem=problem, population=8)).objectives.shape
    (8, 2)
    """

    def __init__(
        self,
        evaluate: Function,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        *,
        bits: int | None = None,
        names: Sequence[str] = ("f1", "f2"),
        maximise: bool | Sequence[bool] = False,
        constraints: Function | None = None,
        batch: bool = True,
        reference: ArrayLike | None = None,
        front: ArrayLike | None = None,
        variable_names: Sequence[str] | None = None,
    ) -> None:
        if not callable(evaluate) or not (constraints is None or callable(constraints)):
            raise ValueError("evaluate and constraints must be functions")
        self._evaluate = evaluate
        self._constraints = constraints
        self.batch = bool(batch)
        if (bits is None) == (lower is None and upper is None):
            raise ValueError("a problem needs either lower and upper, or bits")
        if bits is None:
            self.bounds = _checked_bounds(lower, upper)
            self.usual_mating = "tournament"
        else:
            self.bits = whole_number(bits, "bits", 2, MAX_VARIABLES)
        self.variables = self.bits or self.bounds.shape[1]
        if variable_names is not None:
            self.variable_names = _checked_names(variable_names, "variable_names")
            if (
                len(set(self.variable_names)) != self.variables
                or len(variable_names) != self.variables
            ):
                raise ValueError(f"variable_names must be {self.variables:,} different texts")
        self.objectives = objectives_named(names, maximise)
        count = len(self.objectives)
        self.set_front(None if front is None else _numbers(front, "front", (-1, count)))
        if reference is not None:
            self.reference = tuple(_numbers(reference, "reference", (count,)).tolist())

    @property
    def _users_object(self) -> object:
        return self

    def description(self, title: str) -> Described:
        plain = Described()
        names = (
            "bits bounds variables variable_names objectives usual_mating reference _front remarks"
        )
        vars(plain).update({name: getattr(self, name) for name in names.split()}, title=title)
        return plain

    def scores(self, genomes: Numbers) -> Floats:
        """One call of the user's function: each row's objectives and its summed violation.

        A row that has failed has an infinite one.
        """
        with _locks.setdefault(self._users_object, Lock()):
            objectives, constraints = self._values(genomes)
        table = np.empty((len(genomes), len(self.objectives) + 1))
        table[:, :-1] = objectives
        table[:, -1] = np.maximum(constraints, 0).sum(axis=1)
        # One look at all is quicker for a lane that evaluates one point at a time.
        if (
            not np.abs(np.concatenate([objectives, constraints], axis=None)).max()
            <= LARGEST_OBJECTIVE
        ):
            is_usable = (np.abs(objectives) <= LARGEST_OBJECTIVE).all(axis=1)
            table[~(is_usable & np.isfinite(constraints).all(axis=1)), -1] = np.inf
        return table

    def _values(self, genomes: Numbers) -> tuple[Floats, Floats]:
        objectives = self._table(self._evaluate, genomes, columns=len(self.objectives))
        if self._constraints is None:
            return objectives, np.zeros((len(genomes), 0))
        return objectives, self._table(self._constraints, genomes)

    def _table(self, function: Function, genomes: Numbers, columns: int | None = None) -> Floats:
        try:
            # A copy, so that the function may do with it as it likes.
            result = function(genomes.copy() if self.batch else genomes[0].copy())
        except (Exception, SystemExit) as error:
            raise blame(error, place_of(function)) from None
        # Batch functions often end in `return f1, f2`.
        is_columns = self.batch and isinstance(result, tuple)
        try:
            table = np.asarray(result)
        except (ValueError, TypeError):
            table = np.asarray(None)
        if table.dtype.kind not in "biuf":
            kind = (
                "None" if result is None else f"a {type(result).__name__} that is no table of reals"
            )
            raise CodeError(f"{place_of(function)}: the function returned {kind}")
        shape = table.shape
        rows = len(genomes)
        if is_columns and shape[1:] == (rows, 1):
            table = table[:, :, 0]
        table = (table.T if is_columns else table if self.batch else table[None]).astype(np.float64)
        if table.shape == (rows,) and columns is None:
            return table[:, None]
        if table.ndim == 2 and len(table) == rows and table.shape[1] == (columns or table.shape[1]):
            return table
        if table.ndim == 2 and len(table) == rows:
            fault = (
                f"gave {table.shape[1]} values for each point, but there are {columns} objectives"
            )
            fault += "; names= says how many"
        elif self.batch:
            fault = f"returned shape {shape} for {rows} points, not ({rows}, {columns or 'm'})"
            fault += "; if it takes one point at a time, pass batch=False"
        else:
            fault = f"returned shape {shape} for one point, not ({columns or 'm'},)"
        raise CodeError(f"{place_of(function)}: the function {fault}")


def _numbers(values: object, name: str, shape: tuple[int, ...]) -> Floats:
    """Of this shape, in which −1 is any length."""
    try:
        array = np.array(values, np.float64)
    except (ValueError, TypeError):
        array = np.array(np.nan)
    fits = array.ndim == len(shape) and all(
        n in (-1, m) for n, m in zip(shape, array.shape, strict=True)
    )
    if not (fits and np.all(np.abs(array) <= LARGEST_OBJECTIVE)):
        kind = "a list of" if shape == (-1,) else "rows of " * (len(shape) > 1) + str(shape[-1])
        raise ValueError(f"{name} must be {kind} finite numbers")
    return array


def _checked_bounds(lower: object, upper: object) -> Floats:
    lows = _numbers(lower, "lower", (-1,))
    highs = _numbers(upper, "upper", (-1,))
    whole_number(len(lows), "the number of variables", 1, MAX_VARIABLES)
    if len(lows) != len(highs):
        raise ValueError(f"lower has {len(lows)} values, but upper has {len(highs)}")
    if np.any(lows > highs):
        raise ValueError(f"lower is above upper for variable {np.argmax(lows > highs)}")
    return np.stack([lows, highs])


def _checked_names(names: object, argument: str) -> tuple[str, ...]:
    if not isinstance(names, list | tuple) or not all(
        isinstance(n, str) and n.isprintable() and 0 < len(n) <= LONGEST_NAME for n in names
    ):
        raise ValueError(
            f"{argument} must be a list of printable texts of 1 to {LONGEST_NAME} characters"
        )
    return tuple(names)


def objectives_named(names: object, maximise: bool | Sequence[bool]) -> tuple[Objective, ...]:
    texts = _checked_names(names, "names")
    if not 2 <= len(texts) <= MOST_OBJECTIVES:
        raise ValueError(f"there must be 2 to {MOST_OBJECTIVES} objectives, not {len(texts)}")
    named = zip(texts, checked_directions(maximise, len(texts)), strict=True)
    return tuple(Objective(name, "", is_maximised) for name, is_maximised in named)
