"""Evaluating members, and placing them where the shared selection expects them.

That selection maximises f1 and f2 and knows no constraints. So a member's f1 and f2 are its
objectives with their signs turned, and an infeasible member stands on the diagonal far below all
others, the lower the greater its violation. Dominance then follows Deb's rule for constraints.
"""

import math

from sim.kernel.compiling import compiled, inlined
from sim.kernel.paths.real.large_front import large_front
from sim.kernel.paths.real.ojzj import one_jump_zero_jump
from sim.kernel.paths.real.zdt import zdt
from sim.kernel.state import EXTERNAL, LARGE_FRONT, LARGEST_OBJECTIVE, OJZJ, ZDT1, ZDT6, RealState

# The logarithm of any violation lies within half of this.
LOG_RANGE = 2200.0
FAR_BELOW = -(2.0**1000)


@inlined
def _place(state: RealState, member_id: int, f1: float, f2: float, violation: float) -> None:
    member = state.members[member_id]
    operators = state.operators[0]
    has_failed = not (abs(f1) <= LARGEST_OBJECTIVE and abs(f2) <= LARGEST_OBJECTIVE)
    if has_failed or not violation < math.inf:
        violation = math.inf
        state.clock[0].failed += 1
    member.objective1 = f1
    member.objective2 = f2
    member.violation = violation
    if violation > 0:
        member.f1 = member.f2 = FAR_BELOW * (LOG_RANGE + min(math.log2(violation), LOG_RANGE))
    else:
        member.f1 = operators.sign1 * f1
        member.f2 = operators.sign2 * f2


@compiled
def score(state: RealState, first_slot: int, count: int) -> bool:
    """Evaluate the members in these slots. False if Python has yet to fill in their scores."""
    settings = state.settings[0]
    clock = state.clock[0]
    if settings.problem == EXTERNAL and not clock.has_scores:
        return False
    clock.has_scores = False
    for place in range(count):
        member_id = state.slots[first_slot + place]
        violation = 0.0
        if settings.problem == EXTERNAL:
            row = state.scores[place]
            f1 = row[0]
            f2 = row[1]
            violation = row[2]
        elif settings.problem == LARGE_FRONT:
            f1, f2 = large_front(state.genomes[member_id], settings.bits)
        elif settings.problem == OJZJ:
            f1, f2 = one_jump_zero_jump(state.genomes[member_id], settings.bits, settings.parameter)
        elif ZDT1 <= settings.problem <= ZDT6:
            f1, f2 = zdt(settings.problem, state.variables[member_id])
        else:
            f1 = f2 = math.nan
        _place(state, member_id, f1, f2, violation)
    return True


@inlined
def evaluate_population(state: RealState) -> None:
    score(state, 0, state.settings[0].population)


@inlined
def score_offspring(state: RealState) -> bool:
    settings = state.settings[0]
    clock = state.clock[0]
    clock.is_waiting = not score(state, settings.population, settings.offspring)
    clock.now += 0 if clock.is_waiting else settings.offspring
    return not clock.is_waiting
