"""The names by which a command asks for a step of a selection, or for one of its points."""

from sim.selection.trace import Trace
from sim.selection.walk import Moment, Stage, Walk

# The step in which a distance is measured again after a removal. Only questions have it.
UPDATE = "update"
_COUNTED = (Stage.FRONTS, Stage.DISTANCES, Stage.REMOVAL)


def step_name(moment: Moment) -> str:
    if moment.stage is Stage.REMOVAL and moment.row is not None:
        return UPDATE
    if moment.stage in _COUNTED:
        return f"{moment.stage.value}:{moment.number}"
    return moment.stage.value


def moment_named(walk: Walk, name: str, side: int, is_answered: bool) -> Moment | None:
    """A stage without a number means its first step. A question comes before its answer."""
    for moment in walk.moments:
        is_named = name in (step_name(moment), moment.stage.value)
        is_of_side = moment.stage is not Stage.REMOVAL or moment.side == side or name == UPDATE
        if is_named and is_of_side and not (moment.is_question and is_answered):
            return moment
    return None


def moment_near(walk: Walk, name: str, side: int) -> Moment:
    """Return what stands in place of a step that the walk does not have."""
    stage, _, number = ("removal:1" if name == UPDATE else name).partition(":")
    return walk.nearest(Moment(Stage(stage), int(number or 0), side if stage == "removal" else 0))


def row_name(trace: Trace, row: int) -> str:
    return trace.names.points[row] if trace.names else str(row + 1)


def row_named(trace: Trace, name: str) -> int | None:
    rows = range(len(trace.points))
    return next((row for row in rows if row_name(trace, row) == name), None)
