"""What a table's columns mean: one recogniser for each tool that writes such tables."""

import json
import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from sim.tables.columns import Columns, folded
from sim.tables.constraints import CONDITION, Constraint
from sim.tables.names import Meaning, equalities, inequalities, meaning_by_names
from sim.tables.solutions import Goal, parse_goals

# A comment such as "# NumberOfObjectives=2".
_MOEA_SETTING = re.compile(r"(?m)^\s*#\s*(?:NumberOf)?([\w.]+)\s*=(.*)$")
_MOEA_SIGNS = {
    "LessThan": "<",
    "LessThanOrEqual": "<=",
    "GreaterThan": ">",
    "GreaterThanOrEqual": ">=",
}
_MOEA_DEFAULT_TOLERANCE = 1e-10


class _Layout(NamedTuple):
    """How many columns of each kind a row of the MOEA Framework has, in their order."""

    variables: int
    objectives: int
    constraints: int


def _our_solutions(columns: Columns) -> Meaning | None:
    """Recognise our solutions file, whose last column reads like "min mass & max profit"."""
    violations = columns.matching("violation")
    if not (violations and columns.matching("variant") and columns.matching("lane|goal")):
        return None
    constraints = [Constraint(violations[0])]
    goal = _stated_goal(columns)
    names = [folded(name.lstrip("'")) for name in columns.names]
    directions = {}
    for is_maximised, written_name in goal:
        name = written_name.lstrip("'")
        if names.count(name) == 1:
            directions[names.index(name)] = is_maximised
    if not goal or len(directions) < len(goal):
        return Meaning("nsga-lab", objectives="no column goal names them", constraints=constraints)
    return Meaning(
        "nsga-lab",
        objectives=list(directions),
        constraints=constraints,
        directions=directions,
        may_be_negated=False,
    )


def _stated_goal(columns: Columns) -> list[Goal]:
    """Parse the goal that the rows state. It is empty unless they all state the same."""
    goals: set[str] = set()
    for column in columns.matching("goal"):
        goals.update(map(folded, columns.filled_cells(column)))
    return parse_goals(goals.pop()) if len(goals) == 1 else []


def _optuna(columns: Columns) -> Meaning | None:
    objectives = columns.matching(r"values_.*")
    if not objectives:
        return None
    constrained = columns.matching(r"system_attrs_constraints([:_].*)?")
    if not constrained:
        constrained = columns.matching(r"(user_attrs_)?constraints?([:_].*)?")
    # Only Optuna 5 names its constraints, and there a trial that never sets one is feasible.
    named = columns.matching(r"system_attrs_constraints:.*")
    limits = [Constraint(column, is_optional=column in named) for column in constrained]
    return Meaning("Optuna", objectives, limits)


def _moea_framework(columns: Columns) -> Meaning | None:
    tool = "MOEA Framework"
    pairs = _MOEA_SETTING.findall(columns.sheet.notes)
    stated = {key.lower(): value.strip() for key, value in pairs}
    layouts = _moea_layouts(stated)
    if not layouts:
        return None
    fitting = [layout for layout in layouts if sum(layout) == len(columns.names)]
    if not fitting:
        doubt = "the header's counts do not fit the rows"
        return Meaning(tool, objectives=doubt, is_from_notes=True)
    layout = fitting[0]

    objectives = list(range(layout.variables, layout.variables + layout.objectives))
    directions = {}
    for number, column in enumerate(objectives, start=1):
        definition = stated.get(f"objective.{number}.definition")
        if definition:
            kind, _, _ = definition.partition("(")
            directions[column] = "maximize" in kind.lower()
    constraints = _moea_constraints(stated, layout)
    return Meaning(tool, objectives, constraints, directions, is_from_notes=True)


def _moea_layouts(stated: dict[str, str]) -> list[_Layout]:
    """Return the layouts that the header's counts allow, the likeliest first."""
    counts = [
        stated.get("variables", ""),
        stated.get("objectives", ""),
        stated.get("constraints", "0"),
    ]
    if not all(re.fullmatch(r"\d{1,4}", count, re.ASCII) for count in counts):
        return []
    variables, objectives, constraints = map(int, counts)
    # Variables may be left out. So are constraints, before version 5.
    complete = _Layout(variables, objectives, constraints)
    without_variables = complete._replace(variables=0)
    without_constraints = complete._replace(constraints=0)
    only_objectives = complete._replace(variables=0, constraints=0)
    if "version" in stated:
        return [complete, without_variables, without_constraints, only_objectives]
    return [complete, without_constraints, without_variables, only_objectives]


