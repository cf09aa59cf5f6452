"""The public way to ask for a run."""

from dataclasses import InitVar, dataclass, fields
from typing import Any

from sim.resolving import DEFAULT_PROBLEM, DEFAULT_VARIANT, resolve
from sim.setting_table import SETTINGS
from sim.spec import RunSpec


class _ByProblem:
    def __repr__(self) -> str:
        return "<the problem's default>"


BY_PROBLEM: Any = _ByProblem()


class _Derived(int):
    """A number of offspring that was not given, but follows from the other settings.

    It exists so that `replace(settings, population=50)` works the default out anew, while
    `Settings(offspring=other.offspring)` takes it as a number like any other. We recognise
    `dataclasses.replace` because it also passes `_derived_offspring`, and `dataclasses.asdict`
    because it copies the number.
    """

    is_copy = False

    def __deepcopy__(self, memo: object) -> "_Derived":
        copy = _Derived(self)
        copy.is_copy = True
        return copy


class _Default(float):
    """A default that tunes an operator on bits. Handed to other settings, it counts as not given.

    So `replace(settings, mutation="one-bit")` need not also take back the β of a heavy tail.
    """


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything that fixes a run. With no seed (or None), one is drawn, unless a script has one.

    What is left out takes the problem's default: on OneMinMax and LOTZ 101 bits, a population of
    26, fair mating and one-bit mutation. What does not apply to the problem is None.

    variant: "classic", "current", "steady", "spea2", "sms-emoa", "shuffled", "balanced",
        "truthful", "nsga3", "FILE.py[:NAME]" or a `sim.Rule`.
    problem: a name such as "lotz" or "zdt1", "FILE.py[:NAME]", "pymoo:NAME", a `sim.Problem` or a
        pymoo problem.
    bits: the length n of the bit string.
    population: N, as a number, or as a multiple of the front's size such as "4x".
    mating: "fair", "random" or "tournament".
    mutation: "one-bit", "bit-wise" or "heavy-tailed" on bits, and "polynomial" on real variables.
    mutation_beta: of heavy-tailed mutation, from 1 to 10.
    crossover: "none", "uniform" or "one-point" on bits. None is "none".
    seed: a whole number that fixes all chance.
    crossover_probability: that a pair of parents is crossed.
    crossover_eta: of simulated binary crossover, on real variables.
    mutation_probability, mutation_eta: of polynomial mutation.
    offspring: how many are made for each selection, from 1 to N. By default N, and 1 in a
        steady-state variant.

    >>> Settings(problem="lotz", bits=20, population="4x").population
    84
    >>> Settings(variant="steady", mating="fair", seed=1).effective_mating
    'random'
    >>> zdt = Settings(problem="zdt1")
    >>> zdt.population, zdt.mating, zdt.crossover_eta, zdt.bits
    (100, 'tournament', 20.0, None)
    """

    variant: Any = DEFAULT_VARIANT
    problem: Any = DEFAULT_PROBLEM
    bits: int | None = BY_PROBLEM
    population: Any = BY_PROBLEM
    mating: str = BY_PROBLEM
    mutation: str = BY_PROBLEM
    seed: int = BY_PROBLEM
    crossover_probability: float | None = None
    crossover_eta: float | None = None
    mutation_probability: float | None = None
    mutation_eta: float | None = None
    offspring: int = BY_PROBLEM
    crossover: str | None = None
    mutation_beta: float | None = None
    _derived_offspring: InitVar[object] = None

    def __post_init__(self, _derived_offspring: object) -> None:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        left_out = _ByProblem | _Default
        given = {name: value for name, value in values.items() if not isinstance(value, left_out)}
        is_copied = isinstance(self.offspring, _Derived) and self.offspring.is_copy
        if is_copied or self.offspring is _derived_offspring:
            del given["offspring"]
        spec = resolve(given)
        vars(self).update(spec.request(), offspring=spec.offspring, _spec=spec)
        # The default stays None, so that a copy of these settings also suits real variables.
        vars(self)["crossover"] = given.get("crossover")
        for name, setting in SETTINGS.items():
            if setting.tunes and self.bits and given.get(name) is None:
                value = spec.algorithm.value(name)
                vars(self)[name] = None if value is None else _Default(value)
        if given.get("offspring") is None:
            self._mark_offspring_as_derived()

    def _mark_offspring_as_derived(self) -> None:
        vars(self)["offspring"] = vars(self)["_derived_offspring"] = _Derived(self.offspring)

    def __getstate__(self) -> dict[str, object]:
        # A pickle holds the request alone, so that every later release can open it.
        return {name: value for name, value in vars(self).items() if name != "_spec"}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        if isinstance(self.offspring, _Derived):
            self._mark_offspring_as_derived()

    # These properties are for users' programs. Our own code reads the `RunSpec`.

    @property
    def title(self) -> str:
        """The variant's title, as the screen shows it."""
        return spec_of(self).variant.title

    @property
    def variant_name(self) -> str:
        """The text that stands for the variant in files."""
        return spec_of(self).variant.label

    @property
    def has_users_code(self) -> bool:
        return spec_of(self).has_users_code

    @property
    def operators(self) -> dict[str, float]:
        """The parameters of crossover and mutation, where these have any."""
        return spec_of(self).named_parameters()

    @property
    def usual_offspring(self) -> int:
        """The number of offspring that these settings have by default."""
        return spec_of(self).algorithm.default_offspring

    @property
    def given_offspring(self) -> int | None:
        """The number of offspring, or None if it is the default."""
        return spec_of(self).algorithm.given_offspring

    @property
    def loop(self) -> str:
        """The name of the kernel's main loop, or "" if the run selects in Python."""
        selector = spec_of(self).selector
        return selector.value if selector.is_kernel else ""

    @property
    def effective_mating(self) -> str:
        """The mating in use: fewer than N offspring cannot give every parent a turn."""
        return spec_of(self).algorithm.effective_mating


def settings_of(spec: RunSpec) -> Settings:
    """Return the settings that resolve to this, as a user would give them."""
    request = spec.request()
    if not spec.algorithm.crosses_bits:
        request.pop("crossover", None)
    return Settings(**request)


def spec_of(settings: Settings) -> RunSpec:
    """Return what the settings have resolved to. Those from a pickle are resolved on first use."""
    values = vars(settings)
    if "_spec" not in values:
        values["_spec"] = resolve(values)
    spec: RunSpec = values["_spec"]
    return spec
