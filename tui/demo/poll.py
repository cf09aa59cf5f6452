"""A question that the host has put to the class."""

from dataclasses import dataclass

from tui.playback.lesson import Quiz
from tui.text.caption import Count, Prose, prose

MAX_NAMED = 6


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

    def count(self, hint: str = "") -> Count:
        score = f"{self.answered:,} of {max(self.guests, self.answered):,} answered{hint}"
        return Count(score, self.votes, self._summary())

    def _summary(self) -> Prose:
        places = sorted(range(len(self.votes)), key=lambda place: -self.votes[place])
        places = [place for place in places if self.votes[place]]
        if not places:
            return ()
        summary = prose("The class:", "muted")
        for place in places if self.quiz.takes_several else places[:MAX_NAMED]:
            mark = " ✓" if place in self.quiz.right and not self.is_open else ""
            summary += prose("  ") + self.quiz.choices[place] + prose(mark, "strong")
            summary += prose(f" ({self.votes[place]:,})", "key")
        return summary
