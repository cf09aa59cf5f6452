"""What a table's columns mean: one recogniser for each tool that writes such tables."""

import json
import math
import re
from collections.abc import Callable

from sim.tables.columns import Columns, folded
from sim.tables.constraints import CONDITION, Constraint
from sim.tables.names import Meaning, equalities, meaning_by_names
from sim.tables.solutions import parse_goal


def _our_solutions(columns: Columns) -> Meaning | None:
    """Its last column states the objectives, as in "min mass & max profit"."""
    violations = columns.matching("violation")
    if not (violations and columns.matching("variant") and columns.matching("lane|goal")):
        return None
    goals = {folded(goal) for c in columns.matching("goal") for goal in columns.filled_cells(c)}
    stated = parse_goal(goals.pop()) if len(goals) == 1 else []
    names = [folded(name.lstrip("'")) for name in columns.names]
    directions = {
        names.index(name.lstrip("'")): is_maximised
        for is_maximised, name in stated
        if names.count(name.lstrip("'")) == 1
    }
    if not stated or len(directions) < len(stated):
        return Meaning("nsga-lab", "no column goal names them", [Constraint(violations[0])])
    limits = [Constraint(violations[0])]
    return Meaning("nsga-lab", list(directions), limits, directions, may_be_negated=False)


def _optuna(columns: Columns) -> Meaning | None:
    objectives = columns.matching(r"values_.*")
    constraints = columns.matching(r"system_attrs_constraints([:_].*)?") or columns.matching(
        r"(user_attrs_)?constraints?([:_].*)?"
    )
    return Meaning("Optuna", objectives, list(map(Constraint, constraints))) if objectives else None


def _moea_framework(columns: Columns) -> Meaning | None:
    stated = {
        k.lower(): v.strip()
        for k, v in re.findall(r"(?m)^\s*#\s*(?:NumberOf)?([\w.]+)\s*=(.*)$", columns.sheet.notes)
    }
    texts = [
        stated.get(key, default)
        for key, default in (("variables", ""), ("objectives", ""), ("constraints", "0"))
    ]
    if not all(re.fullmatch(r"\d{1,4}", text, re.ASCII) for text in texts):
        return None
    variables, count, constraints = map(int, texts)
    # Variables may be left out. So are constraints, before version 5.
    layouts = [(variables, constraints), (0, constraints), (variables, 0), (0, 0)]
    if "version" not in stated:
        layouts[1:3] = layouts[2], layouts[1]
    fitting = (layout for layout in layouts if sum(layout) + count == len(columns.names))
    first, constraints = next(fitting, (None, 0))
    if first is None:
        return Meaning(
            "MOEA Framework", "the header's counts do not fit the rows", is_from_notes=True
        )
    kinds = {first + n: stated.get(f"objective.{n + 1}.definition", "") for n in range(count)}
    limits = [
        _moea_constraint(
            first + count + n, stated.get(f"constraint.{n + 1}.definition", "Equal(0)")
        )
        for n in range(constraints)
    ]
    known = [limit for limit in limits if limit]
    directions = {
        column: "maximize" in kind.partition("(")[0].lower()
        for column, kind in kinds.items()
        if kind
    }
    return Meaning(
        "MOEA Framework",
        list(kinds),
        known if known == limits else "a constraint is of an unknown kind",
        directions,
        True,
    )


def _moea_constraint(column: int, definition: str) -> Constraint | None:
    kind, _, arguments = re.sub(r'"[^"]*",?', "", definition).partition("(")
    limits = [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?(?:[eE]-?\d+)?", arguments)]
    signs = {
        "Equal": "==",
        "LessThan": "<",
        "LessThanOrEqual": "<=",
        "GreaterThan": ">",
        "GreaterThanOrEqual": ">=",
    }
    kind = kind.rpartition(".")[2]
    if kind in ("Equal", "Between") and limits[kind == "Between" :]:
        low = limits[0]
        high = limits[kind == "Between"]
        slack = (*limits[1 + (kind == "Between") :], 1e-10)[0]
        return Constraint(column, low - slack, high + slack)
    return Constraint.compared(column, signs[kind], limits[0]) if kind in signs and limits else None


def _debs_code(columns: Columns) -> Meaning | None:
    """The published NSGA-II. Its rows end in violation, rank and crowding distance."""
    found = re.search(r"# of objectives = (\d{1,4}),.*constr_violation", columns.sheet.notes)
    if not found or int(found[1]) + 3 > len(columns.names):
        return None
    violation = Constraint(len(columns.names) - 3, 0, math.inf)
    return Meaning("Deb's NSGA-II", list(range(int(found[1]))), [violation], is_from_notes=True)


def _dakota(columns: Columns) -> Meaning | None:
    if columns.matching("%eval_id") != [0]:
        return None
    objectives = columns.matching(r"(obj_fn|response_fn|least_sq_term)_\d+")
    constraints = list(map(Constraint, columns.matching(r"nln_ineq_con_\d+")))
    constraints += equalities(columns.matching(r"nln_eq_con_\d+"))
    return Meaning("Dakota", objectives or "the responses have names of their own", constraints)


def _platypus(columns: Columns) -> Meaning | None:
    """Its JSON has the raw values of constraints. Only an algorithm's says what they must be."""
    objectives = columns.matching(r"objectives_\d+")
    values = columns.matching(r"constraints_\d+")
    if not (columns.sheet.unit == "record" and objectives and columns.matching(r"variables_\d+.*")):
        return None
    rest = json.loads(columns.sheet.notes)
    problem = rest.get("problem") if isinstance(rest, dict) else None
    stated = (
        {k: list(map(str, v)) for k, v in problem.items() if isinstance(v, list)}
        if isinstance(problem, dict)
        else {}
    )
    kinds = zip(objectives, stated.get("directions", ()), strict=False)
    directions = {column: kind in ("MAXIMIZE", "1") for column, kind in kinds}
    conditions = list(filter(None, map(CONDITION.fullmatch, stated.get("constraints", ()))))
    constraints: list[Constraint] | str = "the file does not say what its constraints must be"
    if len(conditions) == len(values) and not any(condition[1] for condition in conditions):
        constraints = [
            Constraint.compared(c, m[2], float(m[3]))
            for c, m in zip(values, conditions, strict=True)
        ]
    return Meaning("Platypus", objectives, constraints, directions, may_be_negated=False)


_RECOGNISERS: tuple[Callable[[Columns], Meaning | None], ...] = (
    _our_solutions,
    _moea_framework,
    _debs_code,
    _optuna,
    _dakota,
    _platypus,
)


def meaning_of(columns: Columns, chosen: list[int]) -> Meaning:
    """`chosen` are the objectives, if the user has named them."""
    found = (recognise(columns) for recognise in _RECOGNISERS)
    return next(filter(None, found), None) or meaning_by_names(columns, chosen)
