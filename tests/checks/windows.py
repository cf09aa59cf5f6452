"""Run tests on a real Windows CPython, under Wine: `make test-windows`.

It needs Linux on x86-64 with Wine 8 or later, micromamba and GNU ld. The environment is built once,
in .windows, and takes 2 GB. Arguments go to pytest, in place of the usual selection.
"""

import os
import shutil
import subprocess
import sys

from tests.helpers.manual import ROOT

HOME = ROOT / ".windows"
PYTHON = HOME / "python"
DRIVE = HOME / "prefix/drive_c"
PACKAGES = DRIVE / "venv/Lib/site-packages"
PYTHON_VERSION = "3.12"
# The pinned runs, and all that concerns processes, files and commands.
SELECTION = [
    "tests/released/test_runs.py",
    "tests/released/test_python_runs.py",
    "tests/released/test_later_runs.py",
    "tests/released/test_experiments.py",
    "tests/sim/test_platforms.py",
    *(
        f"tests/sim/experiments/test_{name}.py"
        for name in ("cluster", "execution", "failures", "gsemo", "runtime", "store")
    ),
    *(
        f"tests/sim/user_code/test_{name}.py"
        for name in ("guard", "notes", "script_places", "turns", "worker")
    ),
    "tests/tui/apps/test_asking.py",
    "tests/tui/apps/test_rescue.py",
    "tests/tui/apps/test_saver.py",
    "tests/tui/test_cli.py",
    *(f"tests/tui/cli/test_{name}.py" for name in ("experiment", "new", "results", "run", "thin")),
]


def environment():
    """Python's own variables are left out, since a student's machine has none."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    # Wine's C runtime lacks functions that NumPy calls, so Python's own copy comes first. The empty
    # entries turn off the offers to install .NET and a browser, and the debugger.
    overrides = "ucrtbase=native,builtin;mscoree=;mshtml=;winedbg.exe="
    wine = {"WINEPREFIX": str(DRIVE.parent), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": overrides}
    return inherited | wine | {"LANG": "C.UTF-8"}


def in_wine(*words, cwd=None):
    """Python cannot start there with a plain file for its output, so that goes through a pipe."""
    with subprocess.Popen(
        ["wine", *map(str, words)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment(),
        cwd=cwd,
    ) as process:
        while chunk := process.stdout.read1():
            sys.stdout.buffer.write(chunk)
            sys.stdout.flush()
    return process.returncode


def fetch_python():
    create = ["micromamba", "create", "--yes", "--quiet", "--root-prefix", HOME / "packages"]
    source = ["--override-channels", "--channel", "conda-forge", "--platform", "win-64"]
    subprocess.run([*create, *source, "--prefix", PYTHON, f"python={PYTHON_VERSION}"], check=True)
    # Wine ignores letter case, and would take this Unix folder for Lib.
    shutil.rmtree(PYTHON / "lib", ignore_errors=True)
    # `platform` does without this module, which needs more than Wine 8 has.
    (PYTHON / "DLLs/_wmi.pyd").unlink()
    # Wine 8 lacks CopyFile2, and `shutil` does without it if it is absent.
    (PYTHON / "Lib/sitecustomize.py").write_text("import _winapi\ndel _winapi.CopyFile2\n")


def set_up_wine():
    in_wine("wineboot", "--init")
    in_wine("winecfg", "-v", "win10")
    # Rust's standard library asks this DLL for random numbers. If Wine lacks it, a stub forwards
    # the one call to an older function that does the same.
    library = DRIVE / "windows/system32/bcryptprimitives.dll"
    if not library.exists():
        exports = HOME / "exports.def"
        exports.write_text("EXPORTS ProcessPrng = advapi32.SystemFunction036\n")
        subprocess.run(
            ["ld", "-mi386pep", "-shared", "--entry=0", exports, "-o", library], check=True
        )
    if in_wine(PYTHON / "python.exe", "-m", "venv", "--without-pip", r"C:\venv"):
        sys.exit("Windows' Python does not start under this Wine")


def install_checkout():
    """Install the package with Windows' wheels, and put the tests where it is not beside them."""
    install = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--link-mode", "copy"]
    target = ["--python-platform", "windows", "--python-version", PYTHON_VERSION]
    target += ["--target", PACKAGES, "--reinstall-package", "nsga-lab"]
    subprocess.run([*install, *target, f"{ROOT}[dev]"], check=True)
    # The record of where the package came from has a Unix path. Wine finds those on drive Z.
    (origin,) = PACKAGES.glob("nsga_lab-*/direct_url.json")
    origin.write_text(origin.read_text("utf-8").replace("file:///", "file:///Z:/"))
    work = DRIVE / "work"
    shutil.rmtree(work, ignore_errors=True)
    for folder in ("tests", "docs"):
        shutil.copytree(ROOT / folder, work / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, work)
    return work


def main(arguments):
    if absent := [tool for tool in ("wine", "micromamba", "ld") if not shutil.which(tool)]:
        sys.exit(f"make test-windows needs {' and '.join(absent)}")
    if not (DRIVE / "venv/pyvenv.cfg").exists():
        shutil.rmtree(HOME, ignore_errors=True)
        HOME.mkdir()
        fetch_python()
        set_up_wine()
    work = install_checkout()
    pytest = [r"C:\venv\Scripts\python.exe", "-m", "pytest", "--quiet", "--numprocesses", "2"]
    try:
        return in_wine(*pytest, *(arguments or SELECTION), cwd=work)
    finally:
        subprocess.run(["wineserver", "--kill"], env=environment(), check=False)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
