"""Choosing the few claims that sum a verdict up."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from sim.assessment.claims import Claim, Kind
from sim.experiments.ranking import Ranking
from sim.experiments.verdict import Verdict
from sim.indicators.table import RELATIVE_HYPERVOLUME
from sim.spec import RunSpec

MAX_CLAIMS = 3
EVALUATIONS = "evaluations"
EVALUATIONS_A_GENERATION = "evaluations_a_generation"

Cells = Sequence[RunSpec]


class Conclusion(NamedTuple):
    claims: list[Claim[RunSpec]]
    # What is true too, but has found no room.
    further: list[Claim[RunSpec]]


def claim_of(
    kind: Kind, ranking: Ranking, measure: str, who: Cells, against: Cells = ()
) -> Claim[RunSpec]:
    leads = [ranking.lead(*pair) for pair in product(who, against)]
    return Claim(
        kind=kind,
        measure=measure,
        who=tuple(who),
        against=tuple(against),
        values={cell: ranking.medians[cell] for cell in (*who, *against)},
        seeds=ranking.seeds,
        wins=min((lead.wins for lead in leads), default=0),
        p_value=max((lead.p_value for lead in leads), default=None),
        test=ranking.test,
    )


def leads_in(
    ranking: Ranking, measure: str, is_ahead: Callable[[RunSpec, RunSpec], bool] | None = None
) -> Iterator[Claim[RunSpec]]:
    """Yield the first clear lead in the ranking, then the first among those it beats, and so on."""
    is_ahead = is_ahead or ranking.is_ahead
    cells = ranking.order
    while beaten := _beaten_by_first(cells, is_ahead):
        who = [one for one in cells if all(is_ahead(one, other) for other in beaten)]
        yield claim_of(Kind.AHEAD, ranking, measure, who, beaten)
        cells = beaten


def _beaten_by_first(cells: Cells, is_ahead: Callable[[RunSpec, RunSpec], bool]) -> list[RunSpec]:
    for one in cells:
        if beaten := [other for other in cells if is_ahead(one, other)]:
            return beaten
    return []


def more_evaluations(measure: str, counts: dict[RunSpec, int]) -> list[Claim[RunSpec]]:
    """Return a claim unless the counts are all equal."""
    richest = max(counts, key=counts.__getitem__)
    poorest = min(counts, key=counts.__getitem__)
    if counts[richest] == counts[poorest]:
        return []
    values = {cell: counts[cell] for cell in (richest, poorest)}
    return [Claim(Kind.MORE_EVALUATIONS, measure, (richest,), (poorest,), values, test="")]


def weightiest(in_order: list[Claim[RunSpec]], by_weight: list[Claim[RunSpec]]) -> Conclusion:
    chosen = by_weight[:MAX_CLAIMS]
    claims = [claim for claim in in_order if claim in chosen]
    return Conclusion(claims, [claim for claim in in_order if claim not in chosen])


def conclusion_of(verdict: Verdict) -> Conclusion:
    by_spread = verdict.rankings[verdict.measure]

    def about_all(kind: Kind) -> Claim[RunSpec]:
        return claim_of(kind, by_spread, verdict.measure, verdict.cells)

    volume = RELATIVE_HYPERVOLUME if verdict.reference_cuts_front else "hypervolume"
    unmeasured = Claim(Kind.UNMEASURED, volume, tuple(verdict.cells), (), {}, verdict.runs)
    if not verdict.has_any_front:
        return Conclusion([unmeasured], [])
    if len(verdict.cells) == 1:
        return Conclusion([about_all(Kind.ALONE)], [])
    effort = _effort(verdict)
    if not verdict.has_enough_runs:
        return Conclusion([about_all(Kind.TOO_FEW_RUNS), *effort], [])
    if not verdict.is_front_checked:
        return Conclusion([unmeasured, *effort], [])

    front = _on_front(verdict)
    spread = _on_spread(verdict)
    objection = _objection(verdict, [*front, *spread])
    conclusion = weightiest(
        in_order=[*front, *spread, *objection, *effort],
        by_weight=[*effort, *objection, *spread[:1], *front, *spread[1:]],
    )
    return conclusion._replace(further=[*conclusion.further, *_on_undecided_front(verdict)])


def _effort(verdict: Verdict) -> list[Claim[RunSpec]]:
    if verdict.assessment.waits_for_extremes:
        counts = {cell: cell.population for cell in verdict.cells}
        return more_evaluations(EVALUATIONS_A_GENERATION, counts)
    return more_evaluations(EVALUATIONS, {c: verdict.evaluations(c) for c in verdict.cells})


def _on_front(verdict: Verdict) -> list[Claim[RunSpec]]:
    measure = verdict.front_measure
    if not (measure and verdict.behind):
        return []
    return [next(leads_in(verdict.rankings[measure], measure, verdict.has_better_front))]


def _on_undecided_front(verdict: Verdict) -> list[Claim[RunSpec]]:
    measure = verdict.front_measure
    if measure is None or any(leads_in(verdict.rankings[measure], measure)):
        return []
    ranking = verdict.rankings[measure]
    return [claim_of(Kind.UNDECIDED, ranking, measure, ranking.order)]


def _on_spread(verdict: Verdict) -> list[Claim[RunSpec]]:
    """Compare those that are not behind. If that is undecided, another measure may tell."""
    ranking = verdict.ranking
    if len(ranking.order) == 1:
        return []
    if leads := list(leads_in(ranking, verdict.measure)):
        return leads[:2]
    undecided = claim_of(Kind.UNDECIDED, ranking, verdict.measure, ranking.order)
    for measure, of_all in verdict.objecting.items():
        if lead := next(leads_in(of_all.among(ranking.order), measure), None):
            return [undecided, lead]
    return [undecided]


def _objection(verdict: Verdict, said: list[Claim[RunSpec]]) -> list[Claim[RunSpec]]:
    """Say why a setting that has just been praised does not win."""
    deciding = (verdict.measure, verdict.front_measure)
    leads = [claim for claim in said if claim.is_clear and claim.measure in deciding]
    of_spread = [claim for claim in leads if claim.measure == verdict.measure]
    for cell in (of_spread or leads)[0].who if leads else ():
        objection = None if cell in verdict.behind else verdict.objection_to(cell)
        if objection is None:
            continue
        measure, rival = objection
        if not any(c.measure == measure and rival in c.who and cell in c.against for c in said):
            ranking = verdict.rankings[measure]
            kind = Kind.AHEAD if ranking.is_ahead(rival, cell) else Kind.LEANING
            return [claim_of(kind, ranking, measure, [rival], [cell])]
    return []
