"""What fixes a run, and the limits on it."""

import secrets
from collections.abc import Hashable, Sequence
from dataclasses import InitVar, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from sim.checks import SettingError, one_of, real_number, whole_number
from sim.problems import PROBLEMS, landscape_of
from sim.user_code import split_file_name

if TYPE_CHECKING:
    from sim.problems.landscape import Landscape
    from sim.user_code.rule import RuleDescription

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
    # For a user's rule.
    own: "RuleDescription | None" = None


VARIANTS = {
    "classic": Variant(
        "Classic",
        False,
        "classic",
        "nsga2.run_generational",
        1,
        "measures crowding once",
        "Makes N offspring, measures the crowding distances once, and removes N individuals. "
        "Neighbours that each looked crowded all go together, and leave a hole.",
    ),
    "current": Variant(
        "Current-CD",
        False,
        "current",
        "nsga2.run_generational",
        1,
        "measures after each removal",
        "Like Classic, but it measures the distances again after every single removal.",
    ),
    "steady": Variant(
        "Steady-state",
        True,
        "current",
        "nsga2.run_steady",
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
        "nsga2.run_steady",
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
MATING_MEANINGS = {
    "fair": "every individual is a parent once",
    "random": "each parent is drawn at random",
    "tournament": "the better of two drawn at random",
}
MATINGS = tuple(MATING_MEANINGS)
MATING_HELP = "How parents are chosen. " + " ".join(
    f"{name.capitalize()}: {meaning}." for name, meaning in MATING_MEANINGS.items()
)
MUTATIONS = ("one-bit", "bit-wise")
POLYNOMIAL = "polynomial"
# Each with its default, which None makes 1 / variables, and its largest value.
OPERATORS = {
    "crossover_probability": (0.9, 1),
    "crossover_eta": (20, 1000),
    "mutation_probability": (None, 1),
    "mutation_eta": (20, 1000),
}


# The variant, the mating and the mutation that are a script's own.
SCRIPT = "script"
_AS_WRITTEN = Variant("Script", False, SCRIPT, "", 1, "as written", "Your script's own algorithm.")
# The rule of a variant that a user has written, and what each form of it does.
OWN = "own"
_OWN_SUMMARIES = {
    "score": "scores after each removal",
    "once": "scores once",
    "select": "selects by itself",
}


def variant_of(variant: object) -> Variant:
    """A built-in one by its name, FILE.py[:NAME], or a `sim.Rule`."""
    if isinstance(variant, str) and not split_file_name(variant):
        if variant in VARIANTS or variant == SCRIPT:
            return VARIANTS.get(variant, _AS_WRITTEN)
        choices = f"{', '.join(VARIANTS)} or FILE.py[:NAME]"
        raise SettingError("variant", f"variant must be one of {choices}, not {variant!r}")
    from sim.user_code.code import described
    from sim.user_code.rule import Rule

    if not isinstance(variant, str | Rule):
        raise SettingError("variant", f"variant must be a name or a sim.Rule, not {variant!r}")
    own = (
        variant.description
        if isinstance(variant, Rule)
        else described("sim.user_code.rule:load_rule", variant)
    )
    summary = _OWN_SUMMARIES[own.form]
    return Variant(own.title, False, OWN, "", 1, summary, f"Your own rule, which {summary}.", own)


def draw_seed() -> int:
    """A fresh seed, short enough to read from a slide."""
    return secrets.randbelow(1_000_000)


class _ByProblem:
    def __repr__(self) -> str:
        return "<the problem's default>"


BY_PROBLEM: Any = _ByProblem()


class _Derived(int):
    """A number of offspring that was not given, but follows from the other settings.

    A changed copy of the settings derives it anew. Passed on by itself, it is a number like any
    other. `dataclasses.replace` shows itself by also passing it as `_derived_offspring`, and
    `dataclasses.asdict` by copying it.
    """

    is_copy = False

    def __deepcopy__(self, memo: object) -> "_Derived":
        copy = _Derived(self)
        copy.is_copy = True
        return copy


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything that fixes a run. With no seed (or None), one is drawn, unless a script has one.

    What is left out takes the problem's default: on OneMinMax and LOTZ 101 bits, a population of
    26, fair mating and one-bit mutation. What does not apply to the problem is None.

    >>> Settings(variant="steady", mating="fair", seed=1).effective_mating
    'random'
    >>> zdt = Settings(problem="zdt1")
    >>> zdt.population, zdt.mating, zdt.crossover_eta, zdt.bits
    (100, 'tournament', 20.0, None)
    """

    # A name, "FILE.py[:NAME]" or a `sim.Rule`.
    variant: Any = "current"
    # A name, "FILE.py[:NAME]", "pymoo:NAME", a `sim.Problem` or a pymoo problem.
    problem: Any = "oneminmax"
    bits: int | None = BY_PROBLEM
    population: int = BY_PROBLEM
    mating: str = BY_PROBLEM
    mutation: str = BY_PROBLEM
    seed: int = BY_PROBLEM
    # For real variables: simulated binary crossover and polynomial mutation.
    crossover_probability: float | None = None
    crossover_eta: float | None = None
    mutation_probability: float | None = None
    mutation_eta: float | None = None
    # For each selection, from 1 to N. Usually N, and 1 in a steady-state variant.
    offspring: int = BY_PROBLEM
    _derived_offspring: InitVar[object] = None

    def __post_init__(self, _derived_offspring: object) -> None:
        vars(self)["kind"] = variant_of(self.variant)
        if not isinstance(self.problem, Hashable):
            one_of(self.problem, "problem", PROBLEMS)
        landscape = landscape_of(self.problem, None)
        if landscape.has_size and self.bits is not BY_PROBLEM:
            bits = whole_number(self.bits, "n (bits)", 2, MAX_SIZE, "bits")
            landscape = landscape_of(self.problem, bits)
        elif self.bits not in (BY_PROBLEM, landscape.bits):
            raise SettingError("bits", f"n (bits) does not apply to {landscape.title}")
        for name, value in self._checked(landscape).items():
            object.__setattr__(self, name, value)
        vars(self)["landscape"] = landscape
        is_carried_over = self.offspring is _derived_offspring or (
            isinstance(self.offspring, _Derived) and self.offspring.is_copy
        )
        if is_carried_over or self.offspring is BY_PROBLEM or self.offspring is None:
            self._note_derived_offspring(self.usual_offspring)
        else:
            object.__setattr__(self, "offspring", self._checked_offspring())
        if landscape.genome_bits * self.population > MAX_POPULATION_BITS:
            raise SettingError(
                "population",
                f"n·N must be at most 2^31: with n = {landscape.genome_bits:,}, "
                f"N can be at most {MAX_POPULATION_BITS // landscape.genome_bits:,}",
            )

    def _checked(self, landscape: "Landscape") -> dict[str, object]:
        def given(name: str, default: object) -> object:
            return default if getattr(self, name) is BY_PROBLEM else getattr(self, name)

        size = given("population", landscape.usual_population)
        most = landscape.most_population
        mutations: Sequence[str] = MUTATIONS if landscape.bits else (POLYNOMIAL,)
        matings = MATINGS
        mating = given("mating", landscape.usual_mating)
        if landscape.is_script:
            mutations = (SCRIPT,)
            matings = (SCRIPT,)
            mating = SCRIPT
            for name in ("mating", "mutation", *OPERATORS):
                if getattr(self, name) not in (BY_PROBLEM, None, SCRIPT):
                    raise SettingError(
                        name, f"{name} does not apply: a script has its own operators"
                    )
        elif self.variant == SCRIPT:
            raise SettingError("variant", "the variant script needs --script FILE.py")
        if self.variant == "sms-emoa" and landscape.has_many_objectives:
            count = len(landscape.objectives)
            raise SettingError("variant", f"sms-emoa takes 2 objectives, not {count}; try spea2")
        seeds = (self.seed, landscape.usual_seed, draw_seed())
        values: dict[str, object] = {
            "bits": landscape.bits,
            "mating": one_of(mating, "mating", matings),
            "mutation": one_of(given("mutation", mutations[0]), "mutation", mutations),
            "population": whole_number(size, "N (population)", 2, most, "population"),
            "seed": whole_number(
                next(s for s in seeds if s is not None and s is not BY_PROBLEM), "seed", 0, MAX_SEED
            ),
        }
        for name, (default, most_value) in OPERATORS.items():
            value = getattr(self, name)
            if not (landscape.bits or landscape.is_script):
                value = (default or 1 / landscape.variables) if value is None else value
                values[name] = real_number(value, name, 0, most_value)
            elif value is not None:
                raise SettingError(name, f"{name} does not apply to {landscape.title}")
        return values

    def _note_derived_offspring(self, count: int) -> None:
        vars(self)["offspring"] = vars(self)["_derived_offspring"] = _Derived(count)

    def _checked_offspring(self) -> int:
        count = whole_number(
            self.offspring, "offspring", 1, max(self.population, self.usual_offspring)
        )
        if count > 1 and self.variant == "steady":
            raise SettingError(
                "offspring", f"steady makes one offspring; with {count}, it is current"
            )
        return count

    @cached_property
    def kind(self) -> Variant:
        """What the variant says of itself."""
        return variant_of(self.variant)

    @cached_property
    def landscape(self) -> "Landscape":
        """What the problem says of itself."""
        landscape: Landscape = landscape_of(self.problem, self.bits)
        return landscape

    def __getstate__(self) -> dict[str, object]:
        # Another process finds these two for itself.
        return {k: v for k, v in vars(self).items() if k not in ("kind", "landscape")}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        if isinstance(self.offspring, _Derived):
            self._note_derived_offspring(self.offspring)

    @property
    def title(self) -> str:
        """The variant's."""
        return self.kind.title

    @property
    def variant_name(self) -> str:
        return self.variant if isinstance(self.variant, str) else self.title

    @property
    def has_users_code(self) -> bool:
        return self.landscape.is_users or self.kind.own is not None

    @property
    def operators(self) -> dict[str, float]:
        """The parameters of crossover and mutation, if the variables are real."""
        return {name: getattr(self, name) for name in OPERATORS if self.mutation == POLYNOMIAL}

    @property
    def usual_offspring(self) -> int:
        """Only the kernel's rivals make one; elsewhere they differ in their rule alone."""
        if self.variant == "steady" or (self.kind.one_offspring and self._suits_kernel):
            return 1
        return self.landscape.usual_offspring(self.population)

    @property
    def _suits_kernel(self) -> bool:
        return not (self.landscape.is_script or self.landscape.has_many_objectives)

    @property
    def given_offspring(self) -> int | None:
        """None if it is the usual number."""
        return None if self.offspring == self.usual_offspring else int(self.offspring)

    @property
    def loop(self) -> str:
        """The kernel's main loop for this run. Without one, it selects in Python."""
        if not self._suits_kernel:
            return ""
        if self.kind.rule in CROWDING_RULES:
            is_steady = self.offspring == 1 and self.kind.rule == "current"
            return VARIANTS["steady" if is_steady else "classic"].loop
        return self.kind.loop if self.offspring == self.usual_offspring else ""

    @property
    def effective_mating(self) -> str:
        """The mating in use: fewer than N offspring cannot give every parent a turn."""
        is_short = self.mating == "fair" and self.offspring < self.population
        return "random" if is_short else self.mating
