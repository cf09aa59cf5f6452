"""What the box at the foot of a screen says."""

from collections.abc import Iterable
from typing import NamedTuple

# Words and the name of their ink. A line break within the words starts a new line.
Prose = tuple[tuple[str, str], ...]


def prose(text: str, ink: str = "text") -> Prose:
    return ((text, ink),)


def words_of(text: Prose) -> str:
    return "".join(words for words, _ in text)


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


class Count(NamedTuple):
    """How a class has answered."""

    score: str
    # For each choice, once the host shows them; and the same in words.
    votes: tuple[int, ...]
    summary: Prose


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
    # Those of a class, for each choice.
    votes: tuple[int, ...] = ()

    def with_count(self, count: Count | None) -> "Caption":
        if count is None:
            return self
        if self.choices:
            # For a moment, the count may still be that of the question before.
            votes = count.votes if len(count.votes) == len(self.choices) else ()
            return self._replace(score=count.score, votes=votes)
        return self._replace(score=count.score, verdict=count.summary)