def _moea_constraints(stated: dict[str, str], layout: _Layout) -> list[Constraint] | str:
    first_column = layout.variables + layout.objectives
    constraints = []
    for index in range(layout.constraints):
        definition = stated.get(f"constraint.{index + 1}.definition", "Equal(0)")
        constraint = _moea_constraint(first_column + index, definition)
        if constraint is None:
            return "a constraint is of an unknown kind"
        constraints.append(constraint)
    return constraints


def _moea_constraint(column: int, definition: str) -> Constraint | None:
    """Parse a definition such as `Between("name", 0, 1)`. Return None for an unknown kind."""
    without_name = re.sub(r'"[^"]*",?', "", definition)
    class_path, _, arguments = without_name.partition("(")
    _, _, kind = class_path.rpartition(".")
    numbers = [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?(?:[eE]-?\d+)?", arguments)]
    if kind in _MOEA_SIGNS and numbers:
        return Constraint.compared(column, _MOEA_SIGNS[kind], numbers[0])
    if kind == "Equal" and numbers:
        low, *rest = numbers
        high = low
    elif kind == "Between" and len(numbers) >= 2:
        low, high, *rest = numbers
    else:
        return None
    tolerance = rest[0] if rest else _MOEA_DEFAULT_TOLERANCE
    return Constraint(column, low - tolerance, high + tolerance)


def _debs_code(columns: Columns) -> Meaning | None:
    """Recognise the published NSGA-II, whose rows end in violation, rank and crowding distance."""
    found = re.search(r"# of objectives = (\d{1,4}),.*constr_violation", columns.sheet.notes)
    if not found:
        return None
    objective_count = int(found[1])
    violation_column = len(columns.names) - 3
    if objective_count > violation_column:
        return None
    return Meaning(
        "Deb's NSGA-II",
        objectives=list(range(objective_count)),
        constraints=[Constraint(violation_column, low=0, high=math.inf)],
        is_from_notes=True,
    )


def _dakota(columns: Columns) -> Meaning | None:
    if columns.matching("%eval_id") != [0]:
        return None
    objectives = columns.matching(r"(obj_fn|response_fn|least_sq_term)_\d+")
    constraints = inequalities(columns.matching(r"nln_ineq_con_\d+"))
    constraints += equalities(columns.matching(r"nln_eq_con_\d+"))
    return Meaning("Dakota", objectives or "the responses have names of their own", constraints)


def _platypus(columns: Columns) -> Meaning | None:
    """Recognise Platypus' JSON.

    It has the raw values of constraints. Only an algorithm's JSON says what they must be.
    """
    objectives = columns.matching(r"objectives_\d+")
    is_json = columns.sheet.unit == "record"
    if not (is_json and objectives and columns.matching(r"variables_\d+.*")):
        return None
    rest = json.loads(columns.sheet.notes)
    kinds = _platypus_list(rest, "directions")
    directions = {
        column: kind in ("MAXIMIZE", "1") for column, kind in zip(objectives, kinds, strict=False)
    }
    constraints = _platypus_constraints(columns, _platypus_list(rest, "constraints"))
    return Meaning("Platypus", objectives, constraints, directions, may_be_negated=False)


def _platypus_list(document: Any, key: str) -> list[str]:
    """Return a list from the document's description of its problem, or an empty one."""
    if not isinstance(document, dict):
        return []
    problem = document.get("problem")
    if not isinstance(problem, dict):
        return []
    items = problem.get(key)
    if not isinstance(items, list):
        return []
    return [str(item) for item in items]


def _platypus_constraints(columns: Columns, stated: list[str]) -> list[Constraint] | str:
    constrained = columns.matching(r"constraints_\d+")
    matches = [CONDITION.fullmatch(text) for text in stated]
    conditions = [match.groups() for match in matches if match]
    has_names = any(name for name, _, _ in conditions)
    if len(conditions) != len(constrained) or has_names:
        return "the file does not say what its constraints must be"
    return [
        Constraint.compared(column, sign, float(limit))
        for column, (_, sign, limit) in zip(constrained, conditions, strict=True)
    ]


_RECOGNISERS: tuple[Callable[[Columns], Meaning | None], ...] = (
    _our_solutions,
    _moea_framework,
    _debs_code,
    _optuna,
    _dakota,
    _platypus,
)


def meaning_of(columns: Columns, chosen: list[int]) -> Meaning:
    """Work out what the columns mean. `chosen` are the objectives, if the user has named them."""
    for recognise in _RECOGNISERS:
        meaning = recognise(columns)
        if meaning is not None:
            return meaning
    return meaning_by_names(columns, chosen)
