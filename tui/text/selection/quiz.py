"""Asking what comes next in a selection, and explaining an answer with its own numbers."""

import numpy as np

from sim.reports.wording import decimal, score, short
from sim.selection.judging import DistanceVerdict, FrontVerdict, RemovalVerdict, Slip, Verdict
from sim.selection.trace import Trace
from sim.selection.walk import Sight, Stage, Walk
from sim.selection.working import crowding_terms, dominators_of, neighbours_in
from tui.text.caption import Prose, prose, verdict_lead
from tui.text.selection import sums
from tui.text.selection.names import length_text, name_of, names_of, objective_name, value_text
from tui.text.selection.story import directions_text, front_text, story

_OTHER_ORDER = "That holds with equal values in another order. Here the earlier row comes first."


def question_title(sight: Sight) -> str:
    """It is the same while the answer is shown."""
    moment = sight.moment
    if moment.stage is Stage.FRONTS:
        return f"Which points form front {moment.number}?"
    if moment.row is None:
        return "Who goes now?"
    now = " now" if moment.stage is Stage.REMOVAL else ""
    return f"What is the crowding distance of {name_of(sight.trace, moment.row)}{now}?"


def question_text(sight: Sight) -> str:
    trace = sight.trace
    moment = sight.moment
    if moment.stage is Stage.FRONTS:
        task = "Mark each point that nobody dominates."
        if moment.number > 1:
            task = "Set aside all that have a rank. Of the rest, mark those that nobody dominates."
        return f"{task} Here {directions_text(trace)}."
    latest = sight.step.latest
    gone = f"{name_of(trace, latest.row)} has gone. " if latest else ""
    if moment.row is not None:
        name = name_of(trace, moment.row)
        front = trace.critical_rank + 1
        return f"{gone}Find the neighbours of {name} in front {front}, and add up its room."
    left = len(trace.removals) - sight.step.number
    return (
        f"{gone}{left:,} {'more ' if latest else ''}must go from front {trace.critical_rank + 1}. "
        f"Whom does the {trace.explainer.title} remove?"
    )


def feedback(walk: Walk, sight: Sight, verdict: Verdict) -> tuple[Prose, Prose]:
    """Return whether it was right, and why. `sight` is the moment that shows the answer."""
    match verdict:
        case FrontVerdict():
            text = _of_front(sight, verdict)
        case DistanceVerdict():
            text = _of_distance(walk, sight, verdict)
        case RemovalVerdict():
            text = _of_removal(walk, sight, verdict)
    return verdict_lead(verdict.is_right), prose(text)


def _of_front(sight: Sight, verdict: FrontVerdict) -> str:
    trace = sight.trace
    rank = sight.moment.number - 1
    if verdict.is_right:
        return front_text(trace, rank)
    sentences = []
    if verdict.strays:
        stray, *others = verdict.strays
        sentences.append(_beaten_text(trace, stray, rank))
        if others:
            sentences.append(f"The front also dominates {names_of(trace, others)}.")
    if verdict.missed:
        nobody = "nobody" if rank == 0 else "nobody who is left"
        them = "it" if len(verdict.missed) == 1 else "them"
        missed = names_of(trace, verdict.missed)
        sentences.append(f"You left out {missed}, but {nobody} dominates {them}.")
    front = np.flatnonzero(trace.ranks == rank)
    sentences.append(f"Front {rank + 1} is {names_of(trace, front)}.")
    return " ".join(sentences)


def _beaten_text(trace: Trace, row: int, rank: int) -> str:
    better = next(each for each in dominators_of(trace.pool, row) if trace.ranks[each] == rank)
    text = f"{name_of(trace, better)} dominates {name_of(trace, row)}"
    if trace.points.shape[1] > 2:
        return f"{text}: it is no worse in any objective."
    comparisons = [
        f"{objective_name(trace, objective)} {value_text(trace, objective, values[better])} "
        f"against {value_text(trace, objective, values[row])}"
        for objective, values in enumerate(trace.points.T)
    ]
    return f"{text}, with {' and '.join(comparisons)}."


def _of_distance(walk: Walk, sight: Sight, verdict: DistanceVerdict) -> str:
    trace = sight.trace
    row = sight.moment.row
    assert row is not None
    if verdict.slip is Slip.OTHER_ORDER:
        return f"{_OTHER_ORDER} {story(walk, sight)}"
    if verdict.is_right:
        return story(walk, sight)
    terms = crowding_terms(trace.pool, sight.step.present, row)
    if not terms:
        return story(walk, sight)
    between = sums.between_text(trace, row, terms, "lies")
    right = f"{between} That gives {sums.sum_text(trace, terms)}."
    return f"{_distance_slip(trace, row, verdict)} {right}"


