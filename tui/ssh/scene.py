"""What a host's screen shows. Settings and a time fix a run, so this is all that followers need."""

import json
from dataclasses import asdict, dataclass
from typing import NamedTuple

from sim.settings import Settings
from tui.playback.frames import TourText


class View(NamedTuple):
    """An open selection view: of the lane with this name, or of this scenario and its n."""

    name: str
    scenario_bits: int | None


@dataclass(frozen=True)
class Scene:
    settings: Settings
    variants: tuple[str, ...]
    time: int
    stride: int
    view: View | None
    removals: int
    tour: TourText | None

    def to_line(self) -> bytes:
        return json.dumps(asdict(self)).encode() + b"\n"

    @classmethod
    def from_line(cls, line: bytes) -> "Scene":
        values = json.loads(line)
        values["settings"] = Settings(**values["settings"])
        values["variants"] = tuple(values["variants"])
        values["view"] = values["view"] and View(*values["view"])
        values["tour"] = values["tour"] and TourText(*values["tour"])
        return cls(**values)
