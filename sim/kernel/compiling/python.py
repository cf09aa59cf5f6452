"""The kernel as Python: thousands of times slower, but with every index checked, and open to a
debugger. Views make arrays and records behave as they do under Numba."""

from functools import cache
from typing import Any

import numpy as np


class _View:
    """Of an array, or of one record."""

    def __init__(self, target: Any) -> None:
        vars(self)["_target"] = target

    def __getattr__(self, name: str) -> Any:
        is_field = isinstance(self._target, np.void)
        return _seen(self._target[name] if is_field else getattr(self._target, name))

    def __setattr__(self, name: str, value: Any) -> None:
        self._target[name] = value

    def __getitem__(self, index: Any) -> Any:
        return _seen(self._target[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        self._target[index] = value

    def __len__(self) -> int:
        return len(self._target)

    def __repr__(self) -> str:
        return repr(self._target)


def _seen(value: Any) -> Any:
    """Numba computes with narrow integers as with wide ones, and NumPy would not."""
    if isinstance(value, np.ndarray | np.void):
        return _View(value)
    if hasattr(value, "_fields") and isinstance(value, tuple):
        return type(value)(*map(_seen, value))
    is_narrow = isinstance(value, np.signedinteger | np.uint32 | np.bool_)
    return value.item() if is_narrow else value


@cache
def _step(step: Any, kind: Any) -> Any:
    return step.bound(kind, _step)


def compile_entry(entry: Any, arguments: tuple[Any, ...]) -> Any:
    kind: Any = type(arguments[0])
    function = _step(entry, kind)

    def call(*arguments: Any) -> Any:
        # Random numbers rely on overflow.
        with np.errstate(all="ignore"):
            return function(*map(_seen, arguments))

    return call
