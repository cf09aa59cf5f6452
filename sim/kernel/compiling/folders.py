"""Where compiled code is kept."""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
from platformdirs import user_cache_path

_KERNEL = Path(__file__).parents[1]


@cache
def cache_folders() -> list[Path]:
    """All are read, and the first that takes a file is written.

    Their name stands for all that shapes the code. Numba itself would miss an edit to a step in
    another file, and options such as NUMBA_OPT.
    """
    roots = [_KERNEL / "__pycache__"]
    # Without a home, this fails or gives a relative path.
    with suppress(RuntimeError, KeyError):
        roots = [root for root in (user_cache_path("nsga-lab"), *roots) if root.is_absolute()]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        roots = [Path(chosen).absolute()]
    options = {
        name: value
        for name, value in sorted(vars(numba.config).items())
        if name[0].isupper() and isinstance(value, int) and "THREAD" not in name
    }
    digest = hashlib.sha256(repr((options, numba.__version__, sys.version)).encode())
    for path in sorted(_KERNEL.rglob("*.py")):
        digest.update(path.read_bytes())
    return [root / f"kernel-{digest.hexdigest()[:16]}" for root in roots]


def writable_folder() -> Path | None:
    for folder in cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None
