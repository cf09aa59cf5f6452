"""Which files were there before a script ran. Its simulators make files that Python never sees."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

MAX_NAMES = 20_000


def names_within(top: Path) -> Iterator[tuple[Path, list[str]]]:
    """Yield this folder and those in it, each with all its names, as far as the limit allows.

    The nearest come first. Hidden folders are left out, since they are often large.
    """
    waiting = deque([top])
    names_left = MAX_NAMES
    while waiting:
        folder = waiting.popleft()
        with suppress(OSError):
            with os.scandir(folder) as found:
                entries = list(islice(found, names_left + 1))
            if len(entries) > names_left:
                return
            names_left -= len(entries)
            yield folder, [entry.name for entry in entries]
            waiting += [
                Path(entry)
                for entry in entries
                if entry.is_dir(follow_symlinks=False) and not entry.name.startswith(".")
            ]
