"""Colours. Each lane has one, red means too wide, and keys have one. Nothing else is coloured.

The values are among the 256 that most terminals have, so that rounding dulls none.
"""

from dataclasses import replace

from textual.theme import BUILTIN_THEMES, Theme


def _inks(lanes: str, **others: str) -> dict[str, str]:
    inks = {f"lane-{number}": colour for number, colour in enumerate(lanes.split())}
    return inks | others


def _lab_theme(name: str, paper: str, panel: str, text: str, inks: dict[str, str]) -> Theme:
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


def _ansi_theme(name: str, lanes: str) -> Theme:
    """Return a theme for 16 colours or none. Rounded to those, ours would turn most lanes grey."""
    colours = " ".join(f"ansi_{colour}" for colour in lanes.split())
    plain = dict.fromkeys(("muted", "faint", "key"), "ansi_default")
    inks = _inks(colours, alert="ansi_red", **plain)
    theme = BUILTIN_THEMES[name]
    return replace(theme, variables=theme.variables | inks)


THEMES = (
    _lab_theme(
        "lab-dark",
        paper="#121212",
        panel="#303030",
        text="#eeeeee",
        inks=_inks(
            lanes="#ffaf5f #5fafff #5fd787 #d787ff #5fd7d7 #d7d787",
            key="#ffd75f",
            alert="#ff5f87",
            muted="#a8a8a8",
            faint="#626262",
        ),
    ),
    _lab_theme(
        "lab-light",
        paper="#ffffff",
        panel="#e4e4e4",
        text="#000000",
        inks=_inks(
            lanes="#af5f00 #005fd7 #008700 #8700d7 #005f5f #5f5f00",
            key="#0000af",
            alert="#d7005f",
            muted="#4e4e4e",
            faint="#949494",
        ),
    ),
    _ansi_theme("ansi-dark", "yellow bright_blue green magenta cyan default"),
    _ansi_theme("ansi-light", "yellow blue green magenta cyan default"),
)
