"""What the app opens with."""

import json
from dataclasses import asdict, dataclass, field

from sim.checks import SettingError
from sim.settings import MAX_SIZE, VARIANTS, Settings


@dataclass(frozen=True)
class Allowance:
    """What the person at the keyboard may use of this machine."""

    max_bits: int = MAX_SIZE
    max_population: int = MAX_SIZE
    # A share of one core; None for no cap.
    cpu_share: float | None = None
    top_speed: int | None = None
    checkpoint_bytes: int | None = None
    may_write_files: bool = True

    def check(self, settings: Settings) -> None:
        if settings.bits > self.max_bits:
            raise SettingError("bits", f"n can be at most {self.max_bits:,} in this demo")
        if settings.population > self.max_population:
            raise SettingError(
                "population", f"N can be at most {self.max_population:,} in this demo"
            )


@dataclass(frozen=True)
class Launch:
    settings: Settings
    variants: tuple[str, ...] = tuple(VARIANTS)
    time: int = 0
    paused: bool = False
    scenario: str | None = None
    # None: as large as fits the screen.
    scenario_bits: int | None = None
    tour: bool = False
    fps: float | None = None
    allowance: Allowance = field(default_factory=Allowance)

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Launch":
        values = json.loads(text)
        values["settings"] = Settings(**values["settings"])
        values["allowance"] = Allowance(**values["allowance"])
        return cls(**{**values, "variants": tuple(values["variants"])})
