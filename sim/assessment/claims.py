"""What a verdict or a headline may say. Each of its sentences is the wording of one claim."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Generic, TypeVar

# A setting of an experiment, or the place of a lane.
Who = TypeVar("Who", bound=Hashable)


class Kind(Enum):
    # By the measure, each of `who` is clearly better than each of `against`.
    AHEAD = "ahead"
    # The one of `who` is better than the one of `against` in most seeds, but not clearly.
    LEANING = "leaning"
    # None of `who` is clearly better than another. That does not make them equal.
    UNDECIDED = "undecided"
    # With so few runs, no difference among `who` could be clear.
    TOO_FEW_RUNS = "too few runs"
    # The measure has no value that could tell `who` apart.
    UNMEASURED = "unmeasured"
    # There is nobody to compare `who` with.
    ALONE = "alone"
    # The one of `who` was allowed more evaluations than the one of `against`.
    MORE_EVALUATIONS = "more evaluations"


@dataclass(frozen=True)
class Claim(Generic[Who]):
    kind: Kind
    measure: str
    who: tuple[Who, ...]
    against: tuple[Who, ...]
    # For each of them: the median over the seeds or, in a headline, over the latest generations.
    values: Mapping[Who, float]
    # The seeds that count, and the fewest of them that one of `who` wins against one of `against`.
    seeds: int = 0
    wins: int = 0
    # What decides whether it is clear.
    test: str = "sign"
    # The largest among the pairs of one of `who` and one of `against`.
    p_value: float | None = None
    # In a headline: whether this generation's values, which are on the screen, bear it out too.
    holds_now: bool = True

    @property
    def is_clear(self) -> bool:
        return self.kind is Kind.AHEAD
