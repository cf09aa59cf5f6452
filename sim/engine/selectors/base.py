"""What all selectors have in common, and the form of what they make."""

from abc import ABC, abstractmethod
from time import monotonic
from typing import NamedTuple, Protocol

import numpy as np

from sim.arrays import Flags, Floats, Integers, Numbers
from sim.engine.base import Work
from sim.engine.scoring import Scorer, scorer_for
from sim.errors import InputError
from sim.spec import RunSpec
from sim.user_code.loading import object_of
from sim.user_code.rule import Rule
from sim.user_code.worker import Watch
from sim.variants import USER_RULE

WORKING_SECONDS = 0.02
# It fills up a list of removals.
NOBODY = -(2**62)
NO_SCORES = np.zeros((2, 0))
NO_GENOMES = np.zeros((0, 0), np.uint64)
NO_PICKS = np.zeros((0, 2), np.int64)


class Selection(NamedTuple):
    """One selection's offspring, and who went. The first population is one without removals."""

    objectives: Numbers
    # NaN marks a place for which no offspring was made.
    violations: Floats
    # With bits packed.
    genomes: Numbers
    # The births of those who went, in order.
    removed: Integers
    # As in `Stage`.
    are_gaps_counted: bool
    mei: int = 0
    # The first and the last score of a user's rule: for the survivors, and then for the removed.
    scores: Floats = NO_SCORES
    # How many more evaluations a script has made than there are places for offspring, or fewer.
    extra_evaluations: int = 0
    # Whether the script's own termination ends its run here.
    ends_script: bool = False
    # The kernel's `picks`, as births.
    picks: Integers = NO_PICKS
    # As in `NextPool`.
    unmutated: Numbers = NO_GENOMES


class Selections(NamedTuple):
    """The fields of `Selection`, each with an entry for each of several selections in a row."""

    objectives: Numbers
    violations: Floats
    genomes: Numbers
    removed: Integers
    are_gaps_counted: Flags
    meis: Integers
    scores: Floats
    extra_evaluations: Integers
    ends_script: Flags
    picks: Integers
    unmutated: Numbers

    @classmethod
    def of(cls, selections: list[Selection]) -> "Selections":
        return cls._make(map(np.array, zip(*selections, strict=True)))

    @property
    def size(self) -> int:
        return len(self.meis)

    def part(self, start: int, end: int) -> "Selections":
        return Selections._make(field[start:end] for field in self)


class Selector(Protocol):
    """It works in this process, or stands for one that works in a worker."""

    first: Selection
    watch: Watch | None

    @property
    def work(self) -> Work: ...

    def more(self, wanted: int) -> Selections | None:
        """Return as many of the wanted selections as take a moment."""


class OutOfTime(Exception):
    """A selector's moment has ended between two calls of the user's function."""


class LocalSelector(ABC):
    first: Selection

    def __init__(self, spec: RunSpec, watch: Watch | None) -> None:
        self.spec = spec
        self.watch = watch
        self.evaluations = 0
        self.seconds = 0.0
        self._scores_from: Scorer | None = None
        self._made: list[Selection] = []
        self._deadline = np.inf
        self._fault: InputError | None = None

    @property
    def work(self) -> Work:
        return Work(self.evaluations, self.seconds)

    @abstractmethod
    def select(self) -> Selection:
        """Make the next selection. If `note_call` interrupts it, it can be called again."""

    def note_call(self, evaluations: int) -> None:
        """Call this after each call of a user's function."""
        self.evaluations = evaluations
        if self.watch:
            self.watch(evaluations)
        if monotonic() > self._deadline:
            raise OutOfTime

    def more(self, wanted: int) -> Selections | None:
        """A fault waits until the selections before it have been handed over."""
        if self._fault:
            fault = self._fault
            self._fault = None
            raise fault
        started_at = monotonic()
        self._deadline = started_at + WORKING_SECONDS
        try:
            while len(self._made) < wanted and monotonic() <= self._deadline:
                self._made.append(self.select())
                if self._made[-1].ends_script:
                    break
        except OutOfTime:
            pass
        except InputError as fault:
            if not self._made:
                raise
            self._fault = fault
        self.seconds += monotonic() - started_at
        made = self._made
        self._made = []
        return Selections.of(made) if made else None

    def _scorer(self, sibling: "LocalSelector | None") -> Scorer | None:
        """A sibling has the same first population, so its scores are taken over."""
        scorer = scorer_for(self.spec, self.note_call)
        if scorer and sibling and sibling._scores_from:
            scores = np.column_stack([sibling.first.objectives, sibling.first.violations])
            scorer.take_over(sibling._scores_from, scores)
        return scorer


def rule_of(spec: RunSpec) -> str | Rule:
    if spec.variant.rule != USER_RULE:
        return spec.variant.rule
    rule: Rule = object_of(spec.rule_code) if spec.rule_code else spec.variant.name
    return rule
