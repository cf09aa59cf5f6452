"""Turning what a user asks for into a `RunSpec`: filling in the defaults, and checking it."""

import math
import secrets
from collections.abc import Hashable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from sim.checks import SettingError, one_of, real_number, whole_number
from sim.limits import MAX_POPULATION_BITS, MAX_SEED, MAX_SIZE
from sim.problems import PROBLEMS, built_in_names, built_in_problem, is_built_in
from sim.spec import Algorithm, RunSpec, choose_selector
from sim.user_code.descriptions import Definition, ScriptAlgorithm, UserCode
from sim.user_code.names import PYMOO_PREFIX, SCRIPT_PREFIX, split_file_name
from sim.variants import (
    MATINGS,
    MUTATIONS,
    OPERATORS,
    POLYNOMIAL,
    SCRIPT,
    SCRIPT_VARIANT,
    VARIANTS,
    Operators,
    Variant,
    user_variant,
)

if TYPE_CHECKING:
    from sim.problems.spec import ProblemSpec

# The fields of `Settings` that the user has given.
SettingsRequest = Mapping[str, Any]

DEFAULT_VARIANT = "current"
DEFAULT_PROBLEM = "oneminmax"
_MAX_OPERATORS = Operators(
    crossover_probability=1, crossover_eta=1000, mutation_probability=1, mutation_eta=1000
)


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


def draw_seed() -> int:
    """Return a fresh seed, short enough to read from a slide."""
    return secrets.randbelow(1_000_000)


def resolve(request: SettingsRequest) -> RunSpec:
    """Return the run that is asked for, or raise a `SettingError` that names the field to blame.

    A user's file is read here, in a worker, unless it has been read before.
    """
    from sim.assessment import choose_assessment

    variant, rule_code = find_variant(request.get("variant", DEFAULT_VARIANT))
    definition, problem_code = find_problem(request.get("problem", DEFAULT_PROBLEM))
    problem = _sized(definition.problem, request)
    algorithm = _algorithm(request, variant, problem, definition.script)
    return RunSpec(
        problem=problem,
        algorithm=algorithm,
        seed=_seed(request, definition.script),
        selector=choose_selector(problem, algorithm),
        assessment=choose_assessment(problem),
        problem_code=problem_code,
        rule_code=rule_code,
    )


def changed(spec: RunSpec, **changes: Any) -> RunSpec:
    """Apply a user's input, apart from another problem. Like `resolve`, this may refuse it."""
    return resolve(spec.request() | changes)


def find_variant(name: object) -> tuple[Variant, UserCode | None]:
    """Look up a built-in variant, FILE.py[:NAME] or a `sim.Rule`."""
    if name == SCRIPT:
        return SCRIPT_VARIANT, None
    if isinstance(name, str) and name in VARIANTS:
        return VARIANTS[name], None
    if isinstance(name, str) and not split_file_name(name):
        choices = f"{', '.join(VARIANTS)} or FILE.py[:NAME]"
        raise SettingError("variant", f"variant must be one of {choices}, not {name!r}")

    from sim.user_code.loading import describe_rule
    from sim.user_code.rule import Rule

    if isinstance(name, Rule):
        return user_variant(name, name.title, name.form), None
    if not isinstance(name, str):
        raise SettingError("variant", f"variant must be a name or a sim.Rule, not {name!r}")
    description, code = describe_rule(name)
    return user_variant(name, description.title, description.form, description.variable), code


def find_problem(name: object) -> tuple[Definition, UserCode | None]:
    """Look up a problem of any kind, at its default size."""
    if not isinstance(name, Hashable):
        one_of(name, "problem", PROBLEMS)
    if not isinstance(name, str):
        from sim.user_code.problem_files import problem_of_object

        return Definition(replace(problem_of_object(name), name=name)), None
    if is_built_in(name):
        return Definition(built_in_problem(name)), None
    if name.startswith((SCRIPT_PREFIX, PYMOO_PREFIX)) or split_file_name(name):
        from sim.user_code.loading import describe_problem

        return describe_problem(name)
    choices = ", ".join([*built_in_names(), "FILE.py[:NAME]", f"{PYMOO_PREFIX}NAME"])
    raise SettingError("problem", f"problem must be one of {choices}, not {name!r}")


def _sized(problem: "ProblemSpec", request: SettingsRequest) -> "ProblemSpec":
    bits = request.get("bits", problem.bits)
    if problem.has_size:
        return built_in_problem(problem.name, whole_number(bits, "n (bits)", 2, MAX_SIZE, "bits"))
    if bits != problem.bits:
        raise SettingError("bits", f"n (bits) does not apply to {problem.title}")
    return problem


