"""Putting the question on the host's screen to the class."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import count

from sim.reports.wording import decimal
from sim.selection import judging
from sim.selection.walk import Stage
from tui.apps.tour_state import TourState
from tui.demo.ballot_box import BallotBox
from tui.demo.poll import Poll
from tui.playback.lesson import Quiz
from tui.screens.selection.answering import candidates
from tui.screens.selection.base import SelectionScreen
from tui.text.caption import prose
from tui.text.selection.names import name_of
from tui.widgets.selection.showing import Side

# As many points as fit the smallest screen.
MAX_POINTS = 12
# Of more, so many are offered as the one who goes.
SAMPLED_POINTS = 6


class Polling:
    def __init__(self, box: BallotBox) -> None:
        self._box = box
        self._numbers = count(1)
        # What the poll was made from.
        self._source: Hashable = None
        self._shows_tally = False
        self.poll: Poll | None = None

    def toggle_tally(self) -> None:
        self._shows_tally = not self._shows_tally

    def follow(self, tour: TourState | None, screen: SelectionScreen | None) -> None:
        """Bring the poll up to date with the screen and with the votes."""
        poll = self._poll_on(tour, screen)
        self._box.show(poll)
        if poll:
            votes = self._box.votes()
            poll = replace(
                poll, answered=len(votes), guests=len(votes) + self._box.still_to_answer()
            )
            if votes and (self._shows_tally or not poll.is_open):
                places = range(len(poll.quiz.choices))
                marks = tuple(sum(place in vote for vote in votes) for place in places)
                poll = replace(poll, votes=marks, wholly_right=votes.count(poll.quiz.right))
        self.poll = poll

    def _poll_on(self, tour: TourState | None, screen: SelectionScreen | None) -> Poll | None:
        source: Hashable = None
        is_open = False
        if tour and tour.asking:
            source = tour.asking
            is_open = not tour.asking.is_revealed
        elif screen and screen.place.is_asking:
            source = (screen.identity, screen.moment.answered)
            is_open = screen.moment.is_question
        if source == self._source and self.poll and (self.poll.is_open or not is_open):
            return replace(self.poll, is_open=is_open)
        self._source = source
        self._shows_tally = False
        if is_open and tour and tour.asking:
            return Poll(next(self._numbers), tour.stop.text, tour.asking.quiz, False)
        if is_open and screen and (quiz := quiz_on(screen.sides[0])):
            return Poll(next(self._numbers), screen.question(), quiz, True)
        return None


def quiz_on(side: Side) -> Quiz | None:
    """Return a selection's question as a choice, so that a key or a tap can answer it."""
    moment = side.sight.moment
    trace = side.trace
    step = side.sight.step
    if moment.row is not None:
        values = judging.likely_distances(trace, step.present, moment.row)
        texts = list(map(decimal, values))
        right = [
            judging.judge_distance(trace, step.present, moment.row, value).is_right
            for value in values
        ]
    else:
        rows = _rows_to_offer(side)
        texts = [name_of(trace, row) for row in rows]
        if moment.stage is Stage.FRONTS:
            right = [trace.ranks[row] == moment.number - 1 for row in rows]
        else:
            right = [judging.judge_removal(trace, step.number + 1, row).is_right for row in rows]
    if not 2 <= len(texts) <= MAX_POINTS:
        return None
    return Quiz(
        choices=tuple(map(prose, texts)),
        right=frozenset(place for place, is_right in enumerate(right) if is_right),
        takes_several=moment.stage is Stage.FRONTS,
    )


def _rows_to_offer(side: Side) -> list[int]:
    """Of points with one name, one stands for all."""
    trace = side.trace
    rows = candidates(side)
    if side.sight.moment.stage is Stage.FRONTS:
        return list({name_of(trace, row): row for row in rows}.values())
    going = int(trace.removals[side.sight.step.number])
    rows = [row for row in rows if trace.ranks[row] == trace.critical_rank]
    by_name = {name_of(trace, row): row for row in [*rows, going]}
    rows = list(by_name.values())
    if len(rows) <= MAX_POINTS:
        return rows
    # Its neighbours in the table, which the picture shows beside it.
    first = rows.index(going) - going % SAMPLED_POINTS
    first = min(max(first, 0), len(rows) - SAMPLED_POINTS)
    return rows[first : first + SAMPLED_POINTS]
