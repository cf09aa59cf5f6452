"""What lanes, settings and measures are called, and which colours they have."""

from collections import Counter
from collections.abc import Iterable, Sequence

from sim.comparison.lineup import differing_settings
from sim.indicators.table import INDICATORS, RELATIVE_HYPERVOLUME
from sim.setting_table import SETTINGS
from sim.spec import RunSpec
from sim.variants import GSEMO, PAPER_VARIANTS, VARIANTS

COLOURS = 6


def lane_traits(lanes: Sequence[RunSpec]) -> list[tuple[str, ...]]:
    """Return what sets each lane apart, besides its variant. Equal ones are numbered."""
    differing = differing_settings(lanes)
    traits = []
    seen: Counter[tuple[str, ...]] = Counter()
    for lane in lanes:
        values = lane.values_in_use()
        words = [SETTINGS[name].title_words(values[name]) for name in differing if name in values]
        words = [each for each in words if each]
        title = (lane.variant.title, *words)
        seen[title] += 1
        if seen[title] > 1:
            words.append(f"({seen[title]})")
        traits.append(tuple(words))
    return traits


def lane_suffixes(lanes: Sequence[RunSpec]) -> list[str]:
    return [" ".join(traits) for traits in lane_traits(lanes)]


def lane_titles(lanes: Sequence[RunSpec]) -> list[str]:
    named = zip(lanes, lane_suffixes(lanes), strict=True)
    return [f"{lane.variant.title} {suffix}".rstrip() for lane, suffix in named]


def titles_of(cells: Sequence[RunSpec]) -> dict[RunSpec, str]:
    return dict(zip(cells, lane_titles(cells), strict=True))


def variant_colour(variant: str) -> int:
    """A rule takes the colour of the variant that it is named after. The last is for users'."""
    built_in = [*VARIANTS, GSEMO.name]
    if variant not in built_in:
        return COLOURS - 1
    place = built_in.index(variant)
    # The paper's variants have theirs alone, and the others take turns with two.
    return place if variant in PAPER_VARIANTS else len(PAPER_VARIANTS) + (place + 1) % 2


def variant_colours(variants: Iterable[str]) -> dict[str, int]:
    """Users' rules take the colours that no other variant has, for as long as there are any."""
    names = list(dict.fromkeys(variants))
    return dict(zip(names, _told_apart([variant_colour(name) for name in names]), strict=True))


def lane_colours(lanes: Sequence[RunSpec]) -> list[int]:
    """A variant's first lane has its colour; further ones take those that no lane claims."""
    return _told_apart([variant_colour(lane.variant.name) for lane in lanes])


def _told_apart(claimed: list[int]) -> list[int]:
    spare = [colour for colour in range(COLOURS) if colour not in claimed]
    colours: list[int] = []
    for colour in claimed:
        colours.append(spare.pop() if colour in colours and spare else colour)
    return colours


def title_unless_gap(measure: str | None) -> str | None:
    if measure == RELATIVE_HYPERVOLUME:
        return "relative hypervolume"
    return INDICATORS[measure].title if measure in INDICATORS else None


def gap_title(spec: RunSpec) -> str:
    return "widest gap (MEI)" if spec.assessment.waits_for_extremes else "widest gap"


def measure_title(spec: RunSpec, measure: str | None) -> str:
    return title_unless_gap(measure) or gap_title(spec)


def windows_note(spec: RunSpec) -> str:
    """Return what follows the generations of a window."""
    return " after both extremes" if spec.assessment.waits_for_extremes else ""
