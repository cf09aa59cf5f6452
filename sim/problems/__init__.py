"""The problems, one file each. Importing this package loads none of them, nor NumPy."""

from importlib import import_module
from typing import Any

PROBLEMS = ("oneminmax", "lotz")


def built_in(name: str) -> Any:
    """The subclass of `Landscape` that the file of this name calls `PROBLEM`."""
    return import_module(f"{__name__}.{name.replace('-', '_')}").PROBLEM
