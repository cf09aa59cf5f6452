"""The point that is being looked at: who is marked with it, and its working."""

from dataclasses import dataclass, field

import numpy as np
from rich.cells import cell_len, set_cell_size

from sim.reports.wording import decimal
from sim.selection.births import Births
from sim.selection.trace import Trace
from sim.selection.walk import Sight, Stage, Walk
from sim.selection.working import (
    Term,
    crowding_terms,
    distance_of,
    dominated_by,
    dominators_of,
    neighbours_in,
)
from tui.text.caption import Prose, prose
from tui.text.selection import sums
from tui.text.selection.names import name_of, names_of, objective_name


@dataclass(frozen=True)
class Spotlight:
    row: int | None = None
    # Its neighbours, its parents, or those whom it dominates; and the legend's word for them.
    related: list[int] = field(default_factory=list)
    relation: str = ""
    # Those that span the box between its neighbours.
    terms: list[Term] = field(default_factory=list)
    shows_dominance: bool = False
    # In ever shorter forms.
    working: tuple[Prose, ...] = ()


def spotlight(walk: Walk, sight: Sight, chosen: int | None, births: Births | None) -> Spotlight:
    trace = sight.trace
    moment = sight.moment
    if moment.is_question:
        return Spotlight(chosen if moment.row is None else moment.row)
    row = sight.focus if chosen is None else chosen
    if row is None:
        return Spotlight()
    if moment.stage is Stage.BIRTH and births and trace.is_offspring[row]:
        parents = [pick.parent for pick in births.picks_of(row)]
        return Spotlight(row, parents, "its parent" if len(parents) == 1 else "parent and mate")
    if np.isnan(trace.points[row, 0]):
        return Spotlight(row, working=(prose("It is infeasible, and so has no place here."),))
    has_no_distance = not sight.columns or row in trace.removals[: walk.dropped]
    if has_no_distance:
        return _of_dominance(trace, row)
    if walk.is_asking and sight.is_unknown[row]:
        return Spotlight(row)
    if trace.goes_by_crowding:
        return _of_distance(sight, row)
    rival = sight.step.rival
    if rival is not None and row == sight.focus:
        return Spotlight(row, [rival], "too near")
    return Spotlight(row)


def _of_dominance(trace: Trace, row: int) -> Spotlight:
    name = name_of(trace, row)
    beaten = dominated_by(trace.pool, row).tolist()
    beating = dominators_of(trace.pool, row).tolist()
    active = f"{name} dominates {names_of(trace, beaten) or 'nobody'}."
    passive = "Nobody dominates it."
    if beating:
        passive = f"It is dominated by {names_of(trace, beating)}."
    counts = f"dominates {len(beaten):,}, dominated by {len(beating):,}"
    forms = (f"{active}\n{passive}", f"{active} {passive}", f"{name}: {counts}", counts)
    return Spotlight(
        row, beaten, "dominated by it", shows_dominance=True, working=tuple(map(prose, forms))
    )


def _of_distance(sight: Sight, row: int) -> Spotlight:
    """Work out the distance that the rule goes by, for one who has gone as it was then."""
    trace = sight.trace
    name = name_of(trace, row)
    is_here = bool(sight.step.present[row])
    present = sight.step.present
    if not is_here:
        present = trace.present_after((trace.number_of(row) or 1) - 1)
    true_terms = crowding_terms(trace.pool, present, row)
    terms = true_terms
    if trace.rule == "classic":
        terms = crowding_terms(trace.pool, np.ones_like(present), row)
    if not terms:
        return Spotlight(row, working=(prose(f"The front of {name} is all one point."),))
    if sums.is_end(terms):
        forms = (sums.end_text(trace, row, terms), f"{name}: inf, as an end")
        return Spotlight(row, working=tuple(map(prose, forms)))

    is_stale = terms != true_terms
    verb = "lies" if is_here and not is_stale else "lay"
    heading = prose(sums.between_text(trace, row, terms, verb))
    if is_stale:
        heading = prose("At first, ") + heading
    divisions = prose(_divisions(trace, terms))
    total = prose(sums.sum_text(trace, terms), "strong")
    update: Prose = ()
    if is_stale:
        when = "By now it is" if is_here else "When it went, it was"
        update = prose(f"\n{when} {decimal(distance_of(true_terms))}.", "muted")
    line_break = prose("\n")
    brief = (*prose(f"{name} at first: " if is_stale else f"{name}: "), *total)
    working = (
        heading + prose("\n\n") + divisions + line_break + total + update,
        heading + line_break + divisions + line_break + total + update,
        divisions + line_break + brief,
        heading + line_break + total,
        brief,
        total,
    )
    return Spotlight(row, neighbours_in(terms), "its neighbours", terms, working=working)


def _divisions(trace: Trace, terms: list[Term]) -> str:
    labels = [objective_name(trace, term.objective) for term in terms]
    if trace.names and not sums.has_one_pair(terms):
        pairs = (sums.pair_text(trace, term) for term in terms)
        labels = [f"{label}, {pair}" for label, pair in zip(labels, pairs, strict=True)]
    width = max(map(cell_len, labels))
    return "\n".join(
        f"{set_cell_size(label, width)}  {sums.division_text(trace, term)}"
        for label, term in zip(labels, terms, strict=True)
    )
