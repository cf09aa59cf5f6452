"""Turning what a user asks for into a `RunSpec`: filling in the defaults, and checking it."""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from sim.checks import SettingError, one_of
from sim.limits import MAX_POPULATION_BITS
from sim.problems import PROBLEMS, built_in_names, built_in_problem, is_built_in
from sim.setting_table import CORE_SETTINGS, SETTINGS, Case
from sim.spec import Algorithm, RunSpec, choose_selector
from sim.user_code.descriptions import Definition, ScriptAlgorithm, UserCode
from sim.user_code.names import PYMOO_PREFIX, SCRIPT_PREFIX, split_file_name
from sim.variants import GSEMO, SCRIPT, SCRIPT_VARIANT, VARIANTS, Variant, user_variant

if TYPE_CHECKING:
    from sim.problems.spec import ProblemSpec

# The fields of `Settings` that the user has given.
SettingsRequest = Mapping[str, Any]

DEFAULT_VARIANT = "current"
DEFAULT_PROBLEM = "oneminmax"
# For the other settings, None asks for the default.
_NEVER_NONE = ("bits", "population", "mating", "mutation")
_TUNING = [name for name, setting in SETTINGS.items() if setting.tunes]
_MULTIPLE = re.compile(r"(\d{1,6}(?:\.\d{1,6})?)[xX×]", re.ASCII)


class FoundVariant(NamedTuple):
    """A variant that has been looked up. A request may hold it in place of a name."""

    variant: Variant
    code: UserCode | None = None


class FoundProblem(NamedTuple):
    """A problem that has been looked up. A request may hold it in place of a name."""

    definition: Definition
    code: UserCode | None = None


class FrontMultiple(NamedTuple):
    """A population size, as a multiple of the size of the problem's front."""

    factor: Fraction

    def on(self, problem: "ProblemSpec") -> int:
        if problem.front.size is None:
            raise SettingError(
                "population",
                f"{problem.title} has no known, finite front for N to be a multiple of",
            )
        population = math.ceil(self.factor * problem.front.size)
        if population > problem.max_population:
            raise SettingError(
                "population",
                f"{float(self.factor):g} times the {problem.front.size:,} points of the front of "
                f"{problem.caption} is {population:,}, but N can be at most "
                f"{problem.max_population:,}",
            )
        return population


def front_multiple(value: object) -> FrontMultiple | None:
    """Read a text such as "4x" or "1.5x"."""
    found = isinstance(value, str) and _MULTIPLE.fullmatch(value.strip())
    return FrontMultiple(Fraction(found[1])) if found else None


def resolve(request: SettingsRequest, inherited: SettingsRequest | None = None) -> RunSpec:
    """Return the run that is asked for, or raise a `SettingError` that names the field to blame.

    What the request leaves out comes from `inherited`, as far as it applies, or is the default.
    A user's file is read here, in a worker, unless it has been read before.
    """
    from sim.assessment import choose_assessment

    wanted = {**(inherited or {}), **request}
    variant, rule_code = find_variant(wanted.get("variant", DEFAULT_VARIANT))
    definition, problem_code = find_problem(wanted.get("problem", DEFAULT_PROBLEM))
    _check_that_it_suits(variant, definition.problem, definition.script)
    case = _filled_in(Case(definition.problem, variant, definition.script, {}), wanted)
    if not variant.is_baseline:
        _check_sizes(case)
    algorithm = _algorithm_of(case)
    spec = RunSpec(
        problem=case.problem,
        algorithm=algorithm,
        seed=case.values["seed"],
        selector=choose_selector(case.problem, algorithm),
        assessment=choose_assessment(case.problem),
        problem_code=problem_code,
        rule_code=rule_code,
    )
    _refuse_what_does_not_apply(request, spec)
    return spec


def resolve_together(
    requests: Sequence[SettingsRequest], inherited: Sequence[SettingsRequest] | None = None
) -> list[RunSpec]:
    """Resolve runs that stand side by side, each with what it inherits.

    A setting that tunes an operator goes to those that have the operator. Only if none has is it
    refused.
    """
    pairs = list(zip(requests, inherited or [{}] * len(requests), strict=True))
    specs = []
    for request, base in pairs:
        tuning = {name: request[name] for name in _TUNING if name in request}
        rest = {name: value for name, value in request.items() if name not in tuning}
        specs.append(resolve(rest, {**base, **tuning}))
    for name in _TUNING:
        if not any(spec.algorithm.value(name) is not None for spec in specs):
            for request, spec in zip(requests, specs, strict=True):
                _refuse_what_does_not_apply({name: request.get(name)}, spec)
    return specs


def changed(spec: RunSpec, **changes: Any) -> RunSpec:
    """Apply a user's input, unless it is a problem of another kind. This may refuse it."""
    return resolve(changes, inherited_from(spec, changes.get("variant", spec.variant.name)))


def inherited_from(spec: RunSpec, variant: object) -> dict[str, Any]:
    """Return what a run of this variant takes over. A default mating becomes its own default."""
    request = spec.request()
    if variant != spec.variant.name and spec.has_default_mating:
        del request["mating"]
    return request


def problem_named(text: str) -> str:
    """Built-in names take any letter case."""
    return text.lower() if is_built_in(text.lower()) else text


