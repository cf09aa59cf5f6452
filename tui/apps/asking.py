"""A lesson's question, while it is answered and after that."""

from dataclasses import dataclass

from tui.playback.lesson import Quiz
from tui.text.caption import Caption, Choice, Prose, prose, verdict_lead


@dataclass(eq=False)
class Asking:
    quiz: Quiz
    cursor: int | None = None
    marked: frozenset[int] = frozenset()
    is_revealed: bool = False

    @property
    def is_right(self) -> bool:
        if self.quiz.takes_several:
            return self.marked == self.quiz.right
        return self.marked <= self.quiz.right

    def take(self, action: str, number: int) -> None:
        """Carry out one of the actions in `ANSWERING`."""
        if action == "point":
            self._point(number)
        elif action == "pick":
            self._pick(number)
        elif self.cursor is not None:
            self._pick(self.cursor)

    def _point(self, direction: int) -> None:
        last = len(self.quiz.choices) - 1
        if self.cursor is None:
            self.cursor = 0 if direction > 0 else last
        else:
            self.cursor = min(max(self.cursor + direction, 0), last)
        if not self.quiz.takes_several:
            self._pick(self.cursor)

    def _pick(self, place: int) -> None:
        if place < len(self.quiz.choices):
            self.cursor = place
            self.marked = self.marked ^ {place} if self.quiz.takes_several else frozenset([place])

    def caption(self, question: Prose) -> Caption:
        choices = tuple(self._choice(place) for place in range(len(self.quiz.choices)))
        if self.is_revealed:
            lead = verdict_lead(self.is_right) if self.marked else ()
            verdict = lead + self.quiz.explanation or prose("✓ marks what is right.", "muted")
            return Caption("", question, choices=choices, verdict=verdict)
        invitation = "▶ Choose with ↑ ↓, a digit or a click. Then press Enter."
        if self.quiz.takes_several:
            invitation = (
                "▶ Several are right. Mark each with its digit or a click, then press Enter."
            )
        return Caption("", question, invitation, choices=choices)

    def _choice(self, place: int) -> Choice:
        text = self.quiz.choices[place]
        is_marked = place in self.marked
        if not self.is_revealed:
            return Choice(text, "●" if is_marked else "○", "text", place == self.cursor)
        if place in self.quiz.right:
            return Choice(text, "✓", "strong", is_marked)
        return Choice(text, "×", "alert", True) if is_marked else Choice(text, " ", "muted", False)
