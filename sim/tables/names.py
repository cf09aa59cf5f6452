"""What the names that people and pymoo give their columns say about them."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from sim.tables.columns import Columns
from sim.tables.constraints import EQUALITY_TOLERANCE, Constraint

# With more named columns of no known kind, some are surely no objectives.
MOST_PLAIN_COLUMNS = 5

# Other words before or after a role, as in `attr_constraint_0` or `f1_loss`.
_BEFORE = r"(.*_)?"
_AFTER = r"(_.*)?"
_STORED = r"((user_|system_)?attrs?_)?"
_NUMBER = r"_?\d+"
_OBJECTIVE = rf"(f|fitness|of){_NUMBER}|obj(ective)?s?(_fn)?({_NUMBER}|_.+)"
_OBJECTIVE_AMONG_WORDS = rf"{_BEFORE}(f|fitness|obj(ective)?){_NUMBER}{_AFTER}"
_VARIABLE_WORD = r"(var(iable)?|param(eter)?|decision)s?"
_VARIABLE = (
    rf"(x|dv|gene){_NUMBER}{_AFTER}|{_VARIABLE_WORD}_.+|{_BEFORE}{_VARIABLE_WORD}{_NUMBER}{_AFTER}"
)
_COUNTER = (
    rf"#|%?{_BEFORE}idx?|((solution|run|trial|row|point)_)?(index|no|nr|number)|row|trial|is_.+|"
    r"unnamed_0|solution|generation|gen|n_gen|run|seed|((pareto|nd|front)_)?(rank|front)"
)
_BOOKKEEPING = rf"{_BEFORE}crowding(_?dist(ance)?)?"
# Some count them, and some minimise them.
_COUNTER_OR_OBJECTIVE = r"iter(ation)?s?|(n_)?eval(uation)?s?|nfe|steps?|epochs?"
_NEGATIVE_VIOLATION = r"constr_violation|overall_?constraint_?violation"
_VIOLATION = rf"{_STORED}(cv(_0)?|(total_)?(constraints?_?)?violations?)"
_FEASIBLE = rf"{_STORED}((is_)?feas(ible)?|constraints?_(ok|met|satisfied))"
_INEQUALITY = (
    rf"con|{_BEFORE}(cons?|constr|constraints?){_NUMBER}{_AFTER}|constraints?_.+|"
    rf"{_BEFORE}constraints?(_violations?)?"
)


class Meaning(NamedTuple):
    """A question stands in place of what is in doubt, and is asked unless the user has said."""

    tool: str
    objectives: list[int] | str
    constraints: list[Constraint] | str = []
    # By column, where the file states it: whether it is maximised.
    directions: dict[int, bool] = {}
    # Whether all this stands in the comments, which the output then needs too.
    is_from_notes: bool = False
    # Whether nothing marks the objectives, so that they are merely what was left over.
    is_assumed: bool = False
    # Some tools store a maximised objective negated, and still call it maximised.
    may_be_negated: bool = True


def equalities(found: Sequence[int]) -> list[Constraint]:
    return [Constraint(column, -EQUALITY_TOLERANCE, EQUALITY_TOLERANCE) for column in found]


def _named_objectives(columns: Columns) -> list[int]:
    """Within longer names each number may stand once: f1_macro and f1_micro are no objectives 1."""
    exact = columns.matching(_OBJECTIVE)
    among_words = columns.matching(_OBJECTIVE_AMONG_WORDS)
    numbers = [tuple(re.findall(r"\d+", columns.names[column])[:1]) for column in among_words]
    named = sorted({*exact, *among_words}) if len(set(numbers)) == len(numbers) else exact
    return named if len(named) > 1 else []


def _constraints(columns: Columns, named: list[int]) -> tuple[list[Constraint], list[Constraint]]:
    """The columns that sum up a row's feasibility, and the single constraints."""
    negative = columns.matching(_NEGATIVE_VIOLATION)
    summed = [Constraint(c) for c in columns.matching(_VIOLATION) if c not in negative]
    summed += [Constraint(column, 0, 0) for column in negative]
    summed += [Constraint(column, 1, math.inf) for column in columns.matching(_FEASIBLE)]
    single = list(map(Constraint, columns.matching(_INEQUALITY)))
    if named:
        single += map(Constraint, columns.matching(f"g{_NUMBER}{_AFTER}"))
        single += equalities(columns.matching(f"h{_NUMBER}"))
    return summed, single


