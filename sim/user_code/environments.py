"""Advice on Python environments, for when a user's code needs packages that ours lacks."""

import json
import os
import sys
from pathlib import Path

from sim.platforms import shell_command, shell_word

_FOLDER_NAMES = (".venv", "venv", "env")


def how_to_add(package: str) -> str:
    """Say how to install a package here, going by the marks that pipx and uv leave.

    The name must be one that we know. A name from an import could be a stranger's package.
    """
    environment = Path(sys.prefix)
    name = shell_word(package)
    if (environment / "pipx_metadata.json").exists():
        command = f"pipx inject {environment.name} {name}"
    elif (environment / "uv-receipt.toml").exists():
        command = f"repeat your uv tool install command, and add --with {name}"
    else:
        command = _install_command(environment, Path(sys.executable), package)
    return f"To add the package to the environment that nsga-lab runs in: {command}"


def projects_environment(folder: Path) -> Path | None:
    """Return the environment that is active, or lies in this folder or the working folder.

    It is None if the first of those is the one that we run in.
    """
    active = os.environ.get("VIRTUAL_ENV")
    candidates = [Path(active)] if active else []
    candidates += [home / name for home in (folder, Path.cwd()) for name in _FOLDER_NAMES]
    if conda := os.environ.get("CONDA_PREFIX"):
        candidates.append(Path(conda))
    for candidate in candidates:
        if _python_of(candidate):
            is_ours = candidate.resolve() == Path(sys.prefix).resolve()
            return None if is_ours else candidate.absolute()
    return None


def how_to_move_in(environment: Path) -> str:
    """Say how to install this very nsga-lab in another environment."""
    python = _python_of(environment)
    source = _our_source()
    if python is None or source is None:
        return f"Install nsga-lab in {environment}, and start it from there"
    command = _install_command(environment, python, source)
    return f"Install nsga-lab in your project's environment, and start it from there: {command}"


def pymoo_version_in(environment: Path) -> str | None:
    from importlib import metadata

    patterns = ("lib/python*/site-packages", "Lib/site-packages")
    folders = [str(folder) for pattern in patterns for folder in environment.glob(pattern)]
    return next((each.version for each in metadata.distributions(name="pymoo", path=folders)), None)


def _python_of(environment: Path) -> Path | None:
    places = ("bin/python", "Scripts/python.exe", "python.exe")
    return next((environment / place for place in places if (environment / place).exists()), None)


def _install_command(environment: Path, python: Path, requirement: str) -> str:
    configuration = environment / "pyvenv.cfg"
    if configuration.is_file() and b"\nuv = " in configuration.read_bytes():
        return shell_command(["uv", "pip", "install", "--python", str(python), requirement])
    return shell_command([str(python), "-m", "pip", "install", requirement])


def _our_source() -> str | None:
    """Return the folder, file or repository that this copy was installed from (PEP 610)."""
    from importlib import metadata
    from urllib.parse import urlparse
    from urllib.request import url2pathname

    try:
        origin = json.loads(metadata.distribution("nsga-lab").read_text("direct_url.json") or "")
    except (metadata.PackageNotFoundError, ValueError):
        return None
    url: str = origin["url"]
    if "vcs_info" in origin:
        return f"{origin['vcs_info']['vcs']}+{url}@{origin['vcs_info']['commit_id']}"
    return url2pathname(urlparse(url).path) if url.startswith("file:") else url
