"""Running the command, and reading what it prints."""

import json
import os
import subprocess
import sys

import pytest

from tests.helpers.forked import run_command


def nsga_lab(*arguments, **options):
    words = [
        word for part in arguments for word in (part.split() if isinstance(part, str) else [part])
    ]
    return run_command(words, **options)


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))


def assert_refused(result, cause):
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
    assert len(result.stderr.splitlines()) == 1


def stored_runs(folder):
    return len(list(folder.glob("runs/*.jsonl")))


def run_python(code, *arguments, input=None, cwd=None, **env):
    """In a new interpreter, with these variables added to the environment."""
    return subprocess.run(
        [sys.executable, "-c", code, *arguments],
        input=input,
        cwd=cwd,
        env=os.environ | env,
        capture_output=True,
        text=True,
        check=False,
    )


WITHOUT_HOME = (
    "import os, pwd; pwd.getpwuid = {}.__getitem__; "
    "[os.environ.pop(name, 0) for name in "
    "('HOME', 'XDG_CACHE_HOME', 'XDG_STATE_HOME', 'NUMBA_CACHE_DIR')]"
)
