"""A question that the host has put to the class."""

from dataclasses import dataclass

from tui.playback.lesson import Quiz
from tui.text.caption import Count, Prose, prose


@dataclass(frozen=True)
class Poll:
    # It tells one asking from the next.
    number: int
    question: Prose
    quiz: Quiz
    # A selection explains its answer by itself.
    is_of_selection: bool
    is_open: bool = True
    answered: int = 0
    guests: int = 0
    # For each choice, once the host shows them.
    votes: tuple[int, ...] = ()
    # Those who have marked all that are right, and no other.
    wholly_right: int = 0

    def count(self) -> Count:
        score = f"{self.answered:,} of {self.guests:,} answered"
        return Count(score, self.votes, self._summary())

    def _summary(self) -> Prose:
        places = sorted(range(len(self.votes)), key=lambda place: -self.votes[place])
        shown_as_right = frozenset() if self.is_open else self.quiz.right
        places = [place for place in places if self.votes[place] or place in shown_as_right]
        if not places:
            return ()
        summary = prose("The class:", "muted")
        for place in places:
            mark = " ✓" if place in shown_as_right else ""
            summary += prose("  ") + self.quiz.choices[place] + prose(mark, "strong")
            summary += prose(f" ({self.votes[place]:,})", "key")
        if self.quiz.takes_several and not self.is_open:
            summary += prose(
                f"\n{self.wholly_right:,} of {self.answered:,} marked exactly the right ones."
            )
        return summary
