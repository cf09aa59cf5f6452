"""The app's settings over many seeds, run in the background."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event, Thread

from textual.message import Message

from sim.engine.lineup import Lineup
from sim.experiments.outcome import Outcome
from sim.experiments.plans import Job, seeds_plan
from sim.experiments.summary import Summary
from tui.playback.backend import Failed, Troubled

SEEDS = 20


@dataclass
class RunFinished(Message):
    study: "SeedStudy"
    job: Job
    outcome: Outcome


class SeedStudy:
    """Its thread only posts outcomes; the app adds them to the summary."""

    def __init__(self, lanes: Lineup, reference: tuple[float, float]) -> None:
        self._lanes, self.plan = lanes, seeds_plan(lanes, SEEDS, reference)
        self.summary = Summary(self.plan)
        self._cancelled = Event()

    def start(self, rest: Callable[[], float], post: Callable[[Message], object]) -> None:
        def run_all() -> None:
            from sim.experiments.measuring import Measurer, Stopped

            measurer = Measurer()
            try:
                for job in self.plan.jobs():
                    outcome = measurer.measure(job, lambda: not self._cancelled.wait(rest()))
                    post(RunFinished(self, job, outcome))
            except Stopped:
                pass
            except ValueError as error:
                post(Troubled(f"In one of the many seeds: {error}", self._lanes))
            except Exception as error:
                post(Failed(error))

        Thread(target=run_all, name="study", daemon=True).start()

    def cancel(self) -> None:
        self._cancelled.set()
