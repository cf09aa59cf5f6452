"""What lanes are called, and what is said of them."""

from collections import Counter
from collections.abc import Sequence

from sim.comparison.lineup import differing_fields
from sim.engine.snapshot import Measures
from sim.settings import PAPER_VARIANTS, VARIANTS, Settings
from tui.text.wording import bound_text, capitalised, listed, short

COLOURS = 6
UNDECIDED = "none is clearly behind just now; m compares over many seeds"
_COUNTS = dict(enumerate(("Two", "Three", "Four", "Five", "Six"), start=2))


def lane_titles(lanes: Sequence[Settings]) -> list[str]:
    """Each lane's variant and what else sets the lanes apart. Twins are numbered."""
    titles = []
    fields = differing_fields(lanes)
    seen: Counter[str] = Counter()
    for lane in lanes:
        words = {"N": f"N={lane.population}", "mating": lane.effective_mating}
        words |= {"mutation": lane.mutation, "seed": f"seed {lane.seed}"}
        words["offspring"] = f"K={lane.offspring}"
        # Only the settings of a sweep can differ in their operators.
        own = [
            f"{k}={v:g}"
            for k, v in lane.operators.items()
            if any(o.operators[k] != v for o in lanes)
        ]
        title = " ".join([lane.title, *(words[label] for label in fields), *own])
        seen[title] += 1
        titles.append(title if seen[title] == 1 else f"{title} ({seen[title]})")
    return titles


def variant_colour(variant: str) -> int:
    """A rule takes the colour of the variant that it is named after."""
    return [*VARIANTS, variant].index(variant) % COLOURS


def lane_colours(lanes: Sequence[Settings]) -> list[int]:
    """A variant's first lane has its colour; further ones take those that no lane claims."""
    own = [variant_colour(lane.variant) for lane in lanes]
    spare = (colour for colour in reversed(range(COLOURS)) if colour not in own)
    return [next(spare) if colour in own[:index] else colour for index, colour in enumerate(own)]


def summaries(settings: Settings) -> list[str]:
    """What a lane does, in ever fewer words. That it mates at random is the last to go."""
    summary = settings.kind.summary
    if settings.offspring >= settings.population or settings.effective_mating != "random":
        return [summary, ""]
    return [f"{summary}; random mating", "random mating", ""]


def stage_texts(measures: Measures) -> list[str]:
    """How far a lane that is still spreading has come, in ever fewer words."""
    size = measures.settings.population
    reach = f"{int(measures.reach * 100)}%"
    landscape = measures.settings.landscape
    on_front = f"{size - measures.off_front:,} of {size:,} {landscape.front_words[0]}"
    if 2 * measures.off_front > size or not landscape.is_whole:
        return [f"still climbing: {on_front}", on_front]
    spreading = f"still spreading: {reach} of the front"
    return [f"still spreading: spans {reach} of the front", spreading, f"still spreading: {reach}"]


def trouble_text(measures: Measures) -> str:
    counts = {"infeasible": measures.infeasible, "failed so far": measures.failed}
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count)


def guarantee_texts(measures: Measures) -> list[str]:
    """In ever fewer words."""
    bound = measures.bound
    (state, since) = measures.guarantee
    if bound is None or state == "not proven":
        return ["no guarantee"]
    limit = bound_text(bound)
    if state == "holding":
        promise = f"guaranteed at most {limit}"
        return [f"{promise} since gen {since:,}", promise, f"at most {limit}"]
    if state == "broken":
        return [f"the guarantee of {limit} is broken", "BROKEN"]
    return [f"guaranteed to fall to {limit}", f"falls to {limit}"]


def headlines(lanes: Sequence[Measures], titles: Sequence[str], losers: Sequence[int]) -> list[str]:
    """One plain sentence on what is compared and how it is going, in ever fewer words."""
    settings = [lane.settings for lane in lanes]
    sizes = sorted({lane.population for lane in settings})
    solutions = f"{sizes[0]:,}" + (f" to {sizes[-1]:,}" if len(sizes) > 1 else "")
    landscape = settings[0].landscape
    front = f"{landscape.variables + 1:,} trade-offs" if landscape.is_whole else "the trade-offs"
    kind = "lanes" if differing_fields(settings) else "variants"
    kind = f"NSGA-II {kind}" if {lane.variant for lane in settings} <= {*PAPER_VARIANTS} else kind
    who = f"{_COUNTS[len(lanes)]} {kind} spread" if len(lanes) > 1 else f"{titles[0]} spreads"
    task = f"{who} {solutions} solutions over {front}"
    names = [titles[index] for index in losers]
    outcome = (_of_gaps if landscape.is_whole else _of_evenness)(lanes, names)
    if not outcome:
        return [f"{task}; watch for gaps, which are choices you lose.", f"{task}."]
    brief = f"{who} {solutions} solutions"
    return [f"{task}, and {outcome}.", f"{brief}, and {outcome}.", f"{capitalised(outcome)}."]


def subject(names: Sequence[str], verb: str) -> str:
    """Lanes' titles, with a verb that agrees with them."""
    who = listed(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} others"
    return f"{who} {verb}{('es' if verb.endswith('ch') else 's') * (len(names) == 1)}"


def _of_gaps(lanes: Sequence[Measures], losers: Sequence[str]) -> str:
    gaps = [lane.typical_gap for lane in lanes if lane.typical_gap is not None]
    if len(gaps) < len(lanes):
        return ""
    if max(gaps) == 1:
        return "every one of them is held"
    if losers:
        return f"{subject(losers, 'leave')} the widest gaps: choices you lose"
    if len(lanes) == 1:
        return f"its gaps of typically {short(gaps[0])} are choices you lose"
    return "all leave much the same gaps: choices you lose" if len(set(gaps)) == 1 else UNDECIDED


def _of_evenness(lanes: Sequence[Measures], losers: Sequence[str]) -> str:
    who = "they are" if len(lanes) > 1 else "it is"
    if losers:
        return f"{subject(losers, 'cover')} the front least evenly: clumps here, gaps there"
    if climbing := sum(lane.is_spreading for lane in lanes):
        who = who if climbing == len(lanes) else "one is" if climbing == 1 else "some are"
        return f"{who} still climbing to the front; e skips ahead"
    if any(lane.typical_gap is None for lane in lanes):
        return f"{who} still settling on the front; e skips ahead"
    if len(lanes) == 1:
        return "its gaps are choices you lose"
    return UNDECIDED