def _algorithm(
    request: SettingsRequest,
    variant: Variant,
    problem: "ProblemSpec",
    script: ScriptAlgorithm | None,
) -> Algorithm:
    if script:
        _refuse_operators_beside_script(request)
    _check_that_it_suits(variant, problem, script)
    mating = SCRIPT if script else _mating(request, problem)
    mutation = SCRIPT if script else _mutation(request, problem)
    population = _population(request, problem)
    operators = None if script else _operators(request, problem)
    default_offspring = _default_offspring(variant, problem, population, script)
    return Algorithm(
        variant=variant,
        population=population,
        offspring=_offspring(request, variant, population, default_offspring),
        default_offspring=default_offspring,
        mating=mating,
        mutation=mutation,
        operators=operators,
        script=script,
    )


def _refuse_operators_beside_script(request: SettingsRequest) -> None:
    for name in ("mating", "mutation", *OPERATORS):
        if request.get(name) not in (None, SCRIPT):
            raise SettingError(name, f"{name} does not apply: a script has its own operators")


def _check_that_it_suits(
    variant: Variant, problem: "ProblemSpec", script: ScriptAlgorithm | None
) -> None:
    if variant.rule == SCRIPT and not script:
        raise SettingError("variant", "the variant script needs --script FILE.py")
    if variant.rule == "sms-emoa" and problem.has_many_objectives:
        count = len(problem.objectives)
        raise SettingError("variant", f"sms-emoa takes 2 objectives, not {count}; try spea2")


def _mating(request: SettingsRequest, problem: "ProblemSpec") -> str:
    return one_of(request.get("mating", problem.default_mating), "mating", MATINGS)


def _mutation(request: SettingsRequest, problem: "ProblemSpec") -> str:
    choices = MUTATIONS if problem.bits else (POLYNOMIAL,)
    default = problem.default_mutation if problem.bits else POLYNOMIAL
    return one_of(request.get("mutation", default), "mutation", choices)


def _population(request: SettingsRequest, problem: "ProblemSpec") -> int:
    wanted = request.get("population", problem.default_population)
    if isinstance(wanted, FrontMultiple):
        wanted = wanted.on(problem)
    population = whole_number(wanted, "N (population)", 2, problem.max_population, "population")
    if problem.genome_bits * population > MAX_POPULATION_BITS:
        raise SettingError(
            "population",
            f"n·N must be at most 2^31: with n = {problem.genome_bits:,}, "
            f"N can be at most {MAX_POPULATION_BITS // problem.genome_bits:,}",
        )
    return population


def _operators(request: SettingsRequest, problem: "ProblemSpec") -> Operators | None:
    given = {name: request[name] for name in OPERATORS if request.get(name) is not None}
    if problem.bits:
        for name in given:
            raise SettingError(name, f"{name} does not apply to {problem.title}")
        return None
    # Those of Deb et al. (2002).
    defaults = Operators(
        crossover_probability=0.9,
        crossover_eta=20,
        mutation_probability=1 / problem.variables,
        mutation_eta=20,
    )
    wanted = defaults._replace(**given)
    return Operators._make(
        real_number(value, name, 0, limit)
        for name, value, limit in zip(OPERATORS, wanted, _MAX_OPERATORS, strict=True)
    )


def _default_offspring(
    variant: Variant, problem: "ProblemSpec", population: int, script: ScriptAlgorithm | None
) -> int:
    """SPEA2 and SMS-EMOA make one by default, but not with a script or many objectives."""
    is_in_kernel = not (script or problem.has_many_objectives)
    if variant.needs_one_offspring or (variant.steady_loop and is_in_kernel):
        return 1
    if script and script.offspring != script.population:
        return script.offspring
    return population


def _offspring(request: SettingsRequest, variant: Variant, population: int, default: int) -> int:
    if request.get("offspring") is None:
        return default
    count = whole_number(request["offspring"], "offspring", 1, max(population, default))
    if count > 1 and variant.needs_one_offspring:
        raise SettingError(
            "offspring", f"{variant.name} makes one offspring; for {count}, use {variant.rule}"
        )
    return count


def _seed(request: SettingsRequest, script: ScriptAlgorithm | None) -> int:
    seed = request.get("seed")
    if seed is None and script:
        seed = script.seed
    return draw_seed() if seed is None else whole_number(seed, "seed", 0, MAX_SEED)
