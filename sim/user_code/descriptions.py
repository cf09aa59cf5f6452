"""What loading a user's code finds out, as plain values that can go to another process."""

from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from sim.problems.spec import ProblemSpec


class CodeKind(Enum):
    """The value names the function that loads code of this kind."""

    PROBLEM = "sim.user_code.problem_files:load_problem"
    SCRIPT = "sim.user_code.script:load_script"
    RULE = "sim.user_code.rule:load_rule"


@dataclass(frozen=True)
class UserCode:
    """One version of a user's code. With this, any process can load the very same."""

    kind: CodeKind
    name: str
    # The name counts from here, even if other code has changed folders since.
    working_folder: Path
    # The file's own folder. The file and the neighbours that it imports go by their paths in it.
    folder: Path = Path()
    sources: tuple[tuple[str, bytes], ...] = field(default=(), repr=False)
    # What was found in it, and what was assumed.
    remarks: tuple[str, ...] = field(default=(), compare=False)

    @property
    def sources_by_path(self) -> dict[Path, bytes]:
        return {self.folder / name: source for name, source in self.sources}


class RuleDescription(NamedTuple):
    title: str
    # "score", "once" or "select".
    form: str


class ScriptAlgorithm(NamedTuple):
    """The algorithm that a script sets up."""

    name: str
    population: int
    offspring: int
    seed: int | None
    # None unless it ends after a fixed count.
    last_generation: int | None
    # Whether another rule can take the place of its survival.
    has_survival: bool

    @property
    def why_it_runs_alone(self) -> str:
        return f"{self.name} has no survival that could be swapped, so it runs alone."


class Definition(NamedTuple):
    """A problem, and the algorithm that a script brings with it."""

    problem: "ProblemSpec"
    script: ScriptAlgorithm | None = None
