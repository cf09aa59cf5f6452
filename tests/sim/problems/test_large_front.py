import itertools
from fractions import Fraction

import pytest

import sim
from tests import reference


@pytest.mark.parametrize("bits", [2, 16, 40, 66, 80])
def test_large_front_has_its_exact_values(bits):
    run = sim.Run(sim.Settings(problem="large-front", bits=bits, mutation="bit-wise", seed=1))
    run.advance(30)
    expected = [reference.large_front(genome) for genome in run.genomes.tolist()]
    assert [tuple(map(Fraction, point)) for point in run.objectives.tolist()] == expected


@pytest.mark.parametrize("mutation", ["one-bit", "bit-wise"])
@pytest.mark.parametrize(("bits", "seed"), list(itertools.product((18, 30, 48), range(3))))
def test_on_large_front_current_covers_every_k_and_never_loses_one(mutation, bits, seed):
    run = sim.Run(sim.Settings(problem="large-front", bits=bits, mutation=mutation, seed=seed))
    assert run.settings.population == 2 * bits // 3 + 3
    covered, generations_after = set(), 0
    while generations_after < 300:
        assert run.generation < 20_000
        now = set(run.genomes[:, : bits // 2].sum(axis=1).tolist())
        assert now >= covered
        assert run.reading("k_covered").value == len(now)
        covered, generations_after = now, generations_after + (len(now) == bits // 2 + 1)
        run.advance(1)
