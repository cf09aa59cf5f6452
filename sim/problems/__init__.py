"""The built-in problems, one file each. Importing this package loads none of them, nor NumPy."""

import re
from dataclasses import replace
from functools import lru_cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sim.problems.spec import ProblemSpec

# Each name with FILE:FUNCTION. The function returns a `ProblemSpec`. If the user may choose the
# length of its bit strings, it takes that as the argument `bits`, with a default.
PROBLEMS = {
    "oneminmax": "oneminmax:one_min_max",
    "lotz": "lotz:leading_ones_trailing_zeros",
    "large-front": "large_front:large_front",
    "zdt1": "zdt:zdt1",
    "zdt2": "zdt:zdt2",
    "zdt3": "zdt:zdt3",
    "zdt4": "zdt:zdt4",
    "zdt6": "zdt:zdt6",
    "dtlz1": "dtlz:dtlz1",
    "dtlz2": "dtlz:dtlz2",
    "dtlz7": "dtlz:dtlz7",
    "ojzj-2": "ojzj:one_jump_zero_jump",
    "oneminmax-4": "blocks:one_min_max_in_blocks",
}
# Names in which the user chooses a number, each with its member above. That member's function
# takes the number as its first argument, and has its own as the default.
FAMILIES = {
    "dtlz1-M": "dtlz1",
    "dtlz2-M": "dtlz2",
    "dtlz7-M": "dtlz7",
    "ojzj-K": "ojzj-2",
    "oneminmax-M": "oneminmax-4",
}


def _definition_of(name: str) -> tuple[str, list[int]] | None:
    """Return the place of a built-in problem's function, and the number to give it, if any."""
    if name in PROBLEMS:
        return PROBLEMS[name], []
    for family, member in FAMILIES.items():
        if found := re.fullmatch(f"{family[:-1]}(0|[1-9][0-9]{{0,8}})", name):
            return PROBLEMS[member], [int(found[1])]
    return None


def is_built_in(name: str) -> bool:
    return _definition_of(name) is not None


def built_in_names() -> list[str]:
    """Return the names for a message, with each family in place of its numbered member."""
    numbered = {member for family, member in FAMILIES.items() if member.startswith(family[:-1])}
    return [*(name for name in PROBLEMS if name not in numbered), *FAMILIES]


@lru_cache(maxsize=256)
def built_in_problem(name: str, bits: int | None = None) -> "ProblemSpec":
    definition = _definition_of(name)
    assert definition
    place, numbers = definition
    define = resolve_name(f"{__name__}.{place}")
    problem: ProblemSpec = define(*numbers) if bits is None else define(*numbers, bits=bits)
    return replace(problem, name=name)
