"""A marked function of the kernel, before any compiler has seen it."""

from collections.abc import Callable
from functools import update_wrapper
from types import FunctionType
from typing import Any

from sim.kernel.compiling.python import compile_entry as as_python


class Step:
    def __init__(self, function: Any, is_inlined: bool) -> None:
        update_wrapper(self, function)
        self.function = function
        self.is_inlined = is_inlined
        # By the kind of state: the steps that stand in for this one.
        self.stand_ins: dict[type, Step] = {}

    def on_path(self, kind: type) -> "Step":
        return self.stand_ins.get(kind, self)

    def bound(self, kind: type, convert: Callable[["Step", type], object]) -> Any:
        """A copy of the function for one kind of state, which sees the steps that it uses as a
        compiler has converted them."""
        code = self.function.__code__
        names = dict(self.function.__globals__)
        for name in code.co_names:
            if isinstance(step := names.get(name), Step):
                names[name] = convert(step.on_path(kind), kind)
        return FunctionType(code, names)

    def __call__(self, *arguments: Any) -> Any:
        """Called from Python, a step runs as Python."""
        return as_python(self.on_path(type(arguments[0])), arguments)(*arguments)
