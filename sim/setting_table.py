"""The table of settings: all that fixes a run, besides its problem and its variant.

The flags, `--lane`, the app's fields, the axes of a sweep and the names of stored files are made
from it. Importing it loads no NumPy.
"""

import re
import secrets
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from sim.checks import one_of, real_number, whole_number
from sim.limits import MAX_SEED, MAX_SIZE
from sim.variants import Variant

if TYPE_CHECKING:
    from sim.problems.spec import ProblemSpec
    from sim.user_code.descriptions import ScriptAlgorithm

_WHOLE_NUMBER = re.compile(r"\d{1,30}|\d{1,3}(,\d{3}){1,9}", re.ASCII)
MAX_ETA = 1000
MAX_BETA = 10
NO_CROSSOVER = "none"


class Case(NamedTuple):
    """All that a setting may depend on."""

    problem: "ProblemSpec"
    variant: Variant
    script: "ScriptAlgorithm | None"
    # By name. A setting may rely on those above it in the table, as far as they apply.
    values: Mapping[str, Any]


def _always(case: Case) -> bool:
    return True


def _has_our_operators(case: Case) -> bool:
    return case.script is None


def _on_bits(case: Case) -> bool:
    return case.script is None and case.problem.bits is not None


def _on_reals(case: Case) -> bool:
    return case.script is None and case.problem.bits is None


def _has_population(case: Case) -> bool:
    return not case.variant.is_baseline


def _mates(case: Case) -> bool:
    return _has_our_operators(case) and _has_population(case)


def _crosses(case: Case) -> bool:
    return _on_reals(case) or case.values.get("crossover") not in (None, NO_CROSSOVER)


class Choice(NamedTuple):
    meaning: str
    applies: Callable[[Case], bool] = _always
    # For a field that has no room for its name.
    brief: str = ""


@dataclass(frozen=True, kw_only=True)
class Setting:
    # As `Settings` takes it. With hyphens, it is the flag.
    name: str
    # In whole words, for the screen.
    title: str
    help: str
    # It is int or float with `limits`, or str with `choices`.
    kind: type
    limits: Callable[[Case], tuple[Any, Any]] = lambda case: (0, 1)
    choices: Mapping[str, Choice] = field(default_factory=dict)
    default: Callable[[Case], Any]
    applies: Callable[[Case], bool] = _always
    # The operator that it tunes, if a run may be without that.
    tunes: str = ""
    # Its letter in the literature, which is also its short flag and its name in `--lane`.
    symbol: str = ""
    # How a lane's title says its value; by default as name=value.
    in_title: str = ""
    # Whether all lanes have to agree in it.
    is_shared: bool = False
    # Whether rows and stored files name even its default. A new setting must leave this off, or
    # the names of stored files would change.
    is_always_named: bool = False

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"

    def choices_in(self, case: Case) -> dict[str, str]:
        """Return the meaning of each value that can be chosen; nothing for a number."""
        return {name: each.meaning for name, each in self.choices.items() if each.applies(case)}

    def checked(self, value: object, case: Case) -> Any:
        """Return the value, or refuse it by name."""
        if self.choices:
            return one_of(value, self.name, self.choices_in(case))
        low, high = self.limits(case)
        if self.kind is float:
            return real_number(value, self.name, low, high)
        return whole_number(value, self.name_in_errors, low, high, self.name)

    @property
    def name_in_errors(self) -> str:
        return f"{self.symbol} ({self.name})" if self.symbol else self.name

    def parse(self, text: str) -> object:
        """Read a typed value. What is no number is passed on as it is, to be refused by name."""
        text = text.strip()
        if self.kind is int and _WHOLE_NUMBER.fullmatch(text):
            return int(text.replace(",", ""))
        if self.kind is float:
            with suppress(ValueError):
                return float(text)
        return text

    def title_words(self, value: object) -> str:
        text = f"{value:g}" if isinstance(value, float) else str(value)
        if value == NO_CROSSOVER:
            # Beside one that names its crossover, it goes without saying.
            return ""
        return self.in_title.format(text) if self.in_title else f"{self.name}={text}"


def draw_seed() -> int:
    """Return a fresh seed, short enough to read from a slide."""
    return secrets.randbelow(1_000_000)


def _default_seed(case: Case) -> int:
    if case.script and case.script.seed is not None:
        return case.script.seed
    return draw_seed()


def _default_offspring(case: Case) -> int:
    """SPEA2 and SMS-EMOA make one by default, but not with a script or many objectives."""
    is_in_kernel = not (case.script or case.problem.has_many_objectives)
    if case.variant.needs_one_offspring or (case.variant.steady_loop and is_in_kernel):
        return 1
    if case.script and case.script.offspring != case.script.population:
        return case.script.offspring
    population: int = case.values["population"]
    return population


_MATINGS = {
    "fair": Choice("every individual is a parent once"),
    "random": Choice("each parent is drawn at random"),
    "tournament": Choice("the better of two drawn at random"),
}
_MATING_SENTENCES = [f"{name.capitalize()}: {each.meaning}." for name, each in _MATINGS.items()]

