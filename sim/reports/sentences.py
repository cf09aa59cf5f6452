"""The one sentence for each claim of an experiment."""

import math
from collections.abc import Mapping, Sequence

from sim.assessment.claims import Claim, Kind
from sim.experiments.conclusions import EVALUATIONS, EVALUATIONS_A_GENERATION
from sim.experiments.plans import cell_fields
from sim.experiments.races import BUDGET, RUNTIME, SameSize
from sim.indicators.table import is_larger_better
from sim.reports.names import title_unless_gap
from sim.reports.rows import Row
from sim.reports.wording import count_of, few_listed, listed, told_apart
from sim.spec import RunSpec

MAX_NAMES = 3
Titles = Mapping[RunSpec, str]


def quantity(measure: str) -> str:
    if measure == RUNTIME:
        return "evaluations to cover the front"
    return title_unless_gap(measure) or "widest gap"


def advantage(measure: str, adverb: str = "") -> str:
    """Say what it is to be better, as in "a clearly lower unevenness"."""
    if measure == RUNTIME:
        words = [adverb, "fewer"]
    elif measure == "covered":
        words = [adverb, "more"]
    elif measure == "unevenness":
        words = ["a", adverb, "lower"]
    else:
        words = ["a", adverb, "larger" if is_larger_better(measure) else "smaller"]
    return " ".join([*filter(None, words), quantity(measure)])


def sentences(claims: Sequence[Claim[RunSpec]], titles: Titles) -> str:
    texts = []
    praised: set[RunSpec] = set()
    for claim in claims:
        is_lead = claim.kind in (Kind.AHEAD, Kind.LEANING)
        is_contrary = is_lead and praised & set(claim.against) and not praised & set(claim.who)
        texts.append(f"{'But ' if is_contrary else ''}{sentence(claim, titles)}")
        if is_lead:
            praised |= set(claim.who)
    return " ".join(texts)


def sentence(claim: Claim[RunSpec], titles: Titles) -> str:
    what = quantity(claim.measure)
    match claim.kind:
        case Kind.AHEAD:
            return f"{_lead(claim, titles, 'clearly')} ({_evidence(claim)})."
        case Kind.LEANING:
            return f"{_lead(claim, titles)} {_seeds(claim)}, though that could be chance."
        case Kind.UNDECIDED:
            return f"There is no clear difference in {what} {_among(claim, titles)}."
        case Kind.TOO_FEW_RUNS:
            seeds = count_of(claim.seeds, "seed")
            return f"With {seeds}, there are too few runs for a difference in {what} to be clear."
        case Kind.UNMEASURED if claim.measure == RUNTIME:
            return "No run covered the front within its budget of evaluations."
        case Kind.UNMEASURED:
            return f"The fronts cannot be compared, because the runs have no {what} to go by."
        case Kind.ALONE:
            return f"There is only one setting, so there is nothing to compare its {what} with."
        case Kind.MORE_EVALUATIONS:
            return _effort(claim, titles)


def _names(cells: Sequence[RunSpec], titles: Titles) -> str:
    return few_listed([titles[cell] for cell in cells], MAX_NAMES)


def _lead(claim: Claim[RunSpec], titles: Titles, adverb: str = "") -> str:
    verbs = ("needs", "need") if claim.measure == RUNTIME else ("has", "have")
    who = f"{_names(claim.who, titles)} {verbs[len(claim.who) > 1]}"
    return f"{who} {advantage(claim.measure, adverb)} than {_names(claim.against, titles)}"


def _seeds(claim: Claim[RunSpec]) -> str:
    is_exact = len(claim.who) == len(claim.against) == 1 or claim.wins == claim.seeds
    return f"in {'' if is_exact else 'at least '}{claim.wins:,} of {claim.seeds:,} seeds"


def _evidence(claim: Claim[RunSpec]) -> str:
    """Give the medians if they show the lead, and else what its test goes by."""
    sign = 1 if is_larger_better(claim.measure) else -1
    weakest = min(sign * claim.values[cell] for cell in claim.who)
    nearest = max(sign * claim.values[cell] for cell in claim.against)
    texts = _value_texts(claim)
    ours = [texts[cell] for cell in claim.who]
    theirs = [texts[cell] for cell in claim.against]
    is_missing = not all(map(math.isfinite, claim.values.values()))
    if is_missing or weakest <= nearest or set(ours) & set(theirs):
        if claim.test == SameSize.test:
            bound = "=" if len(claim.who) == len(claim.against) == 1 else "up to"
            return f"p {bound} {claim.p_value:.2g} by the {claim.test} test"
        return _seeds(claim)
    return f"medians {_values(ours)} against {_values(theirs)}{_out_of(claim)}"


def _among(claim: Claim[RunSpec], titles: Titles) -> str:
    if claim.test == SameSize.test and len({cell.population for cell in claim.who}) > 1:
        return "between settings with the same N"
    among = f"{'between' if len(claim.who) == 2 else 'among'} {_names(claim.who, titles)}"
    if not all(map(math.isfinite, claim.values.values())):
        return among
    texts = _value_texts(claim)
    return f"{among} (medians {_values([texts[cell] for cell in claim.who])}{_out_of(claim)})"


def _value_texts(claim: Claim[RunSpec]) -> dict[RunSpec, str]:
    values = list(claim.values.values())
    if claim.measure in ("covered", RUNTIME):
        texts = [f"{value:,.0f}" for value in values]
    else:
        texts = told_apart(values)
    return dict(zip(claim.values, texts, strict=True))


def _values(texts: list[str]) -> str:
    """They are in the order of their ranking, so the outer ones give the range."""
    if len(texts) <= MAX_NAMES:
        return listed(texts)
    return texts[0] if texts[0] == texts[-1] else f"{texts[0]} to {texts[-1]}"


def _out_of(claim: Claim[RunSpec]) -> str:
    return f", of {claim.who[0].problem.front.size:,}" if claim.measure == "covered" else ""


def _effort(claim: Claim[RunSpec], titles: Titles) -> str:
    (richest,) = claim.who
    (poorest,) = claim.against
    many = claim.values[richest]
    few = claim.values[poorest]
    verb, when = {
        EVALUATIONS: ("had", ""),
        EVALUATIONS_A_GENERATION: ("had", " in each generation"),
        BUDGET: ("had a budget of", ""),
    }[claim.measure]
    return (
        f"{titles[richest]} {verb} {many / few:.3g} times the evaluations of {titles[poorest]}"
        f"{when} ({many:,} against {few:,})."
    )


def claim_fields(claim: Claim[RunSpec]) -> Row:
    def named(cells: Sequence[RunSpec]) -> list[Row]:
        values = (claim.values.get(cell, math.inf) for cell in cells)
        return [
            cell_fields(cell) | {"value": value if math.isfinite(value) else None}
            for cell, value in zip(cells, values, strict=True)
        ]

    return {
        "kind": claim.kind.value,
        "measure": claim.measure,
        "who": named(claim.who),
        "against": named(claim.against),
        "is_clear": claim.is_clear,
        "test": claim.test or None,
        "p_value": claim.p_value,
        "wins": claim.wins,
        "seeds": claim.seeds,
    }
