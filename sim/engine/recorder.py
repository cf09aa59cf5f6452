"""Calling a user's function ahead of a lane, so that the lane itself never has to wait."""

from contextlib import suppress
from time import monotonic

from sim.arrays import Floats
from sim.engine.calls import Calls, Watch
from sim.engine.run import Checkpoint, Run
from sim.problems.own import Problem
from sim.settings import Settings

MOST_PASSED_ON = 200_000


class _OutOfTime(Exception):
    pass


class Recorder:
    """A run that only ever goes forward, and records what the function says."""

    def __init__(
        self, settings: Settings, problem: Problem, watch: Watch | None, twin: "Recorder | None"
    ) -> None:
        """A twin has the same first population, whose scores are taken over."""
        self.calls = Calls(problem, watch, has_record=True)
        if twin:
            self.calls.add(twin.calls.read(0, settings.population))
        self._run = Run(settings, calls=self.calls)
        # The record lacks the offspring before this evaluation.
        self._known_since = 0

    def _first_score_after(self, checkpoint: Checkpoint | None) -> int:
        """No checkpoint is the very start, before the first population."""
        return self._run.settings.population + checkpoint.time if checkpoint else 0

    def scores_since(self, checkpoint: Checkpoint | None) -> Floats:
        first = self._first_score_after(checkpoint)
        return self.calls.read(first, min(self.calls.count - first, MOST_PASSED_ON))

    def take_over(self, checkpoint: Checkpoint | None, scores: Floats) -> None:
        """Go on from another recorder's `scores_since`, without calling the function for them."""
        first = self._first_score_after(checkpoint)
        if first > self.calls.count or first < self._known_since:
            self._known_since = first
        self.calls.skip_to(first)
        self.calls.add(scores)
        self._run.restore(checkpoint) if checkpoint else self._run.restart()

    def go_back_to(self, checkpoint: Checkpoint | None) -> None:
        """Before what was taken over, the function has to be called after all."""
        if self._first_score_after(checkpoint) < self._known_since:
            self.calls.skip_to(self._run.settings.population)
            self._run.restart()
            self._known_since = 0

    def explore(self, time: int, deadline: float) -> bool:
        """Whether all is known up to this time. It stops at the first call past the deadline."""

        def watch(_: int) -> None:
            if monotonic() > deadline:
                raise _OutOfTime

        self.calls.watch = watch
        with suppress(_OutOfTime):
            self._run.advance_to(time)
            return True
        return False
