"""The problems, one file each. Importing this package loads none of them, nor NumPy."""

from functools import lru_cache
from importlib import import_module
from typing import Any

from sim.checks import SettingError
from sim.user_code import split_file_name

# Each name with its file and its subclass of `Landscape`.
PROBLEMS = {
    "oneminmax": "oneminmax.OneMinMax",
    "lotz": "lotz.LeadingOnesTrailingZeros",
    "large-front": "large_front.LargeFront",
    **{f"zdt{number}": f"zdt.Zdt{number}" for number in (1, 2, 3, 4, 6)},
}
PYMOO_PREFIX = "pymoo:"
# The file follows, and its arguments as for a shell.
SCRIPT_PREFIX = "script:"


def built_in(name: str) -> Any:
    module, _, kind = PROBLEMS[name].partition(".")
    return getattr(import_module(f"{__name__}.{module}"), kind)


@lru_cache(maxsize=256)
def _built_in_landscape(name: str, bits: int | None) -> Any:
    kind = built_in(name)
    return kind(bits) if kind.has_size and bits is not None else kind()


def landscape_of(problem: object, bits: int | None) -> Any:
    """`bits` counts only for the problems whose size can be chosen; None is their usual one."""
    if not isinstance(problem, str):
        return import_module(f"{__name__}.loading").adapted(problem)
    if problem in PROBLEMS:
        return _built_in_landscape(problem, bits)
    from sim.user_code.code import described

    if problem.startswith(SCRIPT_PREFIX):
        return described(f"{__name__}.script:load_script", problem)
    if problem.startswith(PYMOO_PREFIX) or split_file_name(problem):
        return described(f"{__name__}.loading:load_problem", problem)
    choices = ", ".join([*PROBLEMS, "FILE.py[:NAME]", f"{PYMOO_PREFIX}NAME"])
    raise SettingError("problem", f"problem must be one of {choices}, not {problem!r}")
