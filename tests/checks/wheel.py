"""Build the wheel, install it by itself, and use it far from the checkout.

With --lowest, every dependency has its lowest declared version, and the pinned runs are made too.
"""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from tests.helpers.manual import ROOT
from tests.helpers.terminal import Terminal


def lowest_versions():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"][
        "dependencies"
    ]
    return [each.partition(",")[0].replace(">=", "==") for each in declared if ">=" in each]


def main(is_lowest):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build = [sys.executable, "-m", "build", "--wheel", "--outdir", folder]
        subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
        venv.create(folder / "venv", symlinks=True)
        python, command = folder / "venv/bin/python", folder / "venv/bin/nsga-lab"
        install = [sys.executable, "-m", "pip", "--python", python, "install", "--no-compile"]
        others = [*lowest_versions(), "pytest", "pytest-asyncio"] if is_lowest else []
        subprocess.run([*install, "--quiet", *folder.glob("*.whl"), *others], check=True)

        installed = set((folder / "venv").rglob("*"))
        env = {"XDG_CACHE_HOME": str(folder / "cache"), "PYTHONPYCACHEPREFIX": str(folder / "pyc")}
        for is_first_start in (True, False):
            arguments = [command, "--seed", "1", "--at", "1000", "--paused"]
            with Terminal(arguments, env=env, cwd=folder) as terminal:
                terminal.wait_for("never above", timeout=180)
                terminal.press("q")
                assert terminal.wait_for_exit() == 0
                assert (b"Compiling" in terminal.output) == is_first_start
        # So the installation may as well be read-only.
        assert set((folder / "venv").rglob("*")) == installed
        if is_lowest:
            pinned = [
                python,
                "-m",
                "pytest",
                "-q",
                "--noconftest",
                "tests/released/test_runs.py",
            ]
            subprocess.run(pinned, check=True, cwd=ROOT, env={**env, "NSGA_LAB_COMPILER": "tuned"})
    print("The wheel installs, compiles once, and runs.")


if __name__ == "__main__":
    main("--lowest" in sys.argv)
