"""What there is to say at each step of a selection."""

import numpy as np

from sim.reports.wording import capitalised, count_of, listed, score, short
from sim.selection.rule import Reason
from sim.selection.trace import Removal, Step, Trace
from sim.selection.user_rules import OpaqueRule
from sim.selection.walk import Sight, Stage, Walk
from sim.selection.working import crowding_terms
from tui.text.selection.names import (
    are_named,
    length_text,
    name_of,
    names_of,
    objective_name,
)
from tui.text.selection.sums import between_text, sum_text

STAGE_TITLES = {
    Stage.BIRTH: "A birth",
    Stage.POOL: "The pool",
    Stage.FRONTS: "Sorting into fronts",
    Stage.CUT: "Whole fronts stay while they fit",
    Stage.DISTANCES: "Crowding distances",
    Stage.REMOVAL: "Removing",
    Stage.RESULT: "The result",
}
MAX_NAMED_OBJECTIVES = 3


def title_of(sight: Sight) -> str:
    if sight.moment.stage is Stage.DISTANCES and not sight.trace.goes_by_crowding:
        return sight.trace.explainer.criteria_title
    return STAGE_TITLES[sight.moment.stage]


def story(walk: Walk, sight: Sight) -> str:
    """Say what one side shows, at any step but a birth."""
    trace = sight.trace
    moment = sight.moment
    match moment.stage:
        case Stage.FRONTS:
            return front_text(trace, moment.number - 1)
        case Stage.CUT:
            return cut_text(trace, walk.dropped)
        case Stage.DISTANCES | Stage.REMOVAL if moment.row is not None:
            return _distance_text(sight, moment.row)
        case Stage.DISTANCES:
            return _ends_text(trace)
        case Stage.REMOVAL:
            return sentence(trace, sight.step) + _growth_text(sight)
        case Stage.RESULT:
            return result_text(walk.traces)
    return pool_text(trace)


def directions_text(trace: Trace) -> str:
    """Say which way is better, such as "lower is better in both"."""
    count = trace.points.shape[1]
    maximised = np.broadcast_to(trace.pool.maximised, count).tolist()
    if len(set(maximised)) == 1:
        way = "higher" if maximised[0] else "lower"
        return f"{way} is better in {'both' if count == 2 else 'all'}"
    higher = [objective_name(trace, each) for each in range(count) if maximised[each]]
    lower = [objective_name(trace, each) for each in range(count) if not maximised[each]]
    rest = listed(lower) if len(lower) <= MAX_NAMED_OBJECTIVES else "the others"
    return f"higher is better in {listed(higher)}, lower in {rest}"


def pool_text(trace: Trace) -> str:
    size = len(trace.points)
    who = f"The pool has {count_of(size, 'point')}"
    if trace.parents is not None:
        offspring = size - trace.parents
        who = f"The pool has {count_of(trace.parents, 'parent')} and {offspring:,} offspring"
    return (
        f"{who}, and {trace.keep:,} can stay. {capitalised(directions_text(trace))}. One point "
        "dominates another if it is better in one objective and no worse in any."
    )


def front_text(trace: Trace, rank: int) -> str:
    rows = np.flatnonzero(trace.ranks == rank)
    if np.isnan(trace.points[rows[0], 0]):
        return (
            f"Front {rank + 1} has {count_of(len(rows), 'infeasible point')}. Those come behind "
            "all feasible ones, with a front for each amount of violation."
        )
    if len(rows) == len(trace.points):
        return f"No point dominates another, so all {len(rows):,} are front 1, and have rank 1."
    who = names_of(trace, rows)
    verdict = "It is" if len(rows) == 1 else "They are"
    verdict += f" front {rank + 1}"
    found = (
        f"nobody dominates {who}" if are_named(trace, rows) else f"{who} are dominated by nobody"
    )
    if rank == 0:
        return f"{capitalised(found)}. {verdict}. The number of a point's front is its rank."
    earlier = "front 1" if rank == 1 else f"fronts 1 to {rank}"
    return f"Now set {earlier} aside. Of the rest, {found}. {verdict}."


def _fronts_text(first: int, last: int, verb_of_one: str, verb_of_several: str) -> str:
    """Name the fronts of these ranks, with the verb that agrees with them."""
    if first == last:
        return f"Front {first + 1} {verb_of_one}"
    return f"Fronts {first + 1} {'and' if last == first + 1 else 'to'} {last + 1} {verb_of_several}"


def cut_text(trace: Trace, dropped: int) -> str:
    if len(trace.removals) == 0:
        return "There is room for all, so nobody has to go."
    if not trace.explainer.goes_by_front(trace.pool):
        return f"The {trace.explainer.title} does not go front by front. It sees the whole pool."
    critical = trace.critical_rank
    sizes = np.bincount(trace.ranks).tolist()
    room = trace.keep - sum(sizes[:critical])
    last_whole = critical if room == sizes[critical] else critical - 1
    sentences = []
    if last_whole >= 0:
        taken = sum(sizes[: last_whole + 1])
        whole = _fronts_text(0, last_whole, "stays", "stay")
        sentences.append(f"{whole} whole, in {taken:,} of the {count_of(trace.keep, 'place')}.")
    if last_whole < critical:
        sentences.append(
            f"Front {critical + 1} has {sizes[critical]:,} points and there is room for {room:,}, "
            f"so it is cut: {sizes[critical] - room:,} of them must go."
        )
    if dropped:
        behind = _fronts_text(critical + 1, len(sizes) - 1, "is", "are")
        sentences.append(
            f"{behind} removed altogether: {names_of(trace, trace.removals[:dropped])}."
        )
    return " ".join(sentences)


