"""What the box at the foot of a screen says."""

from collections.abc import Iterable
from typing import NamedTuple

# Words and the name of their ink. A line break within the words starts a new line.
Prose = tuple[tuple[str, str], ...]


def prose(text: str, ink: str = "text") -> Prose:
    return ((text, ink),)


def lines_joined(texts: Iterable[Prose]) -> Prose:
    """Start each text on a new line, and leave out the empty ones."""
    return tuple(phrase for text in texts if text for phrase in (*prose("\n"), *text))[1:]


def verdict_lead(is_right: bool) -> Prose:
    return prose("✓ Right. ", "strong") if is_right else prose("× Not quite. ", "alert")


class Choice(NamedTuple):
    """One of the answers to a lesson's question."""

    text: Prose
    mark: str
    ink: str
    is_pointed_at: bool


class Caption(NamedTuple):
    title: str
    text: Prose
    # The last line, which says what to do.
    invitation: str = ""
    # The footer's words for the actions of the tour.
    labels: dict[str, str] = {}
    # The lane and the row of the individual that the text speaks of.
    points_at: tuple[int, int] | None = None
    # They stand below the text, and the verdict below them.
    choices: tuple[Choice, ...] = ()
    verdict: Prose = ()
    # It stands in the border.
    score: str = ""
