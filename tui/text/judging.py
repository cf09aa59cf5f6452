"""The words that go with each way of judging a run."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sim.assessment.base import Assessment
from sim.assessment.by_coverage import ByCoverage
from sim.assessment.by_evenness import ByEvenness
from sim.assessment.by_mei import ByMei
from sim.assessment.claims import Claim
from sim.engine.snapshot import Measures
from sim.problems.spec import ProblemSpec
from sim.reports.wording import listed, short, subject, told_apart, two_decimals
from sim.spec import RunSpec

# One seed may be too little to tell by.
NO_CLAIM = "m compares them over many seeds"


class Wording(NamedTuple):
    short_gap_title: str
    gap_axis: str
    # The individuals that count for the gaps, and the others.
    on_front: str
    off_front: str
    # It writes a value of the measure that decides.
    write_main_value: Callable[[float], str]
    # What the solutions are spread over.
    front_text: Callable[[ProblemSpec], str]
    # How far a lane has come whose gaps do not count yet, in ever fewer words.
    stage: Callable[[Measures], list[str]]
    # The headline's second half in ever fewer words, from the lanes, their titles and how they
    # stand. There is none while it is too early to tell.
    outcome: Callable[[Sequence[Measures], Sequence[str], Claim[int] | None], list[str]]
    default_view: Callable[[ProblemSpec], str]
    # The cells that a value of an objective or of a gap needs.
    label_width: Callable[[ProblemSpec], int]
    # Whether the pictures mark the front's missing points, in place of its widest gap.
    marks_missing: bool = False


def _with_addition(text: str, addition: str) -> list[str]:
    return [text + addition, text]


def _climbing(measures: Measures) -> list[str]:
    size = measures.spec.population
    on_front = f"{size - measures.off_front:,} of {size:,} {wording_of(measures.spec).on_front}"
    if measures.is_overdue:
        return [on_front, "has not arrived"]
    return [f"still climbing: {on_front}", on_front, "still climbing"]


def _spreading(measures: Measures) -> list[str]:
    if 2 * measures.off_front > measures.spec.population:
        return _climbing(measures)
    reach = f"{int(measures.reach * 100)}%"
    if measures.is_overdue:
        return [
            f"has not spread: spans {reach} of the front",
            f"has not spread: {reach}",
            f"spans {reach}",
        ]
    return [
        f"still spreading: spans {reach} of the front",
        f"still spreading: {reach} of the front",
        f"still spreading: {reach}",
        f"spreading: {reach}",
    ]


def _overdue(lanes: Sequence[Measures], titles: Sequence[str]) -> list[str]:
    return [title for lane, title in zip(lanes, titles, strict=True) if lane.is_overdue]


def _outcome_by_mei(
    lanes: Sequence[Measures], titles: Sequence[str], standing: Claim[int] | None
) -> list[str]:
    if overdue := _overdue(lanes, titles):
        return _with_addition(f"{subject(overdue, 'fail')} to reach both ends", " of the front")
    gaps = [lane.typical_gap for lane in lanes if lane.typical_gap is not None]
    if len(gaps) < len(lanes):
        return []
    if standing:
        return _claim_texts(standing, titles)
    if all(lane.mei == 1 for lane in lanes):
        return ["every trade-off is held"]
    if len(set(gaps)) > 1:
        return [NO_CLAIM]
    whose = "its" if len(lanes) == 1 else "their"
    return [f"{whose} gaps of typically {short(gaps[0])} are choices you lose"]


class _LeadWords(NamedTuple):
    verb: str
    of_the_worse: str
    consequence: str
    of_the_better: str


_LEAD_WORDS = {
    "mei": _LeadWords("leave", "the widest gaps", ": choices you lose", "the narrowest gaps"),
    "unevenness": _LeadWords(
        "cover",
        "the front least evenly",
        ": clumps here, gaps there",
        "the front more evenly than the others",
    ),
}


def _claim_texts(claim: Claim[int], titles: Sequence[str]) -> list[str]:
    better = [titles[place] for place in claim.who]
    worse = [titles[place] for place in claim.against]
    if claim.measure == "hypervolume":
        text = f"{subject(worse, 'reach')} a smaller hypervolume than {better[0]}"
        *theirs, ours = told_apart([claim.values[place] for place in (*claim.against, *claim.who)])
        numbers = f" ({listed(theirs)} against {ours})" if ours not in theirs else ""
        return [f"{text}{numbers}: a worse front", f"{text}: a worse front", text]
    # These claims divide all lanes in two, so the smaller part is enough to name.
    words = _LEAD_WORDS[claim.measure]
    verb = words.verb if claim.holds_now else f"usually {words.verb}"
    if len(better) < len(worse):
        return [f"{subject(better, verb)} {words.of_the_better}"]
    return _with_addition(f"{subject(worse, verb)} {words.of_the_worse}", words.consequence)


def _outcome_by_evenness(
    lanes: Sequence[Measures], titles: Sequence[str], standing: Claim[int] | None
) -> list[str]:
    if standing:
        return _claim_texts(standing, titles)
    if overdue := _overdue(lanes, titles):
        text = f"{subject(overdue, 'keep')} dominated or infeasible ones"
        return _with_addition(text, "; m compares the fronts")
    all_are = "they are" if len(lanes) > 1 else "it is"
    climbing = sum(lane.is_spreading for lane in lanes)
    if climbing == len(lanes):
        return [f"{all_are} still climbing to the front; e skips ahead"]
    if climbing:
        some_are = "one is" if climbing == 1 else "some are"
        return [f"{some_are} still climbing to the front; e skips ahead"]
    if any(lane.typical_gap is None for lane in lanes):
        return [f"{all_are} still settling on the front; e skips ahead"]
    if len(lanes) == 1:
        return ["its gaps are choices you lose"]
    return [NO_CLAIM]


def _outcome_by_coverage(
    lanes: Sequence[Measures], titles: Sequence[str], standing: Claim[int] | None
) -> list[str]:
    size = lanes[0].spec.problem.front.size or 0
    if all(lane.spec.population < size for lane in lanes):
        return [f"N is too small to hold all {size:,} trade-offs"]
    named = zip(lanes, titles, strict=True)
    whole = [title for lane, title in named if lane.readings["covered"].value == size]
    if not whole:
        return [f"no lane holds all {size:,} trade-offs just now"]
    if len(whole) == len(lanes):
        return ["every trade-off is held"]
    return [f"only {subject(whole, 'hold')} all {size:,} trade-offs"]


_WORDINGS: dict[type[Assessment], Wording] = {
    ByMei: Wording(
        short_gap_title="MEI",
        gap_axis="gap in f1",
        on_front="on the front",
        off_front="off the front",
        write_main_value=short,
        front_text=lambda problem: f"{problem.variables + 1:,} trade-offs",
        stage=_spreading,
        outcome=_outcome_by_mei,
        # Only a picture of the front shows a climb.
        default_view=lambda problem: "front" if problem.starts_off_front else "histogram",
        label_width=lambda problem: max(len(str(problem.variables)), 4),
    ),
    ByEvenness: Wording(
        short_gap_title="gap",
        gap_axis="gap (objectives scaled to 1)",
        on_front="non-dominated",
        off_front="dominated",
        write_main_value=two_decimals,
        front_text=lambda problem: "the trade-offs",
        stage=_climbing,
        outcome=_outcome_by_evenness,
        # Only bars show how even real gaps are.
        default_view=lambda problem: "gaps",
        label_width=lambda problem: 7,
    ),
}
_WORDINGS[ByCoverage] = _WORDINGS[ByEvenness]._replace(
    write_main_value=short,
    front_text=lambda problem: f"{problem.front.size:,} trade-offs",
    stage=lambda measures: ["has not held the whole front yet", "not whole yet"],
    outcome=_outcome_by_coverage,
    default_view=lambda problem: "front",
    label_width=lambda problem: 5,
    marks_missing=True,
)


def wording_of(spec: RunSpec) -> Wording:
    return _WORDINGS[type(spec.assessment)]


def default_view(spec: RunSpec) -> str:
    return wording_of(spec).default_view(spec.problem)


def label_width(spec: RunSpec) -> int:
    return wording_of(spec).label_width(spec.problem)
