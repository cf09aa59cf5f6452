"""A seed gives the same run in every release. The digests were made by the release that first
had each kind of run, and never change."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

import sim
from sim.kernel.paths.line.oneminmax import CACHED_WORDS
from tests.released.real_kinds import REAL_KINDS, REAL_SUMS

DIGESTS = json.loads((Path(__file__).parent / "runs.json").read_text("utf-8"))


@pytest.mark.parametrize("kind", DIGESTS)
def test_a_seed_gives_the_run_that_it_gave(kind):
    names, digest = ("variant", "problem", "mating", "mutation"), hashlib.sha256()
    choices = dict(zip(names, kind.split(), strict=True))
    for bits, population, generations in ((5, 9, 50), (70, 12, 3000), (601, 76, 400)):
        run = sim.Run(sim.Settings(**choices, bits=bits, population=population, seed=7))
        run.advance(generations)
        digest.update(np.packbits(run.genomes).tobytes())
    assert digest.hexdigest()[:12] == DIGESTS[kind]


@pytest.mark.parametrize(
    ("variant", "problem", "expected"),
    [
        ("current", "oneminmax", "e2798ccb3272"),
        ("current", "lotz", "daefd12b8ab5"),
        ("steady", "oneminmax", "b52370c6f00e"),
        ("steady", "lotz", "ef42707e5d3c"),
    ],
)
def test_also_at_the_sizes_where_the_kernels_structures_change(variant, problem, expected):
    choices, digest = {"variant": variant, "problem": problem, "seed": 7}, hashlib.sha256()
    for bits, size in ((2, 2), (3, 3), (90, 63), (90, 64), (300, 512), (40, 600)):
        run = sim.Run(sim.Settings(**choices, mutation="bit-wise", bits=bits, population=size))
        run.advance(300)
        digest.update(np.packbits(run.genomes).tobytes())
    assert digest.hexdigest()[:12] == expected


def test_peeking_at_the_next_draws_leaves_them_as_they_are():
    run = sim.Run(sim.Settings(variant="steady", bits=6001, population=1100, seed=7))
    run.advance(20)
    assert run.genomes.size // 64 > CACHED_WORDS
    assert hashlib.sha256(np.packbits(run.genomes).tobytes()).hexdigest()[:12] == "15065d2314d6"


@pytest.mark.parametrize("kind", REAL_SUMS)
def test_also_with_real_variables_constraints_and_a_users_function(kind):
    """A weighted sum, because the last digits depend on the machine's exp and log."""
    name, variant = kind.split()
    run = sim.Run(sim.Settings(variant=variant, population=11, seed=7, **REAL_KINDS[name]))
    run.advance(25)
    total = (run.genomes * np.arange(1, 12)[:, None]).sum()
    assert total == pytest.approx(REAL_SUMS[kind], abs=1e-7)
