"""What a host's screen shows. Settings and a time fix a run, so this is all that followers need."""

import base64
import pickle
from dataclasses import dataclass

from sim.engine.lineup import Lineup
from tui.playback.commands import Question
from tui.text.primer import TourText


@dataclass(frozen=True)
class Selection:
    question: Question
    only_gap: bool
    removals: int


@dataclass(frozen=True)
class Scene:
    """It is pickled, and so must only ever travel from the host to the host's own processes."""

    lanes: Lineup
    time: int
    stride: int
    view: str
    selection: Selection | None
    tour: TourText | None

    def to_line(self) -> bytes:
        return base64.b64encode(pickle.dumps(self)) + b"\n"

    @classmethod
    def from_line(cls, line: bytes) -> "Scene":
        scene: Scene = pickle.loads(base64.b64decode(line))
        return scene
