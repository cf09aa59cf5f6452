"""The guarantee of Zheng and Doerr (Theorems 16 and 20), and how far a run has met it."""

from typing import NamedTuple

from sim.settings import Settings


def keeps_bound(settings: Settings) -> bool:
    """Whether it is proven that the MEI stays within L once it is there."""
    has_bound = settings.landscape.bound(settings.population) is not None
    is_papers = settings.offspring in (1, settings.population)
    return has_bound and is_papers and settings.kind.rule == "current"


class Guarantee(NamedTuple):
    """`state` is "not proven", "not yet reached", "holding" or, were the proof wrong, "broken"."""

    state: str
    since: int | None = None


def guarantee(settings: Settings, reached_at: int | None, times_above: int) -> Guarantee:
    if not keeps_bound(settings):
        return Guarantee("not proven")
    if reached_at is None:
        return Guarantee("not proven" if settings.mating == "tournament" else "not yet reached")
    return Guarantee("broken" if times_above else "holding", reached_at)
