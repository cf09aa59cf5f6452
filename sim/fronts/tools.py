"""What a table's columns mean: one recogniser for each tool that writes such tables."""

import json
import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sim.fronts.columns import Columns, folded
from sim.fronts.constraints import CONDITION, EQUALITY_TOLERANCE, Constraint
from sim.fronts.solutions import parse_goal

# With more named columns of no known kind, some are surely no objectives.
MOST_PLAIN_COLUMNS = 5
OWN_TOOL = "nsga-lab"

_NUMBERED = r"[_\[(]?\d+[\])]?"
_OBJECTIVE = rf"(f|fitness|of){_NUMBERED}|obj(ective)?s?(_fn)?({_NUMBERED}|_.+)"
_VARIABLE = rf"(x|dv|gene){_NUMBERED}|(var(iable)?|param(eter)?|decision)s?({_NUMBERED}|_.+)"
_COUNTER = (
    r"#|%?(eval_|solution_|run_|trial_)?id|index|no\.?|nr|number|row|trial|unnamed:_0|solution|"
    r"generation|gen|n_gen|run|seed|(pareto_)?rank|front"
)
_BOOKKEEPING = r"crowding(_?dist(ance)?)?"
# Some count them, and some minimise them.
_COUNTER_OR_OBJECTIVE = r"iter(ation)?s?|(n_)?eval(uation)?s?|nfe|steps?|epochs?"
_VIOLATION = r"cv(_0)?|(total_|constraints?_?)?violations?"
_NEGATIVE_VIOLATION = r"constr_violation|overall_?constraint_?violation"
_INEQUALITY = rf"(con|constraints?|nln_ineq_con)({_NUMBERED})?|constraints?_.+"


class Meaning(NamedTuple):
    """A question stands in place of what is in doubt, and is asked unless the user has said."""

    tool: str
    objectives: list[int] | str
    constraints: list[Constraint] | str = []
    # By column, where the file states it: whether it is maximised.
    directions: dict[int, bool] = {}
    # Whether all this stands in the comments, which the output then needs too.
    is_from_notes: bool = False


def _our_solutions(columns: Columns) -> Meaning | None:
    """Its last column states the objectives, as in "min mass & max profit"."""
    goals = {goal for column in columns.matching("goal") for goal in columns.filled_cells(column)}
    violations = columns.matching("violation")
    if len(goals) != 1 or not (violations and columns.matching("variant")):
        return None
    directions = {}
    for is_maximised, name in parse_goal(goals.pop()):
        named = [
            c
            for c in columns.all
            if folded(columns.names[c].lstrip("'")) == folded(name.lstrip("'"))
        ]
        if len(named) != 1:
            return None
        directions[named[0]] = is_maximised
    return (
        Meaning(OWN_TOOL, list(directions), [Constraint(violations[0])], directions)
        if directions
        else None
    )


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
        low, high = limits[0], limits[kind == "Between"]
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
    constraints += _equalities(columns.matching(r"nln_eq_con_\d+"))
    return Meaning("Dakota", objectives or "the responses have names of their own", constraints)


def _platypus(columns: Columns) -> Meaning | None:
    """Its JSON has the raw values of constraints. Only an algorithm's says what they must be."""
    objectives, values = columns.matching(r"objectives_\d+"), columns.matching(r"constraints_\d+")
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
    if len(conditions) == len(values) and not any(condition[1] for condition in conditions):
        constraints = [
            Constraint.compared(c, m[2], float(m[3]))
            for c, m in zip(values, conditions, strict=True)
        ]
        return Meaning("Platypus", objectives, constraints, directions)
    return Meaning(
        "Platypus", objectives, "the file does not say what its constraints must be", directions
    )


def _equalities(found: Sequence[int]) -> list[Constraint]:
    return [Constraint(column, -EQUALITY_TOLERANCE, EQUALITY_TOLERANCE) for column in found]


