"""Colours. Each lane has one, red means too wide, and nothing else is coloured.

The values are among the 256 that most terminals have, so that rounding dulls none.
"""

from dataclasses import replace

from textual.theme import BUILTIN_THEMES, Theme


def _inks(lanes: str, alert: str, muted: str, faint: str) -> dict[str, str]:
    inks = {f"lane-{number}": colour for number, colour in enumerate(lanes.split())}
    return inks | {"alert": alert, "muted": muted, "faint": faint}


def _own(name: str, paper: str, panel: str, text: str, inks: dict[str, str]) -> Theme:
    return Theme(
        name,
        primary="#5f87af",
        error=inks["alert"],
        foreground=text,
        background=paper,
        surface=paper,
        panel=panel,
        dark=name.endswith("dark"),
        text_alpha=1,
        variables=inks,
    )


def _terminals(name: str, lanes: str) -> Theme:
    """For 16 colours or none. Rounded to those, our own would turn most lanes grey."""
    colours = " ".join(f"ansi_{colour}" for colour in lanes.split())
    inks = _inks(colours, "ansi_red", "ansi_default", "ansi_default")
    theme = BUILTIN_THEMES[name]
    return replace(theme, variables=theme.variables | inks)


THEMES = (
    _own(
        "lab-dark",
        "#121212",
        "#303030",
        "#eeeeee",
        _inks("#ffaf5f #5fafff #5fd787 #d787ff #5fd7d7 #d7d787", "#ff5f87", "#a8a8a8", "#626262"),
    ),
    _own(
        "lab-light",
        "#ffffff",
        "#e4e4e4",
        "#000000",
        _inks("#af5f00 #005fd7 #008700 #8700d7 #005f5f #5f5f00", "#d7005f", "#4e4e4e", "#949494"),
    ),
    _terminals("ansi-dark", "yellow bright_blue green magenta cyan default"),
    _terminals("ansi-light", "yellow blue green magenta cyan default"),
)
