"""A digest of what an object does, which is the same in every session that defines it alike.

It tells whether stored runs still belong to a problem or a rule from a notebook. A pickle would
not do, since it also holds the names of cells and the numbers of lines.
"""

import functools
import hashlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from sim.user_code.errors import is_users

MAX_DEPTH = 12


def fingerprint(value: object) -> str:
    digest = hashlib.sha256()
    for part in _parts(value, depth=0, seen={}):
        data = part if isinstance(part, bytes) else repr(part).encode(errors="replace")
        # Without the length, 1 and 23 would read as 12 and 3.
        digest.update(len(data).to_bytes(8) + data)
    return digest.hexdigest()


def _parts(value: Any, depth: int, seen: dict[int, object]) -> Iterator[object]:
    if value is None or isinstance(value, int | float | complex | str | bytes | np.generic):
        yield value
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield from (value.dtype.str, value.shape, value.tobytes())
    elif isinstance(value, ModuleType) and not _is_users_module(value):
        yield value.__name__
    elif id(value) not in seen and depth < MAX_DEPTH:
        # Kept, so that its id stays its own.
        seen[id(value)] = value
        yield getattr(value, "__name__", None) if callable(value) else type(value).__name__
        contents = _contents(value)
        yield len(contents)
        for inner in contents:
            yield from _parts(inner, depth + 1, seen)


def _contents(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return [part for item in value.items() for part in item]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, set | frozenset):
        return sorted(map(fingerprint, value))
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, FunctionType):
        return _of_function(value) if _is_written_by_user(value) else []
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, functools.cached_property):
        return [value.func]
    if isinstance(value, ModuleType):
        return [{name: each for name, each in vars(value).items() if not name.startswith("__")}]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, type):
        members = (member for each in value.__mro__ for member in vars(each).items())
        return [member for name, member in members if _is_users_member(value, name, member)]
    # An array of objects, or a table of pandas.
    if hasattr(type(value), "__array__"):
        return [np.asarray(value).tolist(), getattr(value, "axes", None)]
    if not hasattr(value, "__dict__"):
        return [type(value), *_as_pickled(value)]
    cached = {name for name in dir(type(value)) if _is_cache(getattr(type(value), name, None))}
    attributes = vars(value)
    return [type(value), {name: each for name, each in attributes.items() if name not in cached}]


def _as_pickled(value: object) -> list[Any]:
    # One without a seed is another in every session, and only brings noise.
    if isinstance(value, np.random.Generator | np.random.RandomState):
        return []
    try:
        parts = value.__reduce_ex__(2)
    except Exception:
        return []
    if isinstance(parts, str):
        return [parts]
    # The last two are iterators over its items.
    return [*parts[1:3], *(list(items or ()) for items in parts[3:5])]


def _is_users_module(module: ModuleType | None) -> bool:
    file = vars(module).get("__file__") if module else None
    return file is not None and is_users(file)


def _is_cache(member: object) -> bool:
    return isinstance(member, functools.cached_property)


def _is_written_by_user(function: FunctionType) -> bool:
    file = function.__code__.co_filename
    # The name of a cell, or of what `exec` has compiled, may stand in angle brackets.
    return is_users(file) or (file.startswith("<") and not file.startswith("<frozen"))


def _is_users_member(owner: type, name: str, member: object) -> bool:
    if isinstance(member, FunctionType):
        return _is_written_by_user(member)
    file = getattr(sys.modules.get(owner.__module__), "__file__", None)
    return not name.startswith("__") and (file is None or is_users(file))


def _of_function(function: FunctionType) -> list[Any]:
    names = dict.fromkeys(names_in(function.__code__))
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    enclosed = []
    for cell in function.__closure__ or ():
        # A cell is empty until its variable is assigned.
        try:
            enclosed.append(cell.cell_contents)
        except ValueError:
            enclosed.append(None)
    return [function.__code__, function.__defaults__, function.__kwdefaults__, used, enclosed]


def names_in(code: CodeType) -> Iterator[str]:
    """Yield the globals and attributes that it names, also in the functions within it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)
