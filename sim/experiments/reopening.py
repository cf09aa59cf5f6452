"""The plan of a stored experiment, from its manifest alone."""

from dataclasses import replace
from pathlib import Path

from sim.assessment.window import Window
from sim.errors import InputError
from sim.experiments.columns import Row
from sim.experiments.plans import Plan
from sim.experiments.runtime import RuntimePlan
from sim.experiments.stand_ins import problem_from, rule_from
from sim.experiments.store import MANIFEST, SIGNS_OF_DAMAGE, read_manifest, stored_references
from sim.problems import is_built_in
from sim.resolving import FoundProblem, FoundVariant, find_problem, find_variant, resolve
from sim.spec import RunSpec
from sim.user_code.names import split_file_name
from sim.variants import GSEMO


def stored_plan(directory: Path) -> Plan:
    manifest = read_manifest(directory)
    if manifest is None:
        raise InputError(f"{directory} holds no experiment: it has no {MANIFEST}")
    try:
        return replace(_plan_of(manifest), references=stored_references(directory))
    except InputError as error:
        raise InputError(f"{directory} cannot be opened: {error}") from None
    except (*SIGNS_OF_DAMAGE, AttributeError, ZeroDivisionError):
        raise InputError(f"{directory / MANIFEST} is damaged") from None


def _plan_of(manifest: Row) -> Plan:
    stored = manifest["cells"]
    problems = {name: _problem(name, manifest) for name in {cell["problem"] for cell in stored}}
    variants = {name: _variant(name, manifest) for name in {cell["variant"] for cell in stored}}
    cells = tuple(
        _cell(each, problems[each["problem"]], variants[each["variant"]]) for each in stored
    )
    version = manifest["format_version"]
    windows = tuple(Window(*window) for window in manifest["windows"])
    kind = RuntimePlan if version == 3 else Plan
    plan = kind(manifest["experiment"], cells, windows, manifest["runs"], manifest["seed"])
    budgets = [cell["budget"] for cell in stored]
    # In format 2 the budget does not apply.
    if version == 2 or budgets == list(map(plan.budget_of, cells)):
        return plan
    return replace(plan, budget=plan.generations_in(cells[0], budgets[0]))


def _problem(name: str, manifest: Row) -> FoundProblem:
    if name in manifest.get("problems", {}):
        return problem_from(name, manifest["problems"][name])
    if is_built_in(name):
        return find_problem(name)
    try:
        return find_problem(name)
    except InputError as error:
        raise InputError(
            f"it was stored without a description of its problem, so it needs that file ({error})"
        ) from None


def _variant(name: str, manifest: Row) -> FoundVariant:
    if name in manifest.get("rules", {}):
        return rule_from(name, manifest["rules"][name])
    if file := split_file_name(name):
        # How the rule selects makes no difference to what it has found.
        title = str(file._replace(path=Path(file.path).name))
        return rule_from(name, [title, "select", file.inner or "rule"])
    return FoundVariant(GSEMO) if name == GSEMO.name else find_variant(name)


def _cell(stored: Row, problem: FoundProblem, variant: FoundVariant) -> RunSpec:
    given = {name: value for name, value in stored.items() if value is not None}
    request = {name: value for name, value in given.items() if name != "budget"}
    return resolve(request | {"problem": problem, "variant": variant, "seed": 0}).without_seed()
