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
    """Slow enough to watch the climb and the gaps, and quick in between."""
    landscape = lanes[0].settings.landscape
    # Where gaps count from the start, the ends are still to be reached.
    is_early = (
        not (landscape.climbs or landscape.is_whole) and min(lane.reach for lane in lanes) < 1
    )
    if not (is_early or any(lane.is_spreading for lane in lanes)):
        return WATCHING_SPEED
    is_climbing = any(2 * lane.off_front > lane.settings.population for lane in lanes)
    seconds = CLIMBING_SECONDS if is_climbing else SPREADING_SECONDS
    wanted = landscape.usual_generations / seconds
    return min(_SUITABLE, key=lambda speed: abs(math.log(speed / wanted)))
