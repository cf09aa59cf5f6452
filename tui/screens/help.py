"""The help text: the ideas in plain words, and the keys as the widgets declare them."""

from collections.abc import Callable, Iterable

from textual.binding import Binding, BindingType
from textual.content import Content

IDEAS = {
    "The task": (
        "An individual is a string of n bits with two scores, f1 and f2, both to be made large. On "
        "OneMinMax they count its zeros and its ones; on LOTZ, leading ones and trailing zeros. "
        "The best trade-offs, the Pareto front, are the n + 1 points with f1 + f2 = n. A smaller "
        "population of N cannot hold them all, so it should spread evenly."
    ),
    "MEI": (
        "The maximal empty interval: the widest gap between neighbouring f1 values on the front. "
        "Smaller is better. It means little until both extremes, f1 = 0 and f1 = n, are found."
    ),
    "Crowding distance": (
        "How much room an individual has: the distance between its two neighbours as a share of "
        "the whole range, added over both scores. The outermost get infinity (inf). When there are "
        "too many individuals, those with the least room go."
    ),
    "Classic": (
        "Makes N offspring, measures the distances once, and removes N individuals. Neighbours "
        "that each looked crowded all go together, and leave a hole."
    ),
    "Current-CD": "The same, but it measures again after every single removal.",
    "Steady-state": (
        "Makes one offspring and removes one individual, N times a generation, so no distance is "
        "ever stale. It has no fair mating, and uses random mating in its place."
    ),
    "The bound": (
        "On OneMinMax with N of at least 4, current-CD and steady-state provably bring the MEI "
        "down to 2n/(N − 3), or 1 if that is more, and keep it there. A ! marks an MEI above it."
    ),
    "ε and hypervolume (HV)": (
        "ε is the share by which scores would have to grow to cover the whole front; smaller is "
        "better. Hypervolume is the area that the population dominates; larger is better."
    ),
}


def help_text(
    topics: dict[str, str],
    key_groups: dict[str, Iterable[BindingType]],
    key_name: Callable[[Binding], str],
) -> Content:
    parts = [Content.assemble((f"{title}. ", "bold"), text) for title, text in topics.items()]
    for title, bindings in key_groups.items():
        lines = [Content.styled(title, "bold")]
        for binding in bindings:
            assert isinstance(binding, Binding)
            key = key_name(next(iter(Binding.make_bindings([binding]))))
            meaning = binding.tooltip or binding.description
            lines.append(Content.assemble((f"{key:>8}  ", "bold $text-accent"), meaning))
        parts.append(Content("\n").join(lines))
    return Content("\n\n").join(parts)
