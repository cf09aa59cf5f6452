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
    "oneminmax-3": "halves:one_min_max_of_halves",
    "oneminmax-4": "blocks:one_min_max_in_blocks",
    "lotz-4": "blocks:lotz_in_blocks",
    "ojzj-2-4": "blocks:jumps_in_blocks",
}
# Names in which the user chooses numbers, each with its member above. That member's function
# takes the numbers as its first arguments, and has its own as the defaults.
FAMILIES = {
    "dtlz1-M": "dtlz1",
    "dtlz2-M": "dtlz2",
    "dtlz7-M": "dtlz7",
    "ojzj-K": "ojzj-2",
    "oneminmax-M": "oneminmax-4",
    "lotz-M": "lotz-4",
    "ojzj-K-M": "ojzj-2-4",
}


def _members_of(family: str) -> re.Pattern[str]:
    return re.compile(re.sub("[KM]", "(0|[1-9][0-9]{0,8})", family))


def _definition_of(name: str) -> tuple[str, list[int]] | None:
    """Return the place of a built-in problem's function, and the numbers to give it."""
    if name in PROBLEMS:
        return PROBLEMS[name], []
    for family, member in FAMILIES.items():
        if found := _members_of(family).fullmatch(name):
            return PROBLEMS[member], [int(number) for number in found.groups()]
    return None


def is_built_in(name: str) -> bool:
    return _definition_of(name) is not None


def built_in_names() -> list[str]:
    """Return the names for a message, with each family in place of its numbered member."""
    numbered = {member for family, member in FAMILIES.items() if _members_of(family).match(member)}
    return [*(name for name in PROBLEMS if name not in numbered), *FAMILIES]


@lru_cache(maxsize=256)
def built_in_problem(name: str, bits: int | None = None) -> "ProblemSpec":
    definition = _definition_of(name)
    assert definition
    place, numbers = definition
    define = resolve_name(f"{__name__}.{place}")
    problem: ProblemSpec = define(*numbers) if bits is None else define(*numbers, bits=bits)
    return replace(problem, name=name)
