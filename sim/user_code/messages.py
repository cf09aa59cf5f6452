"""What crosses between a worker and its parent. Each message is one pickle."""

import pickle
from collections.abc import Callable
from typing import Any, BinaryIO, NamedTuple


class Call(NamedTuple):
    """One of our functions, for the worker to call."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class CallProgress(NamedTuple):
    """How far the worker is with the request that it is working on."""

    evaluations: int
    # All that the worker and its children have used.
    cpu_seconds: float


class Reply(NamedTuple):
    """The answer to the oldest open request: its result, or the exception that it raised."""

    result: Any
    cpu_seconds: float


def encode(message: CallProgress | Reply) -> bytes:
    """Leave the class out: while a script with a `sim` of its own runs, pickle cannot find ours."""
    return pickle.dumps((isinstance(message, CallProgress), tuple(message)))


def read_message(pipe: BinaryIO) -> CallProgress | Reply:
    is_progress, fields = pickle.load(pipe)
    return CallProgress(*fields) if is_progress else Reply(*fields)
