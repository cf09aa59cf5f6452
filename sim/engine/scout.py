"""Calling a user's function ahead of a lane, so that the lane itself never has to wait."""

from contextlib import suppress
from time import monotonic

from sim.engine.calls import Calls, Watch
from sim.engine.run import Run
from sim.problems.own import Problem
from sim.settings import Settings


class _OutOfTime(Exception):
    pass


class Scout:
    """A run that only ever goes forward, and records what the function says."""

    def __init__(
        self, settings: Settings, problem: Problem, watch: Watch | None, twin: "Scout | None"
    ) -> None:
        """A twin has the same first population, whose scores are taken over."""
        self.calls = Calls(problem, watch, has_record=True)
        if twin:
            self.calls.add(twin.calls.read(0, settings.population))
        self._run = Run(settings, calls=self.calls)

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
