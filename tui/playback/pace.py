"""The speeds of play, and the one that suits a run until the user picks one."""

import math
from collections.abc import Sequence

from sim.engine.snapshot import Measures

# Generations a second; None is flat out.
SPEEDS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, None)
WATCHING_SPEED = 10
_SUITABLE = (WATCHING_SPEED, 20, 50, 100, 200, 500, 1000)
# The seconds that the usual generations to both extremes would take at a stage's speed.
CLIMBING_SECONDS = 50
SPREADING_SECONDS = 3


def suitable_speed(lanes: Sequence[Measures]) -> int:
    """Return a speed that is slow enough to watch the climb and the gaps, and quick in between."""
    if not any(map(_is_on_its_way, lanes)):
        return WATCHING_SPEED
    is_climbing = any(2 * lane.off_front > lane.spec.population for lane in lanes)
    waits_for_points = lanes[0].spec.assessment.waits_for_whole_front
    seconds = CLIMBING_SECONDS if is_climbing or waits_for_points else SPREADING_SECONDS
    wanted = lanes[0].spec.problem.default_generations / seconds
    return min(_SUITABLE, key=lambda speed: abs(math.log(speed / wanted)))


def _is_on_its_way(lane: Measures) -> bool:
    spec = lane.spec
    gaps_count_from_start = not (
        spec.problem.starts_off_front or spec.assessment.waits_for_extremes
    )
    return lane.is_spreading or (gaps_count_from_start and lane.reach < 1)
