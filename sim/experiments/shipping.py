"""Taking a user's problem file, with the neighbours that it imports, to a worker."""

import atexit
import shutil
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from threading import Lock

from sim.experiments.plans import Job
from sim.problems import split_file_name

Sources = tuple[tuple[str, bytes], ...]
_unpacking = Lock()


def sources_of(job: Job) -> Sources:
    return tuple(job.settings.landscape.sources.items())


def with_own_copy(job: Job, sources: Sources) -> Job:
    """The job, for a copy of its problem's files on this machine."""
    parts = split_file_name(job.settings.problem) if sources else None
    if parts is None:
        return job
    with _unpacking:
        path = _unpacked(sources) / Path(parts[0]).name
        problem = f"{path}:{parts[1]}" if parts[1] else str(path)
        return replace(job, settings=replace(job.settings, problem=problem))


@cache
def _unpacked(sources: Sources) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="nsga-lab-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, source in sources:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(source)
    return folder
