"""What fixes a run, and the limits on it."""

import secrets
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from sim.checks import SettingError, one_of, whole_number
from sim.problems import PROBLEMS, built_in

if TYPE_CHECKING:
    from sim.problems.lattice import Lattice

MAX_SIZE = 100_000
MAX_POPULATION_BITS = 2**31
MAX_SEED = 2**63 - 1
MAX_GENERATIONS = 10**12


class Variant(NamedTuple):
    """An offspring count plus a removal rule."""

    title: str
    one_offspring: bool
    rule: str
    # Its main loop in `sim.kernel`, and roughly what an evaluation costs there.
    loop: str
    cost: int
    summary: str
    explanation: str


VARIANTS = {
    "classic": Variant(
        "Classic",
        False,
        "classic",
        "loop.run_generational",
        1,
        "measures crowding once",
        "Makes N offspring, measures the crowding distances once, and removes N individuals. "
        "Neighbours that each looked crowded all go together, and leave a hole.",
    ),
    "current": Variant(
        "Current-CD",
        False,
        "current",
        "loop.run_generational",
        1,
        "measures after each removal",
        "Like Classic, but it measures the distances again after every single removal.",
    ),
    "steady": Variant(
        "Steady-state",
        True,
        "current",
        "loop.run_steady",
        1,
        "one in, one out",
        "Makes one offspring and removes one individual, N times a generation, so no distance is "
        "ever stale. It has no fair mating, and uses random mating in its place.",
    ),
    "spea2": Variant(
        "SPEA2",
        True,
        "spea2",
        "spea2.run",
        3,
        "by nearest distances",
        "A rival, also one in and one out. It removes the individual that is nearest to another; "
        "the second nearest breaks a tie, then the third, and so on. If any are dominated, the one "
        "with the largest raw fitness goes: the sum of how many each of its dominators dominates.",
    ),
    "sms-emoa": Variant(
        "SMS-EMOA",
        True,
        "sms-emoa",
        "loop.run_steady",
        1,
        "by hypervolume",
        "A rival, also one in and one out. From the worst front it removes the individual whose "
        "loss costs the least hypervolume. The two ends of a front always stay.",
    ),
}
PAPER_VARIANTS = ("classic", "current", "steady")
# In the order of the kernel's codes. The first two go by crowding distance.
RULES = ("classic", "current", "spea2", "sms-emoa")
CROWDING_RULES = RULES[:2]
MATINGS = ("fair", "random", "tournament")
MUTATIONS = ("one-bit", "bit-wise")


def draw_seed() -> int:
    """A fresh seed, short enough to read from a slide."""
    return secrets.randbelow(1_000_000)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything that fixes a run. With no seed (or None), one is drawn.

    >>> Settings(variant="steady", mating="fair", seed=1).effective_mating
    'random'
    """

    variant: str = "current"
    problem: str = "oneminmax"
    bits: int = 101
    population: int = 26
    mating: str = "fair"
    mutation: str = "one-bit"
    seed: int = field(default_factory=draw_seed)

    def __post_init__(self) -> None:
        one_of(self.variant, "variant", VARIANTS)
        one_of(self.problem, "problem", PROBLEMS)
        one_of(self.mating, "mating", MATINGS)
        one_of(self.mutation, "mutation", MUTATIONS)
        checked = {
            "bits": whole_number(self.bits, "n (bits)", 2, MAX_SIZE, "bits"),
            "population": whole_number(
                self.population, "N (population)", 2, MAX_SIZE, "population"
            ),
            "seed": whole_number(
                draw_seed() if self.seed is None else self.seed, "seed", 0, MAX_SEED
            ),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.bits * self.population > MAX_POPULATION_BITS:
            raise SettingError(
                "population",
                f"n·N must be at most 2^31: with n = {self.bits:,}, "
                f"N can be at most {MAX_POPULATION_BITS // self.bits:,}",
            )

    @property
    def landscape(self) -> "Lattice":
        """What the problem says of itself."""
        landscape: Lattice = built_in(self.problem)(self.bits)
        return landscape

    @property
    def offspring(self) -> int:
        """Offspring per selection."""
        return 1 if VARIANTS[self.variant].one_offspring else self.population

    @property
    def effective_mating(self) -> str:
        """The mating in use: one offspring cannot give every parent a turn."""
        return "random" if self.mating == "fair" and self.offspring == 1 else self.mating
