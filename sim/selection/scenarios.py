"""The paper's two constructed pools (Lemmas 11 and 12): 2N points on OneMinMax, of which N stay."""

import math
from dataclasses import dataclass

from sim.checks import SettingError, one_of
from sim.fronts import theory
from sim.limits import MAX_SIZE

_ALLOWED_BITS = {"even": range(7, MAX_SIZE + 1, 2), "lopsided": range(3, MAX_SIZE + 1, 3)}
_CONDITIONS = {"even": "an odd n", "lopsided": "an n that 3 divides"}
SCENARIOS = tuple(_ALLOWED_BITS)


@dataclass(frozen=True)
class Scenario:
    name: str
    bits: int

    def __post_init__(self) -> None:
        one_of(self.name, "scenario", SCENARIOS)
        allowed = _ALLOWED_BITS[self.name]
        if self.bits not in allowed:
            nearest = min(allowed, key=lambda bits: abs(bits - self.bits))
            raise SettingError(
                "bits",
                f"the {self.name} scenario needs {_CONDITIONS[self.name]}, from {allowed[0]} to "
                f"{allowed[-1]:,}; the nearest to {self.bits} is {nearest}",
            )

    @classmethod
    def fitting(cls, name: str, values: int) -> "Scenario":
        """Return the largest scenario of this name whose front has at most so many values."""
        allowed = _ALLOWED_BITS[name]
        small_enough = (bits for bits in allowed if bits < values)
        return cls(name, bits=max(small_enough, default=allowed[0]))

    @property
    def population(self) -> int:
        return len(self.f1) // 2

    @property
    def f1(self) -> list[int]:
        if self.name == "even":
            return list(range(self.bits + 1))
        boundary = self.bits // 3 + 2
        dense = range(boundary)
        sparse = range(boundary, self.bits + 1, 2)
        return [*dense, *sparse]

    def prediction(self, rule: str) -> str:
        """Say what theory expects of the MEI after the selection."""
        if rule == "current":
            limit = theory.bound(self.bits, self.population)
            return "no bound for N < 4" if limit is None else f"at most {int(limit)}"
        if self.name == "lopsided":
            return f"exactly {self.bits // 3 + 2}"
        # Each inner point goes with probability 1/2, so this is the longest run of heads in n
        # tosses, plus one.
        return f"about {math.log2(self.bits) + 1 / 3:.1f}"
