"""Build the wheel, install it by itself, and use it far from the checkout."""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from tests.terminal import Terminal


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build = [sys.executable, "-m", "build", "--wheel", "--outdir", folder]
        subprocess.run(build, check=True, stdout=subprocess.DEVNULL)
        venv.create(folder / "venv", symlinks=True)
        python, command = folder / "venv/bin/python", folder / "venv/bin/nsga-lab"
        install = [sys.executable, "-m", "pip", "--python", python, "install", "--no-compile"]
        subprocess.run([*install, "--quiet", *folder.glob("*.whl")], check=True)

        installed = set((folder / "venv").rglob("*"))
        env = {"XDG_CACHE_HOME": str(folder / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
        for is_first_start in (True, False):
            arguments = [command, "--seed", "1", "--at", "1000", "--paused"]
            with Terminal(arguments, env=env, cwd=folder) as terminal:
                terminal.wait_for("guaranteed at most", timeout=180)
                terminal.press("q")
                assert terminal.wait_for_exit() == 0
                assert (b"Compiling" in terminal.output) == is_first_start
        # So the installation may as well be read-only.
        assert set((folder / "venv").rglob("*")) == installed
    print("The wheel installs, compiles once, and runs.")


if __name__ == "__main__":
    main()
