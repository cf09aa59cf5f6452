"""Each run's own copy of all that a pymoo problem holds.

The problem itself stays one object, whose attributes are exchanged as runs take turns. So whatever
else refers to it, such as a callback, finds the state of the run at hand. So are the
plain values in the file's global variables and classes, as far as its functions name them.
"""

import copy
import sys
from collections import deque
from dataclasses import dataclass
from enum import Enum
from types import FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np

from sim.user_code.fingerprint import names_in

# An attribute that is larger is taken for data, which no run changes.
MAX_BYTES = 100_000_000

_NUMBERS = (int, float, np.number, np.ndarray, np.random.Generator, np.random.RandomState)
_PLAIN_VALUES = (*_NUMBERS, str, list, dict, set, deque, type(None))

Value = TypeVar("Value")


@dataclass(eq=False)
class ProblemState:
    attributes: dict[str, Any]
    # Of the file's global variables, and of the attributes of its classes.
    variables: dict[str, Any]
    class_attributes: dict[tuple[type, str], Any]


class ProblemCopies:
    def __init__(self, problem: Any, globals_of_file: dict[str, Any]) -> None:
        self._problem = problem
        self._globals = globals_of_file
        self._shared = [problem]
        # The attributes that may keep a state, but of which there is only one.
        self._shared_names: list[str] = []
        # A copy that is thrown away must not clean up after the original.
        self._never_freed: list[object] = []
        copied: set[int] = set()
        for name, value in vars(problem).items():
            if _holds_no_state(problem, name, value):
                self.share(value)
            elif (parts := self._parts_of_copy(name, value)) is None:
                self.share(value)
                self._shared_names.append(name)
            else:
                copied |= parts
        classes = [each for each in globals_of_file.values() if self._is_class_of_file(each)]
        named = _names_used(globals_of_file, classes)
        variables = {
            name: value
            for name, value in globals_of_file.items()
            if id(value) in copied or (name in named and self._may_change(name, value))
        }
        class_attributes = {
            (owner, name): value
            for owner in classes
            for name, value in vars(owner).items()
            if name in named and self._may_change(name, value)
        }
        # No run ever uses it.
        self.original = ProblemState(dict(vars(problem)), variables, class_attributes)
        self._in_use = self.original

    def _is_class_of_file(self, value: object) -> bool:
        """An enumeration does not let its attributes be set."""
        is_class = isinstance(value, type) and not issubclass(value, Enum)
        return is_class and value.__module__ == self._globals.get("__name__")

    def _may_change(self, name: str, value: object) -> bool:
        is_plain = isinstance(value, _PLAIN_VALUES) and not name.startswith("__")
        is_shared = any(value is each for each in self._shared)
        return is_plain and not is_shared and self._parts_of_copy(name, value) is not None

    def _parts_of_copy(self, name: str, value: object) -> set[int] | None:
        """Return the ids of all that a copy of this attribute replaces, or None if none is made."""
        is_excluded = name in (self._problem.exclude_from_serialization or ())
        size = getattr(value, "nbytes", 0)
        is_large = sys.getsizeof(value) > MAX_BYTES or (isinstance(size, int) and size > MAX_BYTES)
        if is_excluded or is_large:
            return None
        memo: dict[int, object] = {id(self._problem): self._problem}
        try:
            copy.deepcopy(value, memo)
        except Exception:
            self._never_freed.append(memo)
            return None
        del memo[id(self._problem)]
        if any(hasattr(type(part), "__del__") for part in memo.values()):
            self._never_freed.append(memo)
            return None
        return set(memo)

    @property
    def remarks(self) -> tuple[str, ...]:
        if not self._shared_names:
            return ()
        names = ", ".join(f"self.{name}" for name in self._shared_names)
        return (
            f"All runs share {names} of {type(self._problem).__name__}, which cannot be copied. "
            "If that keeps a state, one run affects another.",
        )

    def share(self, value: object) -> None:
        self._shared.append(value)

    def copy_of(self, value: Value) -> Value:
        """Return a deep copy of a state, perhaps with other things that refer to its parts."""
        self._note_changes()
        return copy.deepcopy(value, {id(each): each for each in self._shared})

    def use(self, state: ProblemState) -> None:
        if state is self._in_use:
            return
        self._note_changes()
        vars(self._problem).clear()
        vars(self._problem).update(state.attributes)
        self._globals.update(state.variables)
        for (owner, name), value in state.class_attributes.items():
            setattr(owner, name, value)
        self._in_use = state

    def _note_changes(self) -> None:
        state = self._in_use
        state.attributes = dict(vars(self._problem))
        state.variables = {name: self._globals.get(name) for name in state.variables}
        state.class_attributes = {key: getattr(*key, None) for key in state.class_attributes}


def _names_used(globals_of_file: dict[str, Any], classes: list[type]) -> set[str]:
    """Return the names that the file's functions and methods use."""
    members = list(globals_of_file.values())
    for owner in classes:
        members += vars(owner).values()
    names: set[str] = set()
    for member in members:
        function = member.__func__ if isinstance(member, staticmethod | classmethod) else member
        if isinstance(function, FunctionType):
            names.update(names_in(function.__code__))
    return names


def _holds_no_state(problem: object, name: str, value: object) -> bool:
    # A runner drops its pool when it is copied.
    is_runner = name == "elementwise_runner" or type(value).__module__.startswith("pymoo.parallel")
    # pymoo's wrappers, such as `ConstraintsAsPenalty`, have the very attributes of what they wrap.
    is_wrapped = getattr(value, "__dict__", None) is vars(problem)
    return is_runner or is_wrapped or isinstance(value, ModuleType)
