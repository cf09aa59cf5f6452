"""A pymoo problem as it is."""

import sys
from contextlib import suppress
from typing import Any

import numpy as np

from sim.arrays import Floats, Numbers
from sim.own.errors import blame, how_to_add, place_of
from sim.problems.own import Problem

# pymoo's own tolerance for an equality constraint.
EQUALITY_TOLERANCE = 1e-4


def pymoo_base() -> Any:
    """pymoo's class of problems, or one without instances while nobody has imported it."""
    return getattr(sys.modules.get("pymoo.core.problem"), "Problem", type("Absent", (), {}))


def named(name: str) -> "PymooProblem":
    try:
        from pymoo.problems import get_problem
    except ImportError:
        raise ValueError(f"pymoo:{name} needs pymoo. {how_to_add('pymoo')}") from None
    try:
        problem = get_problem(name)
    except Exception as error:
        raise ValueError(f"pymoo cannot make the problem {name!r}: {error}") from None
    return PymooProblem(problem)


class PymooProblem(Problem):
    def __init__(self, problem: Any) -> None:
        self._problem, self.title = problem, type(problem).__name__
        if problem.n_obj != 2:
            raise ValueError(f"{self.title} has {problem.n_obj} objectives, but there must be 2")
        kind = getattr(problem, "vtype", None)
        if getattr(problem, "vars", None) or kind not in (None, bool, float, np.float64):
            raise ValueError(f"{self.title} must have only real variables, or only bits")
        if kind is not bool and not problem.has_bounds():
            raise ValueError(f"{self.title} needs bounds, xl and xu")
        sizes = (
            {"bits": problem.n_var} if kind is bool else {"lower": problem.xl, "upper": problem.xu}
        )
        super().__init__(
            problem.evaluate, **sizes, batch=not problem.elementwise, front=_front_of(problem)
        )

    def _values(self, genomes: Numbers) -> tuple[Floats, Floats]:
        try:
            values = self._problem.evaluate(genomes.copy(), return_values_of=["F", "G", "H"])
            objectives, unequal, equal = (np.asarray(part, np.float64) for part in values)
        except (Exception, SystemExit) as error:
            raise blame(error, place_of(self._problem._evaluate)) from None
        return objectives, np.hstack([unequal, np.abs(equal) - EQUALITY_TOLERANCE])


def _front_of(problem: Any) -> Floats | None:
    """Unless pymoo would have to download it."""
    code = getattr(problem._calc_pareto_front, "__code__", None)
    if code is None or any("remote" in name.lower() or "load" in name for name in code.co_names):
        return None
    with suppress(Exception):
        front = np.asarray(problem.pareto_front(), np.float64)
        if front.shape[1:] == (2,) and np.isfinite(front).all():
            return front
    return None
