"""What a verdict can answer, where settings differ only in N or only in their mating."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sim.assessment.claims import Claim, Kind
from sim.experiments.conclusions import claim_of, leads_in
from sim.experiments.plans import cell_fields
from sim.experiments.verdict import Verdict
from sim.spec import RunSpec


class Answer(NamedTuple):
    # The setting that the question is about.
    setting: str
    claims: list[Claim[RunSpec]]


def answers(verdict: Verdict) -> Iterator[Answer]:
    if not (verdict.has_enough_runs and verdict.is_front_checked):
        return
    if not verdict.break_hides_gap:
        for group in alike_but_for(verdict.cells, "population"):
            yield Answer("population", _on_size(group, verdict))
    for group in alike_but_for(verdict.cells, "mating"):
        yield Answer("mating", [_between(group, verdict, verdict.measure)])


def alike_but_for(cells: Sequence[RunSpec], field: str) -> list[list[RunSpec]]:
    groups: dict[object, list[RunSpec]] = {}
    for cell in cells:
        others = cell_fields(cell)
        del others[field]
        groups.setdefault(tuple(others.items()), []).append(cell)
    return [group for group in groups.values() if len(group) > 1]


def _between(group: list[RunSpec], verdict: Verdict, measure: str) -> Claim[RunSpec]:
    """A better front goes before this measure."""
    if front := verdict.front_measure:
        by_front = verdict.rankings[front].among(group)
        if lead := next(leads_in(by_front, front, verdict.has_better_front), None):
            return lead
    ranking = verdict.rankings[measure].among(group)
    return next(leads_in(ranking, measure), claim_of(Kind.UNDECIDED, ranking, measure, group))


def _on_size(group: list[RunSpec], verdict: Verdict) -> list[Claim[RunSpec]]:
    """Compare the ends, and then say how far another variant gets with the smallest N."""
    # A larger N should narrow the gaps, even where it makes them no more even.
    gap = verdict.assessment.gap_name
    measure = gap if gap in verdict.rankings else verdict.measure
    smallest, *larger = sorted(group, key=lambda cell: cell.population)
    claim = _between([smallest, larger[-1]], verdict, measure)
    if claim.against != (smallest,):
        return [claim]
    ranking = verdict.rankings[measure]
    for rival in ranking.order:
        beaten = [cell for cell in larger if ranking.is_ahead(rival, cell)]
        if beaten and rival.population == smallest.population and rival not in verdict.behind:
            return [claim, claim_of(Kind.AHEAD, ranking, measure, [rival], beaten)]
    return [claim]
