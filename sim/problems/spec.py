"""A problem as a small value: its variables, its objectives, its front and its defaults."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import Floats
from sim.fronts import theory
from sim.fronts.base import Front, Point
from sim.kernel.state import EXTERNAL
from sim.limits import MAX_SIZE
from sim.problems.evaluator import Evaluator

MAX_POPULATION_OF_REALS = 10_000
MAX_POPULATION_OF_MANY_OBJECTIVES = 2000
MAX_OBJECTIVES = 10


class Objective(NamedTuple):
    name: str
    meaning: str = ""
    maximised: bool = False


def numbered_names(count: int) -> list[str]:
    return [f"f{number}" for number in range(1, count + 1)]


def minimised(count: int) -> tuple[Objective, ...]:
    return tuple(Objective(name) for name in numbered_names(count))


def directions(objectives: Sequence[Objective]) -> list[bool]:
    """Return, for each objective, whether it is maximised."""
    return [objective.maximised for objective in objectives]


@dataclass(frozen=True, kw_only=True, eq=False)
class ProblemSpec:
    """Two of these are equal if they have the same name and size."""

    title: str
    objectives: tuple[Objective, ...]
    front: Front
    # As `Settings` takes it: a name, a file or the user's object. Whoever looks it up fills it in.
    name: Any = None

    # The variables are a string of so many bits, or reals with lower and upper bounds in two rows,
    # or so many values of any kind that only a script's operators understand.
    bits: int | None = None
    bounds: Floats = field(default_factory=lambda: np.zeros((2, 0)))
    script_variables: int = 0
    variable_names: tuple[str, ...] = ()
    # Whether the user may choose the number of bits.
    has_size: bool = False

    # The kernel evaluates it under this code, or the evaluator does. With neither, the function
    # stands in a user's file.
    kernel_code: int = EXTERNAL
    # A whole number that the kernel's function needs.
    kernel_parameter: int = 0
    evaluator: Evaluator | None = None
    is_users: bool = False

    # The hypervolume's point; None if it is taken from the first population.
    reference: Point | None = None
    # Whether a population starts off the front, and has to climb to it.
    starts_off_front: bool = True
    # Whether the bound of Zheng and Doerr is proven for it.
    has_bound: bool = False
    default_population: int = 100
    # Of bit strings.
    default_mutation: str = "one-bit"
    # The two of its objectives that show most of its front.
    default_axes: tuple[int, int] = (0, 1)
    # Roughly how long a population takes to spread over the front.
    default_generations: float = 250

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ProblemSpec) and (self.name, self.bits) == (other.name, other.bits)

    def __hash__(self) -> int:
        return hash((self.name, self.bits))

    @property
    def variables(self) -> int:
        return self.bits or self.script_variables or int(self.bounds.shape[1])

    @property
    def genome_bits(self) -> int:
        return self.bits or 64 * self.variables

    @property
    def has_many_objectives(self) -> bool:
        """With more than two, a front has no order, and its gaps lie along no single objective."""
        return len(self.objectives) > 2

    @cached_property
    def signs(self) -> Floats:
        """The factors that turn objectives into gains, which are maximised, and back."""
        return np.where(directions(self.objectives), 1.0, -1.0)

    @property
    def default_mating(self) -> str:
        return "fair" if self.bits else "tournament"

    @property
    def max_population(self) -> int:
        if self.has_many_objectives:
            return MAX_POPULATION_OF_MANY_OBJECTIVES
        return MAX_SIZE if self.front.is_integer_line else MAX_POPULATION_OF_REALS

    @property
    def caption(self) -> str:
        return f"{self.title} n={self.bits}" if self.has_size else self.title

    def variable_name(self, place: int) -> str:
        """Return the heading of a variable's column in a solutions file."""
        return f"x_{self.variable_names[place]}" if self.variable_names else f"x{place + 1}"

    def bound(self, population: int) -> float | None:
        """Return the widest gap that the proof allows the variants with a guarantee."""
        return theory.bound(self.variables, population) if self.has_bound else None
