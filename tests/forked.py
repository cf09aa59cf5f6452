"""The command in a process of its own, forked from one that has its libraries loaded.

Loading them would be most of a short command's time. Tests of the start itself use `COMMAND`.
"""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path
from subprocess import CompletedProcess

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.preloaded"])


def _run(words, folder, cwd):
    from tui.cli import main

    os.chdir(cwd)
    for descriptor in range(3):
        os.dup2(os.open(folder / str(descriptor), os.O_RDWR | os.O_CREAT), descriptor)
    sys.stdin, sys.argv = os.fdopen(0), ["nsga-lab", *words]
    main()


def run_command(words, input="", cwd=None, text=True):
    with tempfile.TemporaryDirectory() as name:
        folder, words = Path(name), list(map(str, words))
        (folder / "0").write_bytes(input.encode() if isinstance(input, str) else input)
        process = _FORKS.Process(target=_run, args=(words, folder, cwd or Path.cwd()))
        process.start()
        process.join(200)
        process.kill()
        read = Path.read_text if text else Path.read_bytes
        return CompletedProcess(words, process.exitcode, read(folder / "1"), read(folder / "2"))
