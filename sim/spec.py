"""What a `Settings` resolves to: plain values that say how a run is made and judged.

Building, copying and comparing them checks nothing and starts nothing, so it cannot raise.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import TYPE_CHECKING, Any

from sim.setting_table import NO_CROSSOVER, SETTINGS, Case
from sim.user_code.descriptions import Definition, ScriptAlgorithm, UserCode
from sim.variants import CROWDING_RULES, SCRIPT, USER_RULE, Variant

if TYPE_CHECKING:
    from sim.assessment.base import Assessment
    from sim.problems.spec import ProblemSpec


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    variant: Variant
    population: int
    # For each selection; and what that would be if the user had not said.
    offspring: int
    default_offspring: int
    # As it was asked for. `effective_mating` is the one in use.
    mating: str
    mutation: str
    # The name and the value of each further setting that applies.
    parameters: tuple[tuple[str, Any], ...]
    # The user's own, whose operators are used, and perhaps also its survival.
    script: ScriptAlgorithm | None

    def value(self, name: str) -> Any:
        """Return that of a parameter, or None if it does not apply."""
        return dict(self.parameters).get(name)

    @property
    def crosses_bits(self) -> bool:
        return self.value("crossover") not in (None, NO_CROSSOVER)

    @property
    def given_offspring(self) -> int | None:
        """The number of offspring, unless it is the default."""
        return None if self.offspring == self.default_offspring else self.offspring

    @property
    def effective_mating(self) -> str:
        """The mating in use: fewer than N offspring cannot give every parent a turn."""
        if self.mating == "fair" and self.offspring < self.population:
            return "random"
        return self.mating


class SelectorKind(Enum):
    """The code that selects. For the kernel, the value names its loop in `sim.kernel.loops`."""

    GENERATIONAL_LOOP = "nsga2.run_generational"
    STEADY_LOOP = "nsga2.run_steady"
    SPEA2_LOOP = "spea2.run"
    PYTHON = "python"
    SCRIPT = "script"
    # It has a loop of its own, in `sim.experiments`, and is never a `Run`.
    BASELINE = "baseline"

    @property
    def is_kernel(self) -> bool:
        return self not in (SelectorKind.PYTHON, SelectorKind.SCRIPT, SelectorKind.BASELINE)


def choose_selector(problem: "ProblemSpec", algorithm: Algorithm) -> SelectorKind:
    variant = algorithm.variant
    if algorithm.script:
        return SelectorKind.SCRIPT
    if variant.is_baseline:
        return SelectorKind.BASELINE
    if problem.has_many_objectives:
        return SelectorKind.PYTHON
    if variant.rule == "current" and algorithm.offspring == 1:
        return SelectorKind.STEADY_LOOP
    if variant.rule in CROWDING_RULES:
        return SelectorKind.GENERATIONAL_LOOP
    if variant.steady_loop and algorithm.offspring == 1:
        return SelectorKind(variant.steady_loop)
    return SelectorKind.PYTHON


@dataclass(frozen=True, kw_only=True)
class RunSpec:
    problem: "ProblemSpec"
    algorithm: Algorithm
    seed: int
    selector: SelectorKind
    assessment: "Assessment"
    # Where the user's problem or script, and the user's rule, are loaded from.
    problem_code: UserCode | None = None
    rule_code: UserCode | None = None

    @property
    def population(self) -> int:
        return self.algorithm.population

    @property
    def offspring(self) -> int:
        return self.algorithm.offspring

    @property
    def variant(self) -> Variant:
        return self.algorithm.variant

    @property
    def definition(self) -> Definition:
        return Definition(self.problem, self.algorithm.script)

    @property
    def has_users_code(self) -> bool:
        return self.problem.is_users or self.variant.rule == USER_RULE

    @property
    def codes(self) -> list[UserCode]:
        """What has to be loaded, the problem first."""
        return [code for code in (self.problem_code, self.rule_code) if code]

    @property
    def runs_in_worker(self) -> bool:
        """Whether it has a user's files, and no object that lives in this process."""
        names = (self.problem.name, self.variant.name)
        are_named = all(isinstance(name, str) for name in names)
        return bool(self.codes) and are_named and not any(code.is_local for code in self.codes)

    @property
    def remarks(self) -> tuple[str, ...]:
        """What was found in the user's problem or script, and what was assumed."""
        return self.problem_code.remarks if self.problem_code else ()

    @property
    def refusal(self) -> str | None:
        """Why it cannot be run: it would swap the survival of a script that has none.

        `resolve` allows that, because the spec may only serve as a pattern for the lanes.
        """
        script = self.algorithm.script
        if script and not script.has_survival and self.variant.rule != SCRIPT:
            return f"{self.problem.title}: {script.why_it_runs_alone}"
        return None

    @property
    def has_default_mating(self) -> bool:
        return bool(self.algorithm.mating == SETTINGS["mating"].default(self.case))

    @property
    def ends_by_itself(self) -> bool:
        """Whether it belongs to a script that has a termination."""
        return self.algorithm.script is not None and self.algorithm.script.has_termination

    @property
    def bound(self) -> float | None:
        """The widest gap that the proof allows at this N, to the variants that it covers."""
        return self.problem.bound(self.population)

    @property
    def max_generations_to_spread(self) -> int:
        """The generations after which nearly every sound lane has spread over the front."""
        # A bit-wise mutation flips exactly one bit in about one of e cases, a heavy-tailed one in
        # about one of five.
        slowness = {"bit-wise": math.e, "heavy-tailed": 5}.get(self.algorithm.mutation, 1)
        return round(3 * slowness * max(self.problem.default_generations, 100))

    def request(self) -> dict[str, Any]:
        """Return the arguments of the `Settings` that resolves to this."""
        request = {
            "variant": self.variant.name,
            "problem": self.problem.name,
            "bits": self.problem.bits,
            "population": self.population,
            "mating": self.algorithm.mating,
            "mutation": self.algorithm.mutation,
            "seed": self.seed,
            "offspring": self.algorithm.given_offspring,
            **dict(self.algorithm.parameters),
        }
        if self.variant.is_baseline:
            del request["population"], request["mating"]
        return request

    @property
    def case(self) -> Case:
        """What the table of settings needs to know of it."""
        values = self.request() | {"offspring": self.offspring}
        return Case(self.problem, self.variant, self.algorithm.script, values)

    def values_in_use(self) -> dict[str, Any]:
        """Return each setting that applies, with the value that the run really goes by."""
        case = self.case
        values = {**case.values, "mating": self.algorithm.effective_mating}
        return {name: values[name] for name, each in SETTINGS.items() if each.applies(case)}

    def named_parameters(self) -> dict[str, Any]:
        """Return those that rows and stored files name."""
        return {
            name: value
            for name, value in self.algorithm.parameters
            if SETTINGS[name].is_always_named or value != SETTINGS[name].default(self.case)
        }

    def without_seed(self) -> "RunSpec":
        """Return what is the same for all runs that differ only by chance."""
        algorithm = replace(self.algorithm, mating=self.algorithm.effective_mating)
        return replace(self, algorithm=algorithm, seed=0)


def operator_fields(spec: RunSpec, among: Sequence[RunSpec]) -> dict[str, Any]:
    """Return the last fields of a lane's rows, which name what its mutation on bits does not."""
    return parameter_fields(spec, among) if spec.problem.bits else {}


def parameter_fields(spec: RunSpec, among: Iterable[RunSpec]) -> dict[str, Any]:
    """Return a field for each parameter that any of these runs names, so that rows line up."""
    names = {name for other in among for name in other.named_parameters()}
    values = dict(spec.algorithm.parameters)
    return {name: values.get(name) for name in SETTINGS if name in names}
