"""The private line between the server and a guest's process.

The server sends news, each item behind its length, so that it can go in any number of pieces.
The guest sends its process id, and then reports, each a line of JSON.
"""

import pickle
import struct
from collections.abc import Iterator
from enum import Enum, auto
from typing import Any, BinaryIO, NamedTuple

from sim.user_code.loading import Handover
from tui.playback.launch import Launch

NUMBER = struct.Struct("!Q")
Report = dict[str, Any]
WANTS_SCENE: Report = {"wants": "a scene"}
QUITS: Report = {"wants": "to quit"}


class Role(Enum):
    TERMINAL = auto()
    # Its page needs buttons. With a host, it has just broken away.
    BROWSER = auto()
    # It draws the picture that followers in a browser share.
    PROJECTOR = auto()


class Welcome(NamedTuple):
    """The first item. Later ones are shares of a core, and pickled scenes."""

    launch: Launch
    term: str
    ascii_only: bool
    theme: str
    follows: bool
    role: Role
    users_code: Handover | None


def framed(news: Welcome | float | bytes) -> bytes:
    data = pickle.dumps(news)
    return NUMBER.pack(len(data)) + data


def news_from(line: BinaryIO) -> Iterator[Any]:
    """Yield each item, until the server has gone."""
    while True:
        head = line.read(NUMBER.size)
        if len(head) < NUMBER.size:
            return
        (length,) = NUMBER.unpack(head)
        data = line.read(length)
        if len(data) == length:
            yield pickle.loads(data)