def _usual_constraints(columns: Columns, has_named_objectives: bool) -> list[Constraint] | str:
    """A summed violation or a flag says it all. Else single constraints, as pymoo has them."""
    summed = list(map(Constraint, columns.matching(_VIOLATION)))
    for violation in summed:
        values = [
            violation.violation(cell, "point") for cell in columns.filled_cells(violation.column)
        ]
        if (
            all(values)
            and columns.matching("cv") == [violation.column]
            and not has_named_objectives
        ):
            return f"{columns.name(violation.column)} is never 0, so it may be no violation"
    summed += [Constraint(column, 0, 0) for column in columns.matching(_NEGATIVE_VIOLATION)]
    summed += [Constraint(column, 1, math.inf) for column in columns.matching(r"(is_)?feas(ible)?")]
    return summed or _single_constraints(columns, has_named_objectives)


def _single_constraints(columns: Columns, has_named_objectives: bool) -> list[Constraint]:
    found = list(map(Constraint, columns.matching(_INEQUALITY)))
    if has_named_objectives:
        found += [
            *map(Constraint, columns.matching(f"g{_NUMBERED}")),
            *_equalities(columns.matching(f"h{_NUMBERED}")),
        ]
    return found


def _stated_directions(columns: Columns) -> dict[int, bool]:
    """In a name, "max" may as well be a statistic, so it takes the whole word there."""
    directions: dict[int, bool] = {}
    for word, is_maximised in (("min", False), ("max", True)):
        named = columns.matching(rf"(.*[\W_])?{word}imi[sz]ed?([\W_].*)?")
        directions |= dict.fromkeys(
            named + [c for c in columns.all if columns.aliases[c].lower() == word], is_maximised
        )
    return directions


def _plain(columns: Columns) -> Meaning:
    """By the names that people and pymoo use. Whatever they do not explain is an objective."""
    named = columns.matching(_OBJECTIVE)
    named = named if len(named) > 1 else []
    constraints = _usual_constraints(columns, bool(named))
    counters = [
        c
        for c in columns.matching(_COUNTER)
        if columns.holds_whole_numbers(c) or not columns.holds_numbers(c)
    ]
    explained = {*counters, *columns.matching(f"{_VARIABLE}|{_BOOKKEEPING}")}
    if named and columns.matching("x"):
        explained.update(columns.matching("x|y|z"))
    explained |= {limit.column for limit in _single_constraints(columns, bool(named))}
    explained |= {limit.column for limit in constraints if isinstance(limit, Constraint)}
    candidates = _without_index(columns)
    left = [column for column in candidates if column not in explained]
    objectives = _among(columns, left if len(left) > 1 else candidates, named)
    if len(left) < 2:
        constraints = [] if len(candidates) == 2 else constraints
        objectives = (
            objectives
            if len(candidates) <= 2 or (not left and not constraints)
            else "too few are left over"
        )
    return Meaning(
        "",
        objectives,
        constraints,
        _stated_directions(columns),
        bool(explained) and not columns.sheet.has_header,
    )


def _without_index(columns: Columns) -> list[int]:
    """Nor the empty columns that a spreadsheet leaves."""
    used = [c for c in columns.all if columns.names[c] or columns.filled_cells(c)]
    while used and columns.sheet.has_header and not columns.names[used[0]]:
        if not (columns.holds_whole_numbers(used[0]) or columns.sheet.has_row_names):
            break
        used.pop(0)
    return used


def _among(columns: Columns, left: list[int], named: list[int]) -> list[int] | str:
    if named:
        doubtful = [c for c in left if c not in named and columns.holds_numbers(c)]
        doubtful = [c for c in doubtful if c not in columns.matching(_COUNTER_OR_OBJECTIVE)]
    else:
        doubtful = [c for c in left if not columns.holds_numbers(c)]
        doubtful += [
            c for c in columns.matching(_COUNTER_OR_OBJECTIVE) if c in left and len(left) > 2
        ]
    if doubtful:
        return f"{columns.name(doubtful[0])} is doubtful"
    if (
        not named
        and len(left) > MOST_PLAIN_COLUMNS
        and any(columns.names[c] and not columns.names[c].isdigit() for c in left)
    ):
        return f"nothing tells the {len(left)} columns of numbers apart"
    return named or left


_RECOGNISERS: tuple[Callable[[Columns], Meaning | None], ...] = (
    _our_solutions,
    _moea_framework,
    _debs_code,
    _optuna,
    _dakota,
    _platypus,
)


def meaning_of(columns: Columns) -> Meaning:
    return next(filter(None, (recognise(columns) for recognise in _RECOGNISERS)), None) or _plain(
        columns
    )
