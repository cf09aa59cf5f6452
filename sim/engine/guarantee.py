"""The guarantee of Zheng and Doerr (Theorems 16 and 20), and how far a run has met it."""

from typing import NamedTuple

from sim.spec import RunSpec

PROVEN_MUTATIONS = ("one-bit", "bit-wise")


class Guarantee(NamedTuple):
    # "not proven", "not yet reached", "holding" or, were the proof wrong, "broken".
    state: str
    since: int | None = None


def keeps_bound(spec: RunSpec) -> bool:
    """Return whether it is proven that the MEI stays within L once it is there."""
    algorithm = spec.algorithm
    has_papers_rule = spec.variant.rule == "current" and spec.offspring in (1, spec.population)
    has_papers_operators = algorithm.mutation in PROVEN_MUTATIONS and not algorithm.crosses_bits
    return has_papers_rule and has_papers_operators and spec.bound is not None


def guarantee(spec: RunSpec, reached_at: int | None, times_above: int) -> Guarantee:
    if not keeps_bound(spec):
        return Guarantee("not proven")
    if reached_at is not None:
        return Guarantee("broken" if times_above else "holding", reached_at)
    if spec.algorithm.mating == "tournament":
        return Guarantee("not proven")
    return Guarantee("not yet reached")
