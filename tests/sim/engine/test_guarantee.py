import math
from collections import Counter
from fractions import Fraction

import pytest

import sim
from sim.engine.guarantee import guarantee
from sim.settings import spec_of
from tests import reference


@pytest.mark.parametrize("variant", ["current", "steady"])
@pytest.mark.parametrize("mutation", ["one-bit", "bit-wise"])
@pytest.mark.parametrize(("bits", "size"), [(9, 4), (22, 7), (30, 12), (12, 30), (40, 9)])
def test_the_guarantee_holds_after_every_selection(variant, mutation, bits, size):
    settings = sim.Settings(variant=variant, bits=bits, population=size, mutation=mutation, seed=4)
    run, limit = sim.Run(settings), max(Fraction(2 * bits, size - 3), 1)
    extremes_at = reached_at = None
    tally = Counter()
    while reached_at is None or run.time < reached_at + 60 * size:
        assert run.generation < 20_000
        f1 = run.objectives[:, 0].tolist()
        if extremes_at is None and {0, bits} <= set(f1):
            extremes_at = run.time
        if extremes_at is not None:
            assert {0, bits} <= set(f1)
            tally[reference.mei(f1)] += 1
            if reached_at is None and reference.mei(f1) <= limit:
                reached_at = run.time
        assert reached_at is None or reference.mei(f1) <= limit
        assert (run.extremes_time, run.bound_time) == (extremes_at, reached_at)
        assert run.mei_tally == tally
        run.advance_to(run.time + settings.offspring)
    assert run.extremes_found_at == math.ceil(extremes_at / size)
    assert run.measures().guarantee == ("holding", math.ceil(reached_at / size))


def test_the_count_of_breaches_can_be_other_than_zero():
    run = sim.Run(sim.Settings(variant="classic", seed=5))
    run.advance(3000)
    assert run.bound_time is not None
    before, breaches = run.times_above_bound, 0
    for _ in range(200):
        run.advance(1)
        breaches += reference.mei(run.objectives[:, 0].tolist()) > 2 * 101 / 23
    assert run.times_above_bound - before == breaches > 0


@pytest.mark.parametrize("operator", [{"mutation": "heavy-tailed"}, {"crossover": "one-point"}])
def test_the_guarantee_is_not_claimed_for_other_operators(operator):
    run = sim.Run(sim.Settings(bits=12, population=7, seed=1, **operator))
    run.advance(500)
    assert run.bound_time is not None and run.guarantee == "not proven"


@pytest.mark.parametrize(
    ("changes", "reached_at", "above", "state"),
    [
        ({}, None, 0, "not yet reached"),
        ({}, 5, 0, "holding"),
        ({}, 5, 1, "broken"),
        ({"mating": "tournament"}, None, 0, "not proven"),
        ({"mating": "tournament"}, 5, 0, "holding"),
        ({"variant": "classic"}, 5, 0, "not proven"),
        ({"problem": "lotz"}, 5, 0, "not proven"),
        ({"population": 3}, None, 0, "not proven"),
    ],
)
def test_guarantee_states(changes, reached_at, above, state):
    assert guarantee(spec_of(sim.Settings(**changes)), reached_at, above).state == state
