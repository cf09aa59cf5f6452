"""Objectives, directions and constraints: what the user said, and else what the file says."""

from collections.abc import Sequence
from dataclasses import dataclass

from sim.errors import InputError
from sim.tables.columns import Columns, folded
from sim.tables.constraints import CONDITION, Constraint
from sim.tables.limits import MAX_OBJECTIVES, points_in_columns
from sim.tables.names import Meaning, inequalities
from sim.tables.tools import meaning_of

# With so many columns and a third as many rows, a table is more likely turned on its side.
MANY_COLUMNS = 8


@dataclass(frozen=True)
class Request:
    """What the user said about the file. All else is worked out."""

    objectives: Sequence[str] = ()
    maximise: Sequence[str] = ()
    has_header: bool | None = None
    decimal: str | None = None
    constraints: Sequence[str] = ()


@dataclass(frozen=True)
class Roles:
    objectives: list[int]
    maximised: list[bool]
    constraints: list[Constraint]
    # The tool whose form was recognised, if any.
    tool: str
    # Whether the objectives are merely the columns that nothing else explained.
    are_objectives_assumed: bool
    # The places among the objectives whose direction nobody gave.
    assumed_directions: list[int]
    # Whether a direction that the file states may stand over values that are negated already.
    may_be_negated: bool
    needs_notes: bool


def _is_keyword(wanted: Sequence[str], keyword: str, columns: Columns) -> bool:
    """Return whether the user gave only this keyword. A column named "none" goes before it."""
    if len(wanted) != 1 or wanted[0].lower() != keyword:
        return False
    return keyword == "all" or not columns.matching(keyword)


def _objectives(columns: Columns, wanted: Sequence[str], meaning: Meaning) -> list[int]:
    if columns.sheet.too_long and not wanted:
        raise columns.question(
            f"which columns are the objectives? {columns.sheet.too_long}; "
            "name them with --objectives"
        )
    chosen = columns.find(wanted) if wanted else meaning.objectives
    if isinstance(chosen, str):
        raise columns.question(
            f"which columns are the objectives? {chosen}; name them with --objectives"
        )
    if len(set(chosen)) < len(chosen):
        raise InputError("--objectives names a column twice")
    if meaning.is_assumed and not wanted and len(chosen) >= MANY_COLUMNS:
        rows = len(columns.filled_cells(chosen[0]))
        if 2 <= rows <= len(chosen) // 3:
            cause = points_in_columns(rows, len(chosen))
            raise InputError(f"{cause}, or name the columns with --objectives")
    if not 2 <= len(chosen) <= MAX_OBJECTIVES:
        raise columns.question(
            f"from 2 to {MAX_OBJECTIVES} objectives are needed, not {len(chosen)}; "
            "choose them with --objectives"
        )
    return chosen


def _maximised(columns: Columns, wanted: Sequence[str], objectives: list[int]) -> list[bool]:
    if _is_keyword(wanted, "all", columns):
        return [True] * len(objectives)
    if _is_keyword(wanted, "none", columns):
        return [False] * len(objectives)
    chosen = columns.find(wanted)
    strays = list(set(chosen) - set(objectives))
    if strays:
        raise InputError(f"--maximise names {columns.name(strays[0])}, which is not an objective")
    return [column in chosen for column in objectives]


def _user_constraints(columns: Columns, wanted: Sequence[str]) -> list[Constraint]:
    """Parse conditions such as g>=1. A column without a condition must be at most 0."""
    constraints = []
    for word in wanted:
        condition = CONDITION.fullmatch(word)
        if condition:
            name, sign, limit = condition.groups()
            for column in columns.find([name]):
                constraints.append(Constraint.compared(column, sign, float(limit)))
        elif set(word) & set("<>=") and folded(word) not in map(folded, columns.names):
            raise InputError(f"the condition {word!r} must end in a number, as g>=1 does")
        else:
            constraints += inequalities(columns.find([word]))
    return constraints


def _constraints(
    columns: Columns, request: Request, meaning: Meaning, objectives: list[int]
) -> list[Constraint]:
    wanted = request.constraints
    if _is_keyword(wanted, "none", columns):
        return []
    if wanted:
        return _user_constraints(columns, wanted)
    if isinstance(meaning.constraints, str):
        raise columns.question(
            f"which rows are feasible? {meaning.constraints}; say --constraints none, or name "
            "columns that must be at most 0, or conditions such as 'g>=0'"
        )
    return [limit for limit in meaning.constraints if limit.column not in objectives]


def roles_of(columns: Columns, request: Request) -> Roles:
    meaning = meaning_of(columns, columns.find(request.objectives))
    objectives = _objectives(columns, request.objectives, meaning)
    if request.maximise:
        maximised = _maximised(columns, request.maximise, objectives)
        assumed = []
    else:
        stated = meaning.directions
        maximised = [stated.get(column, False) for column in objectives]
        assumed = [place for place, column in enumerate(objectives) if column not in stated]
    constraints = [
        constraint._replace(holds_flags=columns.holds_flags(constraint.column))
        for constraint in _constraints(columns, request, meaning, objectives)
    ]
    user_names_columns = bool(request.objectives or request.maximise or request.constraints)
    are_names_in_notes = any(columns.names) and not columns.sheet.has_header
    return Roles(
        objectives=objectives,
        maximised=maximised,
        constraints=constraints,
        tool=meaning.tool,
        are_objectives_assumed=meaning.is_assumed and not request.objectives,
        assumed_directions=assumed,
        may_be_negated=meaning.may_be_negated and any(maximised) and not request.maximise,
        needs_notes=meaning.is_from_notes or (user_names_columns and are_names_in_notes),
    )
