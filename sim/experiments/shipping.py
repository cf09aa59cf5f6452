"""Taking a user's files, with the neighbours that they import, to a worker of a cluster."""

import atexit
import shutil
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path, PureWindowsPath
from threading import Lock

from sim.experiments.plans import Job
from sim.user_code.descriptions import CodeKind, UserCode
from sim.user_code.names import split_file_name, split_script_name

_unpacking = Lock()


def for_this_machine(job: Job) -> Job:
    """Return the job with copies of its files here, to be run in this working folder."""
    spec = replace(
        job.spec,
        problem_code=job.spec.problem_code and _copied(job.spec.problem_code),
        rule_code=job.spec.rule_code and _copied(job.spec.rule_code),
    )
    return replace(job, spec=spec)


def _copied(code: UserCode) -> UserCode:
    code = replace(code, working_folder=Path.cwd())
    parts = (
        split_script_name(code.name) if code.kind is CodeKind.SCRIPT else split_file_name(code.name)
    )
    if parts is None or code.kind is CodeKind.OBJECT:
        return code
    with _unpacking:
        folder = _unpacked(code.sources)
    # It splits at either kind of slash.
    file_name = PureWindowsPath(parts.path).name
    return replace(code, name=str(parts._replace(path=str(folder / file_name))), folder=folder)


@cache
def _unpacked(sources: tuple[tuple[str, bytes], ...]) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="nsga-lab-")).resolve()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, source in sources:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(source)
    return folder
