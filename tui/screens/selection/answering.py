"""Putting an answer together from keys and clicks, and handing it to the judge."""

from dataclasses import replace

from sim.selection import judging
from sim.selection.walk import Moment, Stage, Walk
from tui.widgets.selection.showing import Place, Side

MAX_TYPED = 40
_IN_A_SUM = "0123456789.,/+-()= "
# Where Textual has only a key's name, it does not find the characters of these.
_CHARACTERS = {"slash": "/", "plus": "+", "minus": "-", "equals_sign": "="}


def is_marking(moment: Moment) -> bool:
    return moment.is_question and moment.stage is Stage.FRONTS


def is_typing(moment: Moment) -> bool:
    return moment.is_question and moment.row is not None


def candidates(side: Side) -> list[int]:
    """Return the rows that can be chosen, in the order of the table."""
    sight = side.sight
    if is_typing(sight.moment):
        return []
    if is_marking(sight.moment):
        return [row for row in side.order if not sight.is_ranked[row]]
    if sight.moment.is_question:
        return [row for row in side.order if sight.step.present[row]]
    return side.order


def typed(place: Place, key: str, character: str | None) -> str | None:
    """Return the answer after this key, or None if the key is no part of one."""
    text = place.typed
    character = _CHARACTERS.get(key, character)
    if not is_typing(place.moment):
        return None
    if key == "backspace":
        return text[:-1] if text else None
    if character and character in _IN_A_SUM:
        return (text + character).lstrip()[:MAX_TYPED]
    if character and "infinity".startswith(text + character):
        return text + character
    return None


def named_by(side: Side, character: str | None) -> int | None:
    """Return the point that a capital letter chooses, while a question asks for points."""
    trace = side.trace
    if not (side.sight.moment.is_question and trace.names and character and character.isupper()):
        return None
    return next((row for row in candidates(side) if trace.names.points[row] == character), None)


def has_answer(place: Place) -> bool:
    moment = place.moment
    if is_marking(moment):
        return bool(place.marked)
    if is_typing(moment):
        return bool(place.typed)
    return moment.is_question and place.chosen is not None


def answered(walk: Walk, place: Place) -> Place:
    """Return the place that shows the answer, with the verdict. The first try counts."""
    moment = place.moment
    trace = walk.traces[moment.side]
    made = walk.removals_made(moment, moment.side)
    verdict: judging.Verdict
    chosen = None
    if is_marking(moment):
        verdict = judging.judge_front(trace, moment.number - 1, place.marked)
    elif moment.row is not None:
        given = judging.parse_distance(place.typed)
        verdict = judging.judge_distance(trace, trace.present_after(made), moment.row, given)
    else:
        assert place.chosen is not None
        verdict = judging.judge_removal(trace, made + 1, place.chosen)
        chosen = None if verdict.is_right else place.chosen
    right = place.right
    if verdict.is_right and moment not in place.answered:
        right |= {moment}
    shown = place.at(moment.answered, chosen)
    return replace(shown, verdict=verdict, answered=place.answered | {moment}, right=right)
