"""What is said of lanes.

Where a function returns several texts, they say the same in ever fewer words.
"""

from collections.abc import Sequence

from sim.assessment.claims import Claim
from sim.comparison.lineup import differing_settings
from sim.engine.snapshot import Measures
from sim.reports.wording import bound_text, capitalised
from sim.spec import RunSpec
from sim.variants import PAPER_VARIANTS
from tui.text.judging import NO_CLAIM, wording_of

_COUNTS = dict(enumerate(("Two", "Three", "Four", "Five", "Six"), start=2))


def summaries(lane: RunSpec) -> list[str]:
    """Say what a lane does."""
    variant = lane.variant
    return [variant.summary, variant.short_summary or variant.summary]


def stage_texts(measures: Measures) -> list[str]:
    """Say how far a lane that is still spreading has come."""
    return wording_of(measures.spec).stage(measures)


def trouble_text(measures: Measures) -> str:
    counts = {"infeasible": measures.infeasible, "failed so far": measures.failed}
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)


def guarantee_texts(measures: Measures) -> list[str]:
    guarantee = measures.guarantee
    if measures.bound is None or guarantee.state == "not proven":
        return ["no guarantee"]
    limit = bound_text(measures.bound)
    if guarantee.state == "holding":
        since = f"{guarantee.since:,}"
        return [
            f"never above {limit} since gen {since}",
            f"bound {limit} holds",
            "the bound holds",
        ]
    if guarantee.state == "broken":
        return [f"the guarantee of {limit} is broken", "BROKEN"]
    return [f"guaranteed to fall to {limit}", f"falls to {limit}"]


def headlines(
    lanes: Sequence[Measures], titles: Sequence[str], standing: Claim[int] | None
) -> list[str]:
    """Say in one plain sentence what is compared, and how it is going."""
    specs = [lane.spec for lane in lanes]
    wording = wording_of(specs[0])
    who = f"{titles[0]} spreads" if len(lanes) == 1 else f"{_counted(specs)} spread"
    brief = f"{who} {_populations_text(specs)} solutions"
    task = f"{brief} over {wording.front_text(specs[0].problem)}"
    outcome = wording.outcome(lanes, titles, standing)
    if not outcome:
        return [f"{task}; watch for gaps, which are choices you lose.", f"{task}.", f"{brief}."]
    if outcome == [NO_CLAIM]:
        return [f"{task}; {NO_CLAIM}.", f"{brief}; {NO_CLAIM}.", f"{brief}."]
    # A file's name keeps its letter case.
    alone = [text if text.startswith(tuple(titles)) else capitalised(text) for text in outcome]
    return [f"{brief}, and {outcome[0]}.", *(f"{text}." for text in alone)]


def _counted(lanes: Sequence[RunSpec]) -> str:
    words = [_COUNTS[len(lanes)]]
    if all(lane.variant.name in PAPER_VARIANTS for lane in lanes):
        words.append("NSGA-II")
    words.append("lanes" if differing_settings(lanes) else "variants")
    return " ".join(words)


def _populations_text(lanes: Sequence[RunSpec]) -> str:
    smallest = min(lane.population for lane in lanes)
    largest = max(lane.population for lane in lanes)
    return f"{smallest:,}" if smallest == largest else f"{smallest:,} to {largest:,}"
