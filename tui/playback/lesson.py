"""A row of scenes with their captions: the tour, or a lesson from a file."""

from dataclasses import dataclass
from typing import NamedTuple

from sim.comparison.lineup import Lineup
from tui.playback.scene import Scene
from tui.text.caption import Prose


class Quiz(NamedTuple):
    choices: tuple[Prose, ...]
    # Places among the choices.
    right: frozenset[int]
    # It is shown with the answer.
    explanation: Prose = ()
    # Then all that are right must be marked. Otherwise any one of them will do.
    takes_several: bool = False


@dataclass(frozen=True)
class Stop:
    """What one press of Enter brings."""

    title: str
    # Without one, the picture stays.
    scene: Scene | None = None
    # Without any, a selection speaks for itself.
    text: Prose = ()
    quiz: Quiz | None = None
    # Then it has the number of the stop before it, as a further step.
    continues: bool = False


@dataclass(frozen=True)
class Lesson:
    title: str
    stops: tuple[Stop, ...]
    # What stands before a stop's number.
    unit: str = "Scene"

    @property
    def starts(self) -> list[int]:
        """The places of the stops that have a number of their own."""
        return [index for index, stop in enumerate(self.stops) if not stop.continues]

    def steps_around(self, index: int) -> range:
        """Return the places of all stops that share this one's number."""
        starts = self.starts
        first = max(start for start in starts if start <= index)
        end = min((start for start in starts if start > index), default=len(self.stops))
        return range(first, end)

    def scene_at(self, index: int) -> Scene | None:
        """Return the stop's own scene, or else the one that it keeps."""
        return next((stop.scene for stop in self.stops[index::-1] if stop.scene), None)

    @property
    def has_scenarios(self) -> bool:
        return any(stop.scene and stop.scene.scenario for stop in self.stops)

    @property
    def lineups(self) -> list[Lineup]:
        lineups = (stop.scene.lanes for stop in self.stops if stop.scene and stop.scene.lanes)
        return list(dict.fromkeys(lineups))
