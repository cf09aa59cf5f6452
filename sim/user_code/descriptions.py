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
    OBJECT = "sim.user_code.objects:load_object"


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
    # Of an object: it stands for what the object does, as the sources do for a file.
    fingerprint: str = ""

    @property
    def is_local(self) -> bool:
        """Whether it is an object that no other process can get."""
        return self.kind is CodeKind.OBJECT and not self.sources

    @property
    def sources_by_path(self) -> dict[Path, bytes]:
        return {self.folder / name: source for name, source in self.sources}


class RuleDescription(NamedTuple):
    title: str
    # "score", "once" or "select".
    form: str
    # What the file calls it.
    variable: str


class SwapPlace(NamedTuple):
    """Where a script could get another survival."""

    # Its name for its algorithm, and the line that starts that. Both are empty if it has no name.
    variable: str = ""
    line: str = ""
    # The blanks with which that line begins.
    indent: str = ""


class ScriptAlgorithm(NamedTuple):
    """The algorithm that a script sets up."""

    name: str
    population: int
    offspring: int
    seed: int | None
    # False if the script ends its run by a loop of its own, which we cannot see.
    has_termination: bool
    # Whether another rule can take the place of its survival.
    has_survival: bool
    # Whether that is tested. Only then does it get rivals without being asked.
    is_swap_tested: bool
    # None if we must not advise a swap.
    swap_place: SwapPlace | None
    # Whether it has a callback that is not run.
    lacks_its_callback: bool

    @property
    def why_it_runs_alone(self) -> str:
        if not self.has_survival:
            return f"{self.name} has no survival that could be swapped, so it runs alone."
        return (
            f"Another survival is not tested with {self.name}, so it runs alone unless you name "
            "other lanes."
        )


CALLBACK_WARNING = (
    "Your script's callback is not run. If it steers the algorithm, the lanes differ from your "
    "script's own run; --callback runs it."
)


class Definition(NamedTuple):
    """A problem, and the algorithm that a script brings with it."""

    problem: "ProblemSpec"
    script: ScriptAlgorithm | None = None
