"""Help: the keys as the screens declare them, and then the ideas in plain words."""

from collections.abc import Callable, Iterable
from itertools import groupby

from rich.columns import Columns
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.content import Content

from sim.variants import MATING_HELP
from tui.text.narration import WHY_THE_BOUND_HOLDS

Topics = dict[str, str]
KeyGroups = dict[str, Iterable[BindingType]]

IDEAS = {
    "The task": (
        "Each individual is a solution with two scores. The best trade-offs between the scores "
        "form the Pareto front. A population of N cannot hold them all, so it should spread evenly."
    ),
    "The NSGA-II, and the paper": (
        "The NSGA-II makes changed copies of its individuals, called offspring, and keeps the N "
        "best and least crowded of all. The paper is Approximation Guarantees for the NSGA-II, by "
        "Weijie Zheng and Benjamin Doerr. It shows why this leaves gaps, and proves two cures."
    ),
    "Mating": MATING_HELP,
    "Which way is better": (
        "On OneMinMax, LOTZ and LargeFront, higher scores are better. On ZDT lower ones are, and "
        "also on your own problem unless it says otherwise. The front's legend says which holds."
    ),
    "The toy problems": (
        "An individual is a string of n bits. On OneMinMax its scores f1 and f2 count its zeros "
        "and its ones; on LOTZ, its leading ones and its trailing zeros. The front is the n + 1 "
        "points with f1 + f2 = n."
    ),
    "Real scores": (
        "ZDT, LargeFront and your own problem have real scores. There a gap is the step between "
        "two non-dominated neighbours, with both scores scaled to a range of 1. Where the true "
        "front is known, IGD+ is the mean distance to it, and the spread Δ is 0 for even steps "
        "from one of its ends to the other."
    ),
    "Three or more objectives": (
        "There the gaps are the shortest links that join all non-dominated points. Crowding "
        "distance looks at each objective alone, so measuring it again helps little. SPEA2 goes by "
        "true distances, and spreads evenly. h and y choose the objectives in view."
    ),
    "Unevenness and breaks": (
        "A gap of more than 5 times the median gap is a break, marked ~. It is a hole in the true "
        "front, or a part that the lane has not found. Unevenness is the standard deviation of the "
        "other gaps, divided by their mean. 0 is perfectly even."
    ),
    "Widest gap (MEI)": (
        "The maximal empty interval: the widest gap between neighbouring f1 values on the front. "
        "Smaller is better. It counts once a lane has spread to both extremes, f1 = 0 and f1 = n; "
        "typically is its median since then, shown after 30 generations."
    ),
    "No archive": (
        "The NSGA-II remembers nothing but its population, and what it removes is gone. So a later "
        "population can be worse than an earlier one, and running longer does not close the gaps."
    ),
    "Crowding distance": (
        "How much room an individual has: the distance between its two neighbours as a share of "
        "the whole range, added over both scores. The outermost lack a neighbour, and get infinity "
        "(inf), so they stay. When there are too many individuals, those with the least room go. "
        "Select a row of the table to see its sum."
    ),
    "The bound": (
        "On OneMinMax with N of at least 4, current-CD and steady-state provably bring the widest "
        "gap down to 2n/(N − 3), or 1 if that is more, and keep it there. A ! marks a gap above "
        "it, also in lanes to which nothing is promised. If the lanes differ in N, all are marked "
        "against the bound of the smallest."
    ),
    "Why the bound holds": (
        f"{WHY_THE_BOUND_HOLDS} Classic goes by stale distances, so it can remove one that is past "
        "that limit. Press s and then b to see all this on a lane's own pool."
    ),
    "ε and hypervolume": (
        "ε is the share by which scores would have to grow to cover the whole front; smaller is "
        "better. Hypervolume is the area that the population dominates; larger is better."
    ),
    "Speed": (
        "Until you set it, play is quick while the lanes spread, and slow while they climb to the "
        "front and once there are gaps to watch."
    ),
}


def key_columns(groups: KeyGroups, key_name: Callable[[Binding], str]) -> Columns:
    blocks = []
    for title, bindings in groups.items():
        described = [each for each in bindings if isinstance(each, Binding) and each.description]
        lines = [Text(title, "bold underline")]
        for description, alike in groupby(described, key=lambda binding: binding.description):
            keys = _keys_text(alike, key_name)
            lines.append(Text.assemble((f"{keys:>9}  ", "bold"), description))
        lines.append(Text())
        blocks.append(Text("\n").join(lines))
    return Columns(blocks, padding=(0, 1), equal=True)


def _keys_text(bindings: Iterable[Binding], key_name: Callable[[Binding], str]) -> str:
    """Name the first key of each binding. Three or more are written as a range."""
    names = []
    for binding in bindings:
        first_key, *_ = Binding.make_bindings([binding])
        names.append(key_name(first_key).replace("⏎", "enter"))
    if len(names) < 3:
        return " ".join(names)
    return f"{names[0]}–{names[-1]}"


def topic_text(topics: Topics) -> Content:
    parts = [Content.assemble((f"{title}. ", "bold"), text) for title, text in topics.items()]
    return Content("\n\n").join(parts)
