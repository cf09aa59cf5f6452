"""The NSGA-II model behind nsga-lab. The names in `__all__` are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sim.version import __version__ as __version__

__all__ = [
    "Problem",
    "Result",
    "Rule",
    "Run",
    "Settings",
    "crowding_distance",
    "epsilon",
    "hypervolume",
    "load_experiment",
    "mei",
    "runtime",
    "select",
    "sweep",
    "unevenness",
]

if TYPE_CHECKING:
    from sim.api.calls import load_experiment, runtime, sweep
    from sim.api.result import Result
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
    "Result": "api.result",
    "Rule": "user_code.rule",
    "Run": "engine.run",
    "Settings": "settings",
    "crowding_distance": "selection.crowding",
    "epsilon": "indicators.integer_line",
    "hypervolume": "indicators.integer_line",
    "load_experiment": "api.calls",
    "mei": "indicators.integer_line",
    "runtime": "api.calls",
    "select": "selection.points",
    "sweep": "api.calls",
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
