"""A pymoo problem as it is."""

import sys
from contextlib import suppress
from typing import Any

import numpy as np

from sim.arrays import Floats
from sim.errors import InputError
from sim.problems.spec import ProblemSpec, numbered_names
from sim.user_code.environments import how_to_add
from sim.user_code.evaluators import PymooEvaluator
from sim.user_code.problem import Problem, spec_of_problem
from sim.user_code.problem_copies import ProblemCopies

USE_SCRIPT = "With --script, a pymoo script runs with its own operators, whatever its variables are"
_BIT_TYPES = (bool, np.bool_)
_REAL_TYPES = (None, float, np.float64)


class _Absent:
    pass


def pymoo_problem_class() -> Any:
    """Return pymoo's class of problems, or one without instances while nobody has imported it."""
    return getattr(sys.modules.get("pymoo.core.problem"), "Problem", _Absent)


def pymoo_problem_named(name: str) -> Any:
    try:
        from pymoo.problems import get_problem
    except ImportError:
        raise InputError(f"pymoo:{name} needs pymoo. {how_to_add('pymoo')}") from None
    try:
        return get_problem(name)
    except Exception as error:
        raise InputError(f"pymoo cannot make the problem {name!r}: {error}") from None


def adapt(
    problem: Any, copies: ProblemCopies | None, sign_of_bits: str = ""
) -> tuple[ProblemSpec, tuple[str, ...]]:
    """Return the problem as it is now, and remarks on what it is taken for.

    `sign_of_bits` is what says elsewhere, in the user's file, that they are bits.
    """
    title = type(problem).__name__
    variable_type = getattr(problem, "vtype", None)
    if getattr(problem, "vars", None) or variable_type not in (*_BIT_TYPES, *_REAL_TYPES):
        raise InputError(f"the variables of {title} are not all reals or all bits. {USE_SCRIPT}")
    if variable_type in _BIT_TYPES:
        sign_of_bits = "its vtype"
    if sign_of_bits:
        variables = {"bits": problem.n_var}
        taken_for = f"bits, because of {sign_of_bits}"
    elif problem.has_bounds():
        variables = {"lower": problem.xl, "upper": problem.xu}
        taken_for = "reals within xl and xu"
    else:
        raise InputError(f"{title} needs bounds, xl and xu. {USE_SCRIPT}")
    names = numbered_names(problem.n_obj)
    if copies:
        # Finding the front may evaluate.
        copies.use(copies.copy_of(copies.original))
    checked = Problem(problem.evaluate, **variables, names=names, front=front_of(problem))
    checked.title = title
    remark = f"The {problem.n_var} variables of {title} are taken for {taken_for}."
    remarks = (remark, *copies.remarks) if copies else (remark,)
    return spec_of_problem(checked, PymooEvaluator(problem, copies)), remarks


def front_of(problem: Any) -> Floats | None:
    """Return points of the true front, unless pymoo has none or would have to download them."""
    code = getattr(problem._calc_pareto_front, "__code__", None)
    if code is None or any("remote" in name.lower() or "load" in name for name in code.co_names):
        return None
    with suppress(Exception):
        front = np.asarray(problem.pareto_front(), np.float64)
        if front.shape[1:] == (problem.n_obj,) and np.isfinite(front).all():
            return front
    return None
