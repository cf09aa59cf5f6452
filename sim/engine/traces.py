"""A lane's selections, replayed removal by removal."""

from collections.abc import Generator
from typing import NamedTuple

from sim.engine.comparison import Comparison
from sim.engine.run import Run
from sim.selection.points import worst_front_first
from sim.selection.pools import Pool
from sim.selection.trace import Trace
from sim.settings import RULES, VARIANTS


class LaneSelection(NamedTuple):
    """A lane's own selection and, unless there is just one removal, the other rule's."""

    variant: str
    ends_at: int
    traces: tuple[Trace, ...]


def next_traces(run: Run) -> tuple[Trace, ...]:
    settings, rule = run.settings, VARIANTS[run.settings.variant].rule
    points, removals = run.next_selection()
    other_rule = next(other for other in RULES if other != rule)
    pool = Pool(points, settings.population, settings.bits)
    other = pool.trace(other_rule, settings.seed, run.time, settings.population)
    removals = worst_front_first(removals, other.ranks)
    own = Trace(points, other.ranks, removals, rule, settings.population, settings.bits)
    return (own,) if settings.offspring == 1 else (own, other)


def lane_selection(
    comparison: Comparison, variant: str, time: int
) -> Generator[float, None, LaneSelection]:
    """The last selection that a lane finished by `time`, or its very first."""
    offspring = comparison.runs[variant].settings.offspring
    ends_at = max(time // offspring, 1) * offspring
    run = yield from comparison.replay(variant, ends_at - offspring)
    return LaneSelection(variant, ends_at, next_traces(run))
