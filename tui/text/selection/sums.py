"""A crowding distance as a sum of fractions."""

import math

from sim.reports.wording import decimal
from sim.selection.trace import Trace
from sim.selection.working import Term, distance_of
from tui.text.selection.names import fraction_text, name_of, objective_name, value_text

# With more objectives, a sum within a sentence leaves its terms to the table.
MAX_TERMS_IN_A_LINE = 4


def is_end(terms: list[Term]) -> bool:
    return any(math.isinf(term.step) for term in terms)


def fractions_text(trace: Trace, terms: list[Term]) -> str:
    return " + ".join(fraction_text(trace, term) for term in terms)


def sum_text(trace: Trace, terms: list[Term]) -> str:
    total = decimal(distance_of(terms))
    if is_end(terms) or not 0 < len(terms) <= MAX_TERMS_IN_A_LINE:
        return total
    return f"{fractions_text(trace, terms)} = {total}"


def has_one_pair(terms: list[Term]) -> bool:
    """Return whether the neighbours are the same in all objectives."""
    return len({frozenset((term.below, term.above)) for term in terms}) == 1


def pair_text(trace: Trace, term: Term) -> str:
    rows = [row for row in (term.below, term.above) if row is not None]
    return " and ".join(name_of(trace, row) for row in rows)


def between_text(trace: Trace, row: int, terms: list[Term], verb: str) -> str:
    name = name_of(trace, row)
    if has_one_pair(terms):
        return f"{name} {verb} between {pair_text(trace, terms[0])}."
    if len(terms) > 2 or is_end(terms):
        return f"The neighbours of {name} differ from one objective to the next."
    pairs = [
        f"{pair_text(trace, term)} in {objective_name(trace, term.objective)}" for term in terms
    ]
    return f"{name} {verb} between {', and between '.join(pairs)}."


def end_text(trace: Trace, row: int, terms: list[Term]) -> str:
    objective = next(term.objective for term in terms if math.isinf(term.step))
    return (
        f"{name_of(trace, row)} is an end of its front in {objective_name(trace, objective)}, so "
        "its distance is infinite."
    )


def division_text(trace: Trace, term: Term) -> str:
    """Write one term with the values that it comes from, such as (9 − 2) / (13 − 1) = 7/12."""

    def difference(high: float, low: float) -> str:
        subtracted = value_text(trace, term.objective, low)
        if low < 0:
            subtracted = f"({subtracted})"
        return f"({value_text(trace, term.objective, high)} − {subtracted})"

    step = difference(term.upper, term.lower)
    return f"{step} / {difference(term.high, term.low)} = {fraction_text(trace, term)}"
