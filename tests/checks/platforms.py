"""Ask a resolver whether every promised system gets ready-made wheels of all that we need."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import chain

from tests.helpers.manual import ROOT

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
PYTHONS_BY_PLATFORM = {
    "x86_64-manylinux_2_28": PYTHONS,
    "x86_64-pc-windows-msvc": PYTHONS,
    "aarch64-apple-darwin": PYTHONS,
    # No Numba has wheels both for Intel Macs and for Python 3.14.
    "x86_64-apple-darwin": PYTHONS[:-1],
}


def resolved(platform, python, *options):
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", ROOT / "pyproject.toml"]
    command += ["--extra", "cluster", "--no-header", "--no-annotate", *options]
    command += ["--python-platform", platform, "--python-version", python]
    return set(
        subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.split()
    )


def faults_on(platform):
    """An installer takes the newest versions that fit, also if it then has to compile them."""
    faults = []
    for python in PYTHONS_BY_PLATFORM[platform]:
        newest = resolved(platform, python)
        if lacking := newest - resolved(platform, python, "--only-binary", ":all:"):
            faults.append(f"Python {python} on {platform}: no wheel for {', '.join(lacking)}")
    return faults


def main():
    with ThreadPoolExecutor(len(PYTHONS_BY_PLATFORM)) as pool:
        faults = list(chain(*pool.map(faults_on, PYTHONS_BY_PLATFORM)))
    print("\n".join(faults) or "Every promised system gets wheels.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