def _doubt_about(columns: Columns, constraints: list[Constraint], named: list[int]) -> str:
    for limit in constraints:
        name = columns.name(limit.column)
        cells = columns.filled_cells(limit.column)
        is_cv = columns.matching("cv") == [limit.column] and not named
        if is_cv and all(limit.violation(cell, "point") for cell in cells):
            return f"{name} is never 0, so it may be no violation"
        is_unexplained = limit.high == 0 and "viol" not in name.lower()
        if is_unexplained and columns.holds_flags(limit.column):
            return f"true in {name} could mean met ('{name}=1') or violated ('{name}=0')"
    return ""


def _stated_directions(columns: Columns) -> dict[int, bool]:
    """In a name, "max" may as well be a statistic, so it takes the whole word there."""
    directions: dict[int, bool] = {}
    for word, is_maximised in (("min", False), ("max", True)):
        named = columns.matching(rf"(.*[\W_])?{word}imi[sz]ed?([\W_].*)?")
        directions |= dict.fromkeys(
            named + [c for c in columns.all if columns.aliases[c].lower() == word], is_maximised
        )
    return directions


def _without_index(columns: Columns) -> list[int]:
    """Nor the empty columns that a spreadsheet leaves."""
    used = [c for c in columns.all if columns.names[c] or columns.filled_cells(c)]
    while used and columns.sheet.has_header and not columns.names[used[0]]:
        if not (columns.holds_whole_numbers(used[0]) or columns.sheet.has_row_names):
            break
        used.pop(0)
    return used


def _among(columns: Columns, left: list[int], named: list[int]) -> list[int] | str:
    """A column that adds nothing is never in doubt: the front is the same with or without it."""
    may_count = columns.matching(_COUNTER_OR_OBJECTIVE)
    if named:
        doubtful = [c for c in left if c not in named and c not in may_count]
    else:
        doubtful = [c for c in left if c in may_count and len(left) > 2]
        doubtful += [c for c in left if not columns.holds_numbers(c)]
    for column in doubtful:
        if not columns.adds_nothing(column, named):
            return f"{columns.name(column)} is doubtful"
    if (
        not named
        and len(left) > MOST_PLAIN_COLUMNS
        and any(columns.names[c] and not columns.names[c].isdigit() for c in left)
    ):
        return f"nothing tells the {len(left)} columns of numbers apart"
    return named or [c for c in left if columns.holds_numbers(c)]


def meaning_by_names(columns: Columns, chosen: list[int]) -> Meaning:
    """Without names for the objectives, they are the columns of numbers that nothing explains."""
    named = _named_objectives(columns)
    used = _without_index(columns)
    summed, single = _constraints(columns, named)
    candidates = [c for c in used if columns.holds_numbers(c) or columns.holds_amounts(c)]
    counters = set(filter(columns.holds_whole_numbers, columns.matching(_COUNTER)))
    explained = {*counters, *columns.matching(f"{_VARIABLE}|{_BOOKKEEPING}")}
    explained |= {limit.column for limit in summed + single}
    explained |= set(columns.matching("x_.+") if named else ())
    explained |= set(columns.matching("x|y|z") if named and columns.matching("x") else ())
    left = [column for column in candidates if column not in explained]
    # Where the names leave no two objectives, they were misread.
    is_only_pair = len(candidates) == 2 and (len(used) == 2 or counters.isdisjoint(candidates))
    if len(left) < 2 and not named and (is_only_pair or not (left or summed or single)):
        left = candidates
    constraints = [limit for limit in summed or single if limit.column not in (chosen or left)]
    return Meaning(
        "",
        _among(columns, left, named) if named or len(left) > 1 else "too few are left over",
        _doubt_about(columns, constraints, named) or constraints,
        _stated_directions(columns),
        is_from_notes=bool(explained) and not columns.sheet.has_header,
        is_assumed=not named and (len(used) > 2 or bool(explained)),
    )