_ROWS = (
    Setting(
        name="bits",
        title="bits n",
        help="The length of the bit string. Default: 101 on OneMinMax.",
        kind=int,
        limits=lambda case: (2, MAX_SIZE),
        default=lambda case: case.problem.bits,
        applies=lambda case: case.problem.has_size,
        symbol="n",
        is_shared=True,
        is_always_named=True,
    ),
    Setting(
        name="population",
        title="population N",
        help="How many individuals a lane has. Default: 26 on OneMinMax.",
        kind=int,
        limits=lambda case: (2, case.problem.max_population),
        default=lambda case: case.problem.default_population,
        applies=_has_population,
        symbol="N",
        in_title="N={}",
        is_always_named=True,
    ),
    Setting(
        name="mating",
        title="mating",
        help=" ".join(["How parents are chosen.", *_MATING_SENTENCES]),
        kind=str,
        choices=_MATINGS,
        default=lambda case: case.variant.default_mating or case.problem.default_mating,
        applies=_mates,
        in_title="{}",
        is_always_named=True,
    ),
    Setting(
        name="mutation",
        title="mutation",
        help="The random change that makes an offspring differ from its parent.",
        kind=str,
        choices={
            "one-bit": Choice("flips one bit", _on_bits),
            "bit-wise": Choice("flips each bit with probability 1/n", _on_bits),
            "heavy-tailed": Choice("mostly flips a few bits, now and then many", _on_bits, "heavy"),
            "polynomial": Choice("moves real variables a little", _on_reals),
        },
        default=lambda case: case.problem.default_mutation if _on_bits(case) else "polynomial",
        applies=_has_our_operators,
        in_title="{}",
        is_always_named=True,
    ),
    Setting(
        name="mutation_beta",
        title="tail β",
        help="The larger, the more seldom a heavy-tailed mutation flips many bits. Default: 1.5.",
        kind=float,
        limits=lambda case: (1, MAX_BETA),
        default=lambda case: 1.5,
        applies=lambda case: case.values.get("mutation") == "heavy-tailed",
        tunes="heavy-tailed mutation",
        in_title="β={}",
        is_always_named=True,
    ),
    Setting(
        name="seed",
        title="seed",
        help="Fixes all chance. Default: drawn, and shown.",
        kind=int,
        limits=lambda case: (0, MAX_SEED),
        default=_default_seed,
        in_title="seed {}",
        is_always_named=True,
    ),
    Setting(
        name="offspring",
        title="offspring",
        help="How many are made for each selection. Default: N, or 1 in a steady-state variant.",
        kind=int,
        limits=lambda case: (1, max(case.values["population"], _default_offspring(case))),
        default=_default_offspring,
        applies=_has_population,
        in_title="K={}",
    ),
    Setting(
        name="crossover",
        title="crossover",
        help="How two parents swap bits, before their children are mutated. Default: none.",
        kind=str,
        choices={
            NO_CROSSOVER: Choice("each child has one parent"),
            "uniform": Choice("swaps each bit with probability 1/2"),
            "one-point": Choice("swaps all bits behind a random place"),
        },
        default=lambda case: NO_CROSSOVER,
        applies=lambda case: _on_bits(case) and _has_population(case),
        in_title="{} crossover",
    ),
    # The defaults for real variables are those of Deb et al. (2002).
    Setting(
        name="crossover_probability",
        title="crossover rate",
        help="The probability that a pair of parents is crossed. Default: 0.9.",
        kind=float,
        default=lambda case: 0.9,
        applies=_crosses,
        tunes="a crossover",
        is_always_named=True,
    ),
    Setting(
        name="crossover_eta",
        title="crossover η",
        help="The larger, the nearer a crossed pair stays to its parents. Default: 20.",
        kind=float,
        limits=lambda case: (0, MAX_ETA),
        default=lambda case: 20,
        applies=_on_reals,
        is_always_named=True,
    ),
    Setting(
        name="mutation_probability",
        title="mutation rate",
        help="The probability that a variable is mutated. Default: 1/variables.",
        kind=float,
        default=lambda case: 1 / case.problem.variables,
        applies=_on_reals,
        is_always_named=True,
    ),
    Setting(
        name="mutation_eta",
        title="mutation η",
        help="The larger, the less a mutation moves a variable. Default: 20.",
        kind=float,
        limits=lambda case: (0, MAX_ETA),
        default=lambda case: 20,
        applies=_on_reals,
        is_always_named=True,
    ),
)
SETTINGS = {setting.name: setting for setting in _ROWS}
# A `RunSpec` has a field for each of these. It holds all others as its *parameters*.
CORE_SETTINGS = ("bits", "population", "mating", "mutation", "seed", "offspring")


def split_list(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def swept_settings() -> list[str]:
    """Return them in the order in which rows vary. An experiment's seed is none of them."""
    first = ["bits", "population", "offspring", "mutation"]
    return [name for name in dict.fromkeys([*first, *SETTINGS]) if name != "seed"]


def lane_settings() -> list[Setting]:
    """Return those that a lane may have for itself."""
    return [setting for setting in SETTINGS.values() if not setting.is_shared]


def settings_with_flags() -> list[str]:
    """Return the names of those that one flag can give to all lanes.

    The number of offspring is not among them, since it is what makes the steady-state variant.
    """
    return [name for name in SETTINGS if name != "offspring"]
