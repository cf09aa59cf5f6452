"""Refusing a bad value by name."""

from collections.abc import Collection
from numbers import Integral, Real

from sim.errors import InputError


class SettingError(InputError):
    """A bad value, with the name of the field that holds it."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def whole_number(value: object, name: str, low: int, high: int, field: str = "") -> int:
    """Return `value` as an int, or refuse it by name."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise SettingError(
            field or name, f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}"
        )
    return int(value)


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """Return `value` if it is among `choices`, or refuse it by name."""
    if not isinstance(value, str) or value not in choices:
        raise SettingError(name, f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return value


def real_number(value: object, name: str, low: float, high: float) -> float:
    """Return `value` as a float, or refuse it by name."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise SettingError(name, f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)
