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
    from sim.measures.evenness import unevenness
    from sim.measures.indicators import epsilon, hypervolume, mei
    from sim.problems.own import Problem
    from sim.selection.crowding import crowding_distance
    from sim.selection.points import select
    from sim.settings import Settings
    from sim.user_code.rule import Rule

_HOMES = {
    "Problem": "problems.own",
    "Rule": "user_code.rule",
    "Run": "engine.run",
    "Settings": "settings",
    "crowding_distance": "selection.crowding",
    "epsilon": "measures.indicators",
    "hypervolume": "measures.indicators",
    "mei": "measures.indicators",
    "select": "selection.points",
    "unevenness": "measures.evenness",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `--help` and the first frame do not wait for Numba.
    if name not in _HOMES:
        raise AttributeError(f"module 'sim' has no attribute {name!r}")
    return globals().setdefault(name, getattr(import_module(f"sim.{_HOMES[name]}"), name))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
