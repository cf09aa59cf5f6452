"""Whether a script's survival can be swapped for one of our rules, and where in its text."""

import ast
import sys
import traceback
from typing import Any

from sim.user_code.descriptions import SwapPlace
from sim.user_code.files import UsersFile

# The algorithms that our advice is tested with, each with the survivals that it may replace.
_TESTED = {
    "NSGA2": {"RankAndCrowding", "RankAndCrowdingSurvival"},
    "NSGA3": {"ReferenceDirectionSurvival"},
    "SMSEMOA": {"LeastHypervolumeContributionSurvival"},
    "MixedVariableGA": {"RankAndCrowding", "RankAndCrowdingSurvival"},
}
# These fail with another survival, because their mating or their bookkeeping reads from their own.
_INSEPARABLE = {"SPEA2", "RVEA", "CTAEA", "MOEAD", "UNSGA3", "RNSGA3"}


def has_separable_survival(algorithm: Any) -> bool:
    ancestors = {ancestor.__name__ for ancestor in type(algorithm).__mro__}
    return getattr(algorithm, "survival", None) is not None and not ancestors & _INSEPARABLE


def is_tested(algorithm: Any) -> bool:
    is_pymoos = type(algorithm).__module__.startswith("pymoo.")
    return is_pymoos and type(algorithm).__name__ in _TESTED and has_separable_survival(algorithm)


def has_plain_survival(algorithm: Any) -> bool:
    """Return whether nothing of the user's own, such as a preference, would be lost with it."""
    survival = type(algorithm.survival)
    if survival.__module__ == "sim.plugins.pymoo":
        return True
    replaceable = _TESTED[type(algorithm).__name__]
    return survival.__module__.startswith("pymoo.") and survival.__name__ in replaceable


def swap_place(file: UsersFile) -> SwapPlace:
    """Find the call that is setting the algorithm up, and how it names that algorithm."""
    texts = dict(file.pieces)
    for frame, line in traceback.walk_stack(sys._getframe()):
        name = frame.f_code.co_filename
        if name in texts:
            return _place_in(texts[name], line, name)
    return SwapPlace()


def _place_in(text: bytes, line: int, name: str) -> SwapPlace:
    for statement in ast.walk(ast.parse(text)):
        is_simple = isinstance(statement, ast.Assign | ast.AnnAssign | ast.Expr | ast.Return)
        if not (is_simple and isinstance(statement, ast.stmt)):
            continue
        if not statement.lineno <= line <= (statement.end_lineno or 0):
            continue
        # Within these, a name may mean nothing outside.
        if any(isinstance(node, ast.Lambda | ast.comprehension) for node in ast.walk(statement)):
            continue
        for node in ast.walk(statement):
            algorithm = _algorithm_given_to(node) if isinstance(node, ast.Call) else None
            if isinstance(algorithm, ast.Name | ast.Attribute):
                first_line = text.splitlines()[statement.lineno - 1]
                indent = first_line.removesuffix(first_line.lstrip()).decode()
                return SwapPlace(ast.unparse(algorithm), f"{name}, line {statement.lineno}", indent)
    return SwapPlace()


def _algorithm_given_to(call: ast.Call) -> ast.expr | None:
    function = ast.unparse(call.func).rpartition(".")[2]
    if function == "setup" and isinstance(call.func, ast.Attribute):
        return call.func.value
    if function != "minimize":
        return None
    by_keyword = (each.value for each in call.keywords if each.arg == "algorithm")
    return call.args[1] if len(call.args) > 1 else next(by_keyword, None)