def find_variant(name: object) -> FoundVariant:
    """Look up a built-in variant, FILE.py[:NAME] or a `sim.Rule`."""
    if isinstance(name, FoundVariant):
        return name
    if name == SCRIPT:
        return FoundVariant(SCRIPT_VARIANT)
    if isinstance(name, str) and name in VARIANTS:
        return FoundVariant(VARIANTS[name])
    if name == GSEMO.name:
        raise SettingError(
            "variant",
            "gsemo has no N and no generations, so it is no lane; it runs only in: "
            "nsga-lab experiment runtime --variants classic,gsemo",
        )
    if isinstance(name, str) and not split_file_name(name):
        choices = f"{', '.join(VARIANTS)} or FILE.py[:NAME]"
        raise SettingError("variant", f"variant must be one of {choices}, not {name!r}")

    from sim.user_code.loading import describe_rule
    from sim.user_code.rule import Rule

    if isinstance(name, Rule):
        return FoundVariant(user_variant(name, name.title, name.form))
    if not isinstance(name, str):
        raise SettingError("variant", f"variant must be a name or a sim.Rule, not {name!r}")
    description, code = describe_rule(name)
    variant = user_variant(name, description.title, description.form, description.variable)
    return FoundVariant(variant, code)


def find_problem(name: object) -> FoundProblem:
    """Look up a problem of any kind, at its default size."""
    if isinstance(name, FoundProblem):
        return name
    if not isinstance(name, Hashable):
        one_of(name, "problem", PROBLEMS)
    if not isinstance(name, str):
        from sim.user_code.problem_files import problem_of_object

        return FoundProblem(Definition(replace(problem_of_object(name), name=name)))
    if is_built_in(name):
        return FoundProblem(Definition(built_in_problem(name)))
    if name.startswith((SCRIPT_PREFIX, PYMOO_PREFIX)) or split_file_name(name):
        from sim.user_code.loading import describe_problem

        return FoundProblem(*describe_problem(name))
    choices = ", ".join([*built_in_names(), "FILE.py[:NAME]", f"{PYMOO_PREFIX}NAME"])
    raise SettingError("problem", f"problem must be one of {choices}, not {name!r}")


def _check_that_it_suits(
    variant: Variant, problem: "ProblemSpec", script: ScriptAlgorithm | None
) -> None:
    if variant.rule == SCRIPT and not script:
        raise SettingError("variant", "the variant script needs --script FILE.py")
    if variant.is_baseline and (script or not problem.bits):
        raise SettingError("variant", f"{variant.name} needs a problem on bits, and no script")
    if variant.rule == "sms-emoa" and problem.has_many_objectives:
        count = len(problem.objectives)
        raise SettingError("variant", f"sms-emoa takes 2 objectives, not {count}; try spea2")


def _filled_in(case: Case, wanted: SettingsRequest) -> Case:
    """Go down the table, and give a checked value to each setting that applies."""
    for name, setting in SETTINGS.items():
        if not setting.applies(case):
            continue
        value = wanted.get(name)
        if name not in wanted or (value is None and name not in _NEVER_NONE):
            value = setting.default(case)
        if name == "population" and (multiple := front_multiple(value)):
            value = multiple.on(case.problem)
        value = setting.checked(value, case)
        case = case._replace(values={**case.values, name: value})
        if name == "bits":
            case = case._replace(problem=built_in_problem(case.problem.name, value))
    return case


def _check_sizes(case: Case) -> None:
    bits = case.problem.genome_bits
    if bits * case.values["population"] > MAX_POPULATION_BITS:
        raise SettingError(
            "population",
            f"n·N must be at most 2^31: with n = {bits:,}, "
            f"N can be at most {MAX_POPULATION_BITS // bits:,}",
        )
    variant = case.variant
    offspring = case.values["offspring"]
    if offspring > 1 and variant.needs_one_offspring:
        raise SettingError(
            "offspring", f"{variant.name} makes one offspring; for {offspring}, use {variant.rule}"
        )


def _algorithm_of(case: Case) -> Algorithm:
    if case.variant.is_baseline:
        # Each of its evaluations counts as a generation.
        case = case._replace(
            values={**case.values, "population": 1, "offspring": 1, "mating": "random"}
        )
    values = case.values
    return Algorithm(
        variant=case.variant,
        population=values["population"],
        offspring=values["offspring"],
        default_offspring=SETTINGS["offspring"].default(case),
        mating=values.get("mating", SCRIPT),
        mutation=values.get("mutation", SCRIPT),
        parameters=tuple(item for item in values.items() if item[0] not in CORE_SETTINGS),
        script=case.script,
    )


def _refuse_what_does_not_apply(request: SettingsRequest, spec: RunSpec) -> None:
    """A request may repeat what cannot be chosen, such as the fixed n of a user's problem."""
    case = spec.case
    for name, setting in SETTINGS.items():
        if setting.applies(case) or request.get(name) in (None, case.values.get(name)):
            continue
        if case.script and not setting.is_shared:
            raise SettingError(name, f"{name} does not apply: a script has its own operators")
        if setting.tunes and spec.problem.bits:
            raise SettingError(name, f"{name} does not apply without {setting.tunes}")
        raise SettingError(name, f"{setting.name_in_errors} does not apply to {spec.problem.title}")