def _ends_text(trace: Trace) -> str:
    rows = np.flatnonzero(trace.ranks == trace.critical_rank)
    if np.isnan(trace.points[rows[0], 0]):
        return "The front that is cut is infeasible, so chance decides who goes."
    if isinstance(trace.explainer, OpaqueRule):
        return (
            f"The {trace.explainer.title} only says who stays, and not why. The table has the "
            "crowding distances, for comparison."
        )
    if not trace.goes_by_crowding:
        return f"The table shows what the {trace.explainer.title} goes by."
    distances = trace.step(0).columns["initial"][rows]
    ends = rows[np.isinf(distances)]
    text = (
        "A point's crowding distance is its room: how far apart its two neighbours in the front "
        "are, divided by the front's range, and added over the objectives."
    )
    if len(ends) == 0:
        return f"{text} This front is all one point, so nobody has any room."
    return f"{text} The ends, {names_of(trace, ends)}, lack a neighbour and get infinity (inf)."


def _distance_text(sight: Sight, row: int) -> str:
    trace = sight.trace
    terms = crowding_terms(trace.pool, sight.step.present, row)
    if not terms:
        return f"{name_of(trace, row)} has no room, as its front is all one point."
    sentences = [between_text(trace, row, terms, "lies")]
    if len(terms) == 2:
        first, second = terms
        sentences.append(
            f"In {objective_name(trace, first.objective)} they are "
            f"{length_text(trace, first.step)} apart, of a range of "
            f"{length_text(trace, first.extent)}. In {objective_name(trace, second.objective)} it "
            f"is {length_text(trace, second.step)} of {length_text(trace, second.extent)}."
        )
    sentences.append(f"So its crowding distance is {sum_text(trace, terms)}.")
    return " ".join(sentences)


def _opening(trace: Trace) -> str:
    size = len(trace.points)
    if trace.parents is not None and size == trace.parents + 1:
        return (
            f"The one offspring, {name_of(trace, size - 1)}, joins "
            f"{count_of(size - 1, 'parent')}, and one has to go."
        )
    going = len(trace.removals) - trace.dropped
    among = size
    if trace.explainer.goes_by_front(trace.pool):
        among = int(np.count_nonzero(trace.ranks == trace.critical_rank))
    if going == 1:
        return f"One of {among:,} has to go."
    return f"{going:,} of {among:,} have to go, {trace.explainer.manner}."


def _effect(removal: Removal) -> str:
    if not removal.was_on_front:
        return ""
    if removal.has_copy:
        return "; a copy stays, so no gap opens"
    if removal.widths is None:
        return "; the front loses an end"
    before, after = removal.widths
    return f"; the gap grows from {short(before)} to {short(after)}"


def removal_text(trace: Trace, removal: Removal) -> str:
    """Say who went and why, without a full stop."""
    removed = f"Removed {name_of(trace, removal.row)}"
    if removal.reason is None:
        rank = trace.ranks[removal.row] + 1
        return f"{removed}: dominated fronts leave first, and it is in front {rank}"
    return removed + reason_text(trace, removal.reason)


def reason_text(trace: Trace, reason: Reason) -> str:
    rival = "" if reason.rival is None else name_of(trace, reason.rival)
    return reason.text.format(*map(score, reason.numbers), rival=rival)


def sentence(trace: Trace, step: Step) -> str:
    """Say in one sentence what the latest removal did."""
    if step.latest is None:
        return _opening(trace)
    # A pool that is worked by hand has enough numbers without the gap's.
    effect = "" if trace.pool.is_interpreted else _effect(step.latest)
    return f"{removal_text(trace, step.latest)}{effect}."


def _growth_text(sight: Sight) -> str:
    """Say what the removal did to the neighbours' distances, and whether the rule sees that."""
    trace = sight.trace
    grown = np.flatnonzero(sight.step.changed).tolist()
    if not (trace.goes_by_crowding and grown) or sight.step.number == len(trace.removals):
        return ""
    have = "has" if len(grown) == 1 else "have"
    text = f" Now {names_of(trace, grown)} {have} more room"
    if trace.rule == "classic":
        return f"{text}, but the classic rule does not measure again."
    return f"{text}, and the current-CD rule measures again."


def kept_text(trace: Trace) -> str:
    kept = np.flatnonzero(trace.present_after(len(trace.removals)))
    if trace.names and are_named(trace, kept):
        return f"It keeps {names_of(trace, kept)}."
    if trace.parents is None:
        return f"It keeps {len(kept):,} of {len(trace.points):,}."
    offspring = int(np.count_nonzero(trace.is_offspring[kept]))
    return f"It keeps {count_of(len(kept) - offspring, 'parent')} and {offspring:,} offspring."


def result_text(traces: tuple[Trace, ...]) -> str:
    one, *others = traces
    if not others:
        return f"The {one.explainer.title} is done. {kept_text(one)}"
    (other,) = others
    only_one = np.setdiff1d(other.removals, one.removals)
    only_other = np.setdiff1d(one.removals, other.removals)
    if len(only_one) == 0:
        return "Here both rules keep the same points."
    if not (one.names and are_named(one, only_one)):
        return f"The two rules differ in {len(only_one):,} of the {one.keep:,} that they keep."
    return (
        f"From the same pool, the {one.explainer.title} keeps {names_of(one, only_one)} where the "
        f"{other.explainer.title} keeps {names_of(other, only_other)}."
    )
