"""What lanes are called where room is short."""

from collections import Counter
from functools import lru_cache

from rich.cells import cell_len, set_cell_size

from sim.comparison.lineup import Lineup
from sim.reports.names import lane_suffixes, lane_titles


def shortened(text: str, width: int) -> str:
    """Cut a user's text to the width, and say so. Our own texts have shorter forms instead."""
    if cell_len(text) <= width:
        return text
    return f"{set_cell_size(text, max(width - 1, 0))}…"


@lru_cache(maxsize=64)
def names_within(lanes: Lineup, width: int) -> tuple[str, ...]:
    """Return names that fit and tell the lanes apart. At worst, a name is the lane's number."""
    variants = [lane.variant.brief_title for lane in lanes]
    suffixes = lane_suffixes(lanes)
    counts = Counter(variants)
    # A variant that has only one lane needs no suffix.
    briefer = [
        variant if counts[variant] == 1 else f"{variant} {suffix}".rstrip()
        for variant, suffix in zip(variants, suffixes, strict=True)
    ]
    for names in (lane_titles(lanes), briefer):
        if max(map(cell_len, names)) <= width:
            return tuple(names)

    numbered = []
    for number, (variant, suffix) in enumerate(zip(variants, suffixes, strict=True), start=1):
        options = [variant]
        if counts[variant] > 1:
            options = [f"{number} {words}" for words in (suffix, variant) if words]
        fitting = (option for option in options if cell_len(option) <= width)
        numbered.append(next(fitting, f"lane {number}" if width >= 6 else str(number)))
    return tuple(numbered)
