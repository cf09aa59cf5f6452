"""The answers to the host's question. They are kept in memory, until the next question."""

from collections.abc import Hashable
from threading import Lock

from tui.demo.poll import Poll

# Those who leave keep their vote, so the caps on the room do not bound the voters.
MAX_VOTERS = 10_000


class BallotBox:
    """The host's app and the server each use it from a thread of their own."""

    def __init__(self) -> None:
        self.poll: Poll | None = None
        self._votes: dict[Hashable, frozenset[int]] = {}
        self._lock = Lock()
        # Those who follow the host, and so could answer.
        self.audience: set[Hashable] = set()

    def show(self, poll: Poll | None) -> None:
        with self._lock:
            if not (poll and self.poll and poll.number == self.poll.number):
                self._votes = {}
            self.poll = poll

    def cast(self, voter: Hashable, number: object, marked: object) -> None:
        """Take a guest's answer in place of their earlier one. An invalid one is ignored."""
        with self._lock:
            poll = self.poll
            if not (poll and poll.is_open and number == poll.number and isinstance(marked, list)):
                return
            places = range(len(poll.quiz.choices))
            if not all(type(each) is int and each in places for each in marked):
                return
            if len(marked) > 1 and not poll.quiz.takes_several:
                return
            self._votes.pop(voter, None)
            if marked and len(self._votes) < MAX_VOTERS:
                self._votes[voter] = frozenset(marked)

    def vote_of(self, voter: Hashable) -> list[int]:
        return sorted(self._votes.get(voter, ()))

    def votes(self) -> list[frozenset[int]]:
        with self._lock:
            return list(self._votes.values())

    def still_to_answer(self) -> int:
        with self._lock:
            return len(self.audience - self._votes.keys())
