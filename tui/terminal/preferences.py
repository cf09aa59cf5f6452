"""What the app remembers from one start to the next."""

import json
from contextlib import suppress
from pathlib import Path

from sim.files import replacing

THEME_NAMES = ("dark", "light")
FORMAT_VERSION = 1


def _path() -> Path:
    from platformdirs import user_config_path

    return user_config_path("nsga-lab", appauthor=False) / "preferences.json"


def remembered_theme() -> str:
    """A file that is missing or damaged gives the default."""
    with suppress(OSError, RuntimeError, ValueError, LookupError, TypeError):
        theme: str = json.loads(_path().read_bytes())["theme"]
        if theme in THEME_NAMES:
            return theme
    return THEME_NAMES[0]


def remember_theme(theme: str) -> None:
    """Where nothing can be written, the theme lasts until the app ends."""
    with suppress(OSError, RuntimeError, ValueError):
        path = _path()
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(json.dumps({"version": FORMAT_VERSION, "theme": theme}).encode())


def chosen_theme(given: str | None) -> str:
    """Return the theme that was asked for, and remember it; or else the one remembered."""
    if given is None:
        return remembered_theme()
    remember_theme(given)
    return given
