"""Taking a user's files, with the neighbours that they import, to a worker of a cluster."""

import atexit
import shlex
import shutil
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

from sim.experiments.plans import Job
from sim.problems import SCRIPT_PREFIX
from sim.user_code import split_file_name

Sources = tuple[tuple[str, bytes], ...]
_unpacking = Lock()


def sources_of(job: Job) -> dict[str, Sources]:
    """By the field of the settings that names their file."""
    own = job.settings.kind.own
    found = {"problem": job.settings.landscape.sources, "variant": own.sources if own else {}}
    return {field: tuple(sources.items()) for field, sources in found.items() if sources}


def with_own_copy(job: Job, sources: dict[str, Sources]) -> Job:
    """The job, for copies of its files on this machine."""
    with _unpacking:
        names: dict[str, Any] = {
            field: _moved(getattr(job.settings, field), _unpacked(files))
            for field, files in sources.items()
        }
    return replace(job, settings=replace(job.settings, **names)) if names else job


def _moved(name: str, folder: Path) -> str:
    if name.startswith(SCRIPT_PREFIX):
        path, *words = shlex.split(name.removeprefix(SCRIPT_PREFIX))
        return SCRIPT_PREFIX + shlex.join([str(folder / Path(path).name), *words])
    path, inner = split_file_name(name) or (name, "")
    return f"{folder / Path(path).name}{f':{inner}' * bool(inner)}"


@cache
def _unpacked(sources: Sources) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="nsga-lab-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, source in sources:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(source)
    return folder
