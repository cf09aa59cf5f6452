"""A pymoo problem as it is."""

import sys
from contextlib import suppress
from typing import Any

import numpy as np

from sim.arrays import Floats, Numbers
from sim.problems.landscape import numbered_names
from sim.problems.own import Problem
from sim.user_code.errors import blame, how_to_add, place_of

# pymoo's own tolerance for an equality constraint.
EQUALITY_TOLERANCE = 1e-4
USE_SCRIPT = "With --script, a pymoo script runs with its own operators, whatever its variables are"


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
    def __init__(self, problem: Any, sign_of_bits: str = "") -> None:
        self._problem = problem
        self.title = type(problem).__name__
        kind = getattr(problem, "vtype", None)
        if getattr(problem, "vars", None) or kind not in (None, bool, np.bool_, float, np.float64):
            raise ValueError(
                f"the variables of {self.title} are not all reals or all bits. {USE_SCRIPT}"
            )
        sign_of_bits = "its vtype" if kind in (bool, np.bool_) else sign_of_bits
        if not (sign_of_bits or problem.has_bounds()):
            raise ValueError(f"{self.title} needs bounds, xl and xu. {USE_SCRIPT}")
        sizes = (
            {"bits": problem.n_var} if sign_of_bits else {"lower": problem.xl, "upper": problem.xu}
        )
        taken = f"bits, because of {sign_of_bits}" if sign_of_bits else "reals within xl and xu"
        self.remarks = (f"The {problem.n_var} variables of {self.title} are taken for {taken}.",)
        super().__init__(
            problem.evaluate,
            **sizes,
            names=numbered_names(problem.n_obj),
            batch=not problem.elementwise,
            front=front_of(problem),
        )

    @property
    def _users_object(self) -> object:
        return self._problem

    def _values(self, genomes: Numbers) -> tuple[Floats, Floats]:
        try:
            values = self._problem.evaluate(genomes.copy(), return_values_of=["F", "G", "H"])
            objectives, unequal, equal = (np.asarray(part, np.float64) for part in values)
        except (Exception, SystemExit) as error:
            raise blame(error, place_of(self._problem._evaluate)) from None
        return objectives, np.hstack([unequal, np.abs(equal) - EQUALITY_TOLERANCE])


def front_of(problem: Any) -> Floats | None:
    """Unless pymoo would have to download it."""
    code = getattr(problem._calc_pareto_front, "__code__", None)
    if code is None or any("remote" in name.lower() or "load" in name for name in code.co_names):
        return None
    with suppress(Exception):
        front = np.asarray(problem.pareto_front(), np.float64)
        if front.shape[1:] == (problem.n_obj,) and np.isfinite(front).all():
            return front
    return None
