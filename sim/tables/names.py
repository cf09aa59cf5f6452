"""What the names that people and pymoo give their columns say about them."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from sim.tables.columns import Columns
from sim.tables.constraints import EQUALITY_TOLERANCE, Constraint

# With more named columns of no known kind, some are surely no objectives.
MAX_PLAIN_COLUMNS = 5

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
    """What a table's columns mean, as far as the file tells.

    Where objectives or constraints are in doubt, a text that says why stands in their place. It
    becomes a question to the user, unless the user has named them.
    """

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


def inequalities(found: Sequence[int]) -> list[Constraint]:
    """Return the constraints that each of these columns is at most 0."""
    return [Constraint(column) for column in found]


def equalities(found: Sequence[int]) -> list[Constraint]:
    return [Constraint(column, -EQUALITY_TOLERANCE, EQUALITY_TOLERANCE) for column in found]


def _named_objectives(columns: Columns) -> list[int]:
    """Return the columns that are named like objectives, if there are at least two.

    Within longer names each number may stand once: f1_macro and f1_micro are no objectives 1.
    """
    named = columns.matching(_OBJECTIVE)
    among_words = columns.matching(_OBJECTIVE_AMONG_WORDS)
    numbers = {_first_number(columns.names[column]) for column in among_words}
    if len(numbers) == len(among_words):
        named = sorted({*named, *among_words})
    return named if len(named) > 1 else []


def _first_number(name: str) -> str:
    number = re.search(r"\d+", name)
    return number[0] if number else ""


def _summary_constraints(columns: Columns) -> list[Constraint]:
    """Return the constraints on the columns that sum up a row's feasibility."""
    negative = columns.matching(_NEGATIVE_VIOLATION)
    positive = [column for column in columns.matching(_VIOLATION) if column not in negative]
    constraints = inequalities(positive)
    constraints += [Constraint(column, low=0, high=0) for column in negative]
    constraints += [
        Constraint(column, low=1, high=math.inf) for column in columns.matching(_FEASIBLE)
    ]
    return constraints


def _single_constraints(columns: Columns, named: list[int]) -> list[Constraint]:
    constraints = inequalities(columns.matching(_INEQUALITY))
    if named:
        constraints += inequalities(columns.matching(f"g{_NUMBER}{_AFTER}"))
        constraints += equalities(columns.matching(f"h{_NUMBER}"))
    return constraints


def _doubt_about(columns: Columns, constraints: list[Constraint], named: list[int]) -> str:
    """Say why one of these may not be the constraint that its name suggests, or return ""."""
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
    """Return, for the columns that state a direction, whether it is to maximise.

    In a name, "max" may as well be a statistic, so it takes the whole word there.
    """
    directions = {}
    for word in ("min", "max"):
        by_name = columns.matching(rf"(.*[\W_])?{word}imi[sz]ed?([\W_].*)?")
        by_alias = [column for column in columns.all if columns.aliases[column].lower() == word]
        for column in by_name + by_alias:
            directions[column] = word == "max"
    return directions


def _used_columns(columns: Columns) -> list[int]:
    """Return the columns without the index, and without the empty ones of a spreadsheet."""
    used = [
        column for column in columns.all if columns.names[column] or columns.filled_cells(column)
    ]
    while used and _is_index(columns, used[0]):
        used.pop(0)
    return used


def _is_index(columns: Columns, column: int) -> bool:
    if not columns.sheet.has_header or columns.names[column]:
        return False
    return columns.holds_whole_numbers(column) or columns.sheet.has_row_names


def _variables_and_bookkeeping(columns: Columns, named: list[int]) -> set[int]:
    found = set(columns.matching(f"{_VARIABLE}|{_BOOKKEEPING}"))
    if named:
        found.update(columns.matching("x_.+"))
        if columns.matching("x"):
            found.update(columns.matching("x|y|z"))
    return found


def _objectives_among(columns: Columns, left: list[int], named: list[int]) -> list[int] | str:
    """Return the objectives among the columns that are left, or say why they are in doubt."""
    if not named and len(left) < 2:
        return "too few are left over"
    for column in _doubtful_columns(columns, left, named):
        # The front is the same with or without a column that adds nothing.
        if not columns.adds_nothing(column, named):
            return f"{columns.name(column)} is doubtful"
    if named:
        return named
    names = [columns.names[column] for column in left]
    has_worded_name = any(name and not name.isdigit() for name in names)
    if len(left) > MAX_PLAIN_COLUMNS and has_worded_name:
        return f"nothing tells the {len(left)} columns of numbers apart"
    return [column for column in left if columns.holds_numbers(column)]


def _doubtful_columns(columns: Columns, left: list[int], named: list[int]) -> list[int]:
    may_count = columns.matching(_COUNTER_OR_OBJECTIVE)
    if named:
        return [column for column in left if column not in named and column not in may_count]
    doubtful = []
    if len(left) > 2:
        doubtful += [column for column in left if column in may_count]
    doubtful += [column for column in left if not columns.holds_numbers(column)]
    return doubtful


def meaning_by_names(columns: Columns, chosen: list[int]) -> Meaning:
    """Work out what the columns mean from their names.

    Without names for the objectives, they are the columns of numbers that nothing explains.
    """
    named = _named_objectives(columns)
    used = _used_columns(columns)
    summary = _summary_constraints(columns)
    single = _single_constraints(columns, named)
    constrained = {constraint.column for constraint in summary + single}
    counters = set(filter(columns.holds_whole_numbers, columns.matching(_COUNTER)))
    explained = counters | constrained | _variables_and_bookkeeping(columns, named)

    candidates = [
        column for column in used if columns.holds_numbers(column) or columns.holds_amounts(column)
    ]
    left = [column for column in candidates if column not in explained]
    # Where the names leave no two objectives, they were misread.
    if len(left) < 2 and not named:
        is_only_pair = len(candidates) == 2 and (len(used) == 2 or counters.isdisjoint(candidates))
        is_nothing_left = not left and not constrained
        if is_only_pair or is_nothing_left:
            left = candidates

    taken = chosen or left
    constraints = [limit for limit in summary or single if limit.column not in taken]
    return Meaning(
        tool="",
        objectives=_objectives_among(columns, left, named),
        constraints=_doubt_about(columns, constraints, named) or constraints,
        directions=_stated_directions(columns),
        is_from_notes=bool(explained) and not columns.sheet.has_header,
        is_assumed=not named and (len(used) > 2 or bool(explained)),
    )
