"""What the box at the foot of a screen says."""

from typing import NamedTuple

# Words and the name of their ink. A line break within the words starts a new line.
Prose = tuple[tuple[str, str], ...]


def prose(text: str, ink: str = "text") -> Prose:
    return ((text, ink),)


class Caption(NamedTuple):
    title: str
    text: Prose
    # The last line, which says what to do.
    invitation: str = ""
    # The footer's words for the actions of the tour.
    labels: dict[str, str] = {}
    # The lane and the row of the individual that the text speaks of.
    points_at: tuple[int, int] | None = None
