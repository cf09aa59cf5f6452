"""The NSGA-II model behind nsga-lab. The names in `__all__` are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.4.0"
__all__ = [
    "Problem",
    "Rule",
    "Run",
    "Settings",
    "crowding_distance",
    "epsilon",
    "hypervolume",
    "mei",
    "select",
    "unevenness",
]

if TYPE_CHECKING:
    from sim.engine.run import Run
    from sim.fronts.evenness import unevenness
    from sim.indicators.integer_line import epsilon, hypervolume, mei
    from sim.selection.crowding import crowding_distance
    from sim.selection.points import select
    from sim.settings import Settings
    from sim.user_code.problem import Problem
    from sim.user_code.rule import Rule

_HOMES = {
    "Problem": "user_code.problem",
    "Rule": "user_code.rule",
    "Run": "engine.run",
    "Settings": "settings",
    "crowding_distance": "selection.crowding",
    "epsilon": "indicators.integer_line",
    "hypervolume": "indicators.integer_line",
    "mei": "indicators.integer_line",
    "select": "selection.points",
    "unevenness": "fronts.evenness",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `--help` and the first frame do not wait for Numba.
    if name not in _HOMES:
        raise AttributeError(f"module 'sim' has no attribute {name!r}")
    home = import_module(f"sim.{_HOMES[name]}")
    globals()[name] = getattr(home, name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