def _distance_slip(trace: Trace, row: int, verdict: DistanceVerdict) -> str:
    given = f"{verdict.given:.4g}"
    terms = list(verdict.terms)
    fractions = sums.fractions_text(trace, terms)
    match verdict.slip:
        case Slip.END:
            return "Only the ends of a front get infinity."
        case Slip.STALE:
            return f"{given} is {fractions}, its distance before a neighbour went. That is stale."
        case Slip.UNSCALED:
            steps = " + ".join(length_text(trace, term.step) for term in terms)
            return f"{given} is {steps}. Each of these must be divided by its objective's range."
        case Slip.OTHER_FRONT:
            others = [
                each for each in neighbours_in(terms) if trace.ranks[each] != trace.ranks[row]
            ]
            return (
                f"{given} is {fractions}, which counts {names_of(trace, others)} from another "
                "front. Only its own front has its neighbours."
            )
        case Slip.POOL_RANGE:
            return f"{given} is {fractions}, with the whole pool's ranges. Take those of the front."
        case Slip.AVERAGED:
            return f"{given} is the mean of the terms. They are added."
        case Slip.ONE_OBJECTIVE:
            name = objective_name(trace, terms[0].objective)
            return f"{given} is {fractions}, for {name} alone. Every objective adds a term."
    return f"You said {given}."


def _of_removal(walk: Walk, sight: Sight, verdict: RemovalVerdict) -> str:
    trace = sight.trace
    assert sight.step.latest
    actual = sight.step.latest.row
    if verdict.given == actual:
        return story(walk, sight)
    chosen = name_of(trace, verdict.given)
    if verdict.slip is Slip.OTHER_ORDER:
        return f"{_OTHER_ORDER} {story(walk, sight)}"
    if verdict.is_right:
        other = name_of(trace, actual)
        tie = f"{chosen} ties with {other}, and chance took that one."
        if chosen == other:
            tie = "It ties with a copy, and chance took the copy."
        return f"{tie} {story(walk, sight)}"
    if not trace.goes_by_crowding:
        return f"{chosen} stays for now. {story(walk, sight)}"
    present = trace.present_after(sight.step.number - 1)
    columns = trace.explainer.trace_columns(trace.pool, present)
    least = columns["initial" if trace.rule == "classic" else "current"][actual]
    right = f"The {trace.explainer.title} removes {name_of(trace, actual)}, at {score(least)}."
    return f"{_removal_slip(sight, verdict)} {right}"


def _removal_slip(sight: Sight, verdict: RemovalVerdict) -> str:
    trace = sight.trace
    row = verdict.given
    chosen = name_of(trace, row)
    present = trace.present_after(sight.step.number - 1)
    columns = trace.explainer.trace_columns(trace.pool, present)
    initial = decimal(columns["initial"][row])
    current = decimal(columns["current"][row])
    own = initial if trace.rule == "classic" else current
    match verdict.slip:
        case Slip.OTHER_FRONT:
            return f"{chosen} is in front {trace.ranks[row] + 1}, which stays whole."
        case Slip.END:
            return f"{chosen} is an end of the front. Its distance is infinite, so it goes last."
        case Slip.LARGEST:
            return f"{chosen} has the largest distance, {own}. That means much room, so it stays."
        case Slip.STALE:
            return (
                f"{chosen} had the least room at first, {initial}, and the classic rule would take "
                f"it. But that is stale: a neighbour has gone, and it now has {current}."
            )
        case Slip.FRESH:
            return (
                f"{chosen} has the least room by now, {current}, and the current-CD rule would "
                "take it. But the classic rule goes by the initial distances, however stale."
            )
        case Slip.UNSCALED:
            measured = np.ones_like(present) if trace.rule == "classic" else present
            terms = crowding_terms(trace.pool, measured, row)
            steps = " + ".join(short(term.step) for term in terms)
            return (
                f"{chosen} has the smallest steps, {steps}. But each is divided by its range, "
                f"which gives {sums.sum_text(trace, terms)}."
            )
    return f"{chosen} has {own}, which is not the smallest."
