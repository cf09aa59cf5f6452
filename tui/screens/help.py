"""Help: the keys as the screens declare them, and then the ideas in plain words."""

from collections.abc import Callable, Iterable
from itertools import groupby

from rich.columns import Columns
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.content import Content

Topics = dict[str, str]
KeyGroups = dict[str, Iterable[BindingType]]

IDEAS = {
    "The task": (
        "An individual is a string of n bits with two scores, f1 and f2, both to be made large. On "
        "OneMinMax they count its zeros and its ones; on LOTZ, leading ones and trailing zeros. "
        "The best trade-offs, the Pareto front, are the n + 1 points with f1 + f2 = n. A smaller "
        "population of N cannot hold them all, so it should spread evenly."
    ),
    "Other problems": (
        "ZDT, LargeFront and your own have real-valued scores. There the widest gap is the longest "
        "step between non-dominated neighbours, with both scores scaled to a range of 1. The "
        "spread Δ is 0 for perfectly even steps, and IGD+ is the mean distance to the true front."
    ),
    "Widest gap (MEI)": (
        "The maximal empty interval: the widest gap between neighbouring f1 values on the front. "
        "Smaller is better. It counts once a lane has spread to both extremes, f1 = 0 and f1 = n; "
        "typically is its median since then."
    ),
    "No archive": (
        "The NSGA-II remembers nothing but its population, and what it removes is gone. So a later "
        "population can be worse than an earlier one, and running longer does not close the gaps."
    ),
    "Crowding distance": (
        "How much room an individual has: the distance between its two neighbours as a share of "
        "the whole range, added over both scores. The outermost get infinity (inf). When there are "
        "too many individuals, those with the least room go."
    ),
    "The bound": (
        "On OneMinMax with N of at least 4, current-CD and steady-state provably bring the widest "
        "gap down to 2n/(N − 3), or 1 if that is more, and keep it there. A ! marks a gap above "
        "it, also in lanes to which nothing is promised."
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
        described = [b for b in bindings if isinstance(b, Binding) and b.description]
        lines = [Text(title, "bold underline")]
        for description, alike in groupby(described, key=lambda binding: binding.description):
            names = [key_name(next(iter(Binding.make_bindings([binding])))) for binding in alike]
            names = [name.replace("⏎", "enter") for name in names]
            shown = " ".join(names) if len(names) < 3 else f"{names[0]}–{names[-1]}"
            lines.append(Text.assemble((f"{shown:>9}  ", "bold"), description))
        blocks.append(Text("\n").join([*lines, Text()]))
    return Columns(blocks, padding=(0, 1), equal=True)


def topic_text(topics: Topics) -> Content:
    parts = [Content.assemble((f"{title}. ", "bold"), text) for title, text in topics.items()]
    return Content("\n\n").join(parts)
