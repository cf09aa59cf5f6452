"""Describing users' problems and rules in a manifest, so that it opens without their code."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sim.experiments.columns import Row
from sim.fronts.finite import front_from_points
from sim.fronts.real import RealFront
from sim.problems.spec import Objective, ProblemSpec, directions
from sim.resolving import FoundProblem, FoundVariant
from sim.spec import RunSpec
from sim.user_code.descriptions import Definition, ScriptAlgorithm, SwapPlace
from sim.variants import USER_RULE, user_variant

_PLAIN_FIELDS = ("title", "bits", "script_variables", "default_population", "default_generations")


def descriptions(cells: Sequence[RunSpec]) -> Row:
    """Return the fields to add to a manifest."""
    problems = {cell.problem.name: _describe(cell) for cell in cells if cell.problem.is_users}
    rules = {
        variant.label: [variant.title, variant.user_form, variant.user_variable]
        for variant in (cell.variant for cell in cells)
        if variant.rule == USER_RULE
    }
    return {name: found for name, found in (("problems", problems), ("rules", rules)) if found}


def _describe(cell: RunSpec) -> Row:
    problem = cell.problem
    assert isinstance(problem.front, RealFront)
    script = cell.algorithm.script
    return {
        **{name: getattr(problem, name) for name in _PLAIN_FIELDS},
        "names": [objective.name for objective in problem.objectives],
        "maximise": directions(problem.objectives),
        "real_variables": problem.bounds.shape[1],
        "reference": problem.reference,
        "front": problem.front.known_points.tolist(),
        "script": script and script._asdict(),
    }


def problem_from(name: str, stored: Row) -> FoundProblem:
    """Return a problem that can be judged, but not run."""
    named = zip(stored["names"], stored["maximise"], strict=True)
    objectives = tuple(Objective(str(title), maximised=bool(flag)) for title, flag in named)
    points = np.array(stored["front"], float).reshape(-1, len(objectives))
    problem = ProblemSpec(
        **{field: stored[field] for field in _PLAIN_FIELDS},
        name=name,
        objectives=objectives,
        front=front_from_points(directions(objectives), points, on_bits=bool(stored["bits"])),
        bounds=np.broadcast_to(0.0, (2, stored["real_variables"])),
        is_users=True,
        reference=stored["reference"] and tuple(map(float, stored["reference"])),
    )
    return FoundProblem(Definition(problem, stored["script"] and _script_from(stored["script"])))


def _script_from(stored: dict[str, Any]) -> ScriptAlgorithm:
    place = stored["swap_place"] and SwapPlace(*stored["swap_place"])
    return ScriptAlgorithm(**stored)._replace(swap_place=place)


def rule_from(name: str, stored: Sequence[str]) -> FoundVariant:
    title, form, variable = stored
    return FoundVariant(user_variant(name, title, form, variable))
