"""The command in a process of its own, forked from one that has its libraries loaded.

Loading them would be most of a short command's time. Tests of the start itself use `COMMAND`.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from subprocess import CompletedProcess

from sim.platforms import IS_WINDOWS

if not IS_WINDOWS:
    _FORKS = multiprocessing.get_context("forkserver")
    _FORKS.set_forkserver_preload(["tests.helpers.preloaded"])


def _run(words, folder, cwd):
    from tui.cli import main

    os.chdir(cwd)
    for descriptor in range(3):
        os.dup2(os.open(folder / str(descriptor), os.O_RDWR | os.O_CREAT), descriptor)
    sys.stdin, sys.argv = os.fdopen(0), ["nsga-lab", *words]
    main()


def _run_forked(words, folder, cwd):
    process = _FORKS.Process(target=_run, args=(words, folder, cwd))
    process.start()
    process.join(200)
    process.kill()
    return process.exitcode


def _run_anew(words, folder, cwd):
    """Windows cannot fork."""
    done = subprocess.run(
        [sys.executable, "-P", "-m", "tui.cli", *words],
        input=(folder / "0").read_bytes(),
        cwd=cwd,
        capture_output=True,
        timeout=200,
        check=False,
    )
    (folder / "1").write_bytes(done.stdout)
    (folder / "2").write_bytes(done.stderr)
    return done.returncode


def run_command(words, input="", cwd=None, text=True):
    with tempfile.TemporaryDirectory() as name:
        folder, words = Path(name), list(map(str, words))
        (folder / "0").write_bytes(input.encode() if isinstance(input, str) else input)
        run = _run_anew if IS_WINDOWS else _run_forked
        status = run(words, folder, cwd or Path.cwd())
        read = partial(Path.read_text, encoding="utf-8") if text else Path.read_bytes
        return CompletedProcess(words, status, read(folder / "1"), read(folder / "2"))
