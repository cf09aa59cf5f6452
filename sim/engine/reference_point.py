"""The hypervolume's point for a problem that has none of its own. It comes from a run's start."""

import numpy as np

from sim.arrays import Flags
from sim.engine.base import NO_LOG, Engine, Members
from sim.fronts.base import Point
from sim.fronts.real import point_beyond
from sim.kernel.state import LARGEST_OBJECTIVE
from sim.user_code.errors import CodeError
from sim.user_code.worker import Watch

# The front's ends often lie beyond all of a random population.
MARGIN = 0.5
MAX_GENERATIONS_AHEAD = 100


def check_first_population(engine: Engine) -> None:
    """A script may begin with one point, as it does under Python. Our own lanes need two."""
    violations = engine.members().violations
    failed = int(np.isinf(violations).sum())
    if len(violations) - failed < (1 if engine.spec.algorithm.script else 2):
        raise CodeError(
            f"{engine.spec.problem.title}: the function gave NaN or infinity for "
            f"{failed} of the first {len(violations)} points"
        )


def reference_from_start(engine: Engine, watch: Watch | None) -> Point:
    problem = engine.spec.problem
    members = engine.members()
    if _have_values(members).sum() < 2:
        members = _first_full_population(engine.copy(), watch)
    for rows in (members.violations == 0, _have_values(members)):
        if rows.sum() > 1:
            return point_beyond(members.objectives[rows], problem.signs, MARGIN)
    raise CodeError(
        f"{problem.title}: there is no front to show, because it has found no two points with "
        f"finite objectives, by its end or by generation {MAX_GENERATIONS_AHEAD}"
    )


def _have_values(members: Members) -> Flags:
    are_finite = (np.abs(members.objectives) <= LARGEST_OBJECTIVE).all(axis=1)
    have_values: Flags = are_finite & (members.violations < np.inf)
    return have_values


def _first_full_population(ahead: Engine, watch: Watch | None) -> Members:
    """Look ahead in a script's record until N points have values. Nothing is evaluated twice."""
    spec = ahead.spec
    for time in range(spec.offspring, MAX_GENERATIONS_AHEAD * spec.population, spec.offspring):
        end = ahead.script_end
        is_full = _have_values(ahead.members()).sum() >= spec.population
        if is_full or (end and time > end.time):
            break
        while ahead.ready_until < time:
            ahead.work_towards(time)
            if watch and ahead.work:
                watch(ahead.work.evaluations)
        ahead.advance(time, False, NO_LOG)
    return ahead.members()
