"""The built-in problems, one file each. Importing this package loads none of them, nor NumPy."""

from dataclasses import replace
from functools import lru_cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sim.problems.spec import ProblemSpec

# Each name with FILE:FUNCTION. The function returns a `ProblemSpec`. If the user may choose the
# length of its bit strings, it takes that as an argument with a default.
PROBLEMS = {
    "oneminmax": "oneminmax:one_min_max",
    "lotz": "lotz:leading_ones_trailing_zeros",
    "large-front": "large_front:large_front",
    "zdt1": "zdt:zdt1",
    "zdt2": "zdt:zdt2",
    "zdt3": "zdt:zdt3",
    "zdt4": "zdt:zdt4",
    "zdt6": "zdt:zdt6",
    "dtlz2": "dtlz:dtlz2",
}


@lru_cache(maxsize=256)
def built_in_problem(name: str, bits: int | None = None) -> "ProblemSpec":
    define = resolve_name(f"{__name__}.{PROBLEMS[name]}")
    problem: ProblemSpec = define() if bits is None else define(bits)
    return replace(problem, name=name)
