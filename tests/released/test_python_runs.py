"""Runs that select in Python are pinned too. The values are those of version 0.3.0."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest

import sim
from tests.helpers.user_files import BEAM, POWER, PYMOO_SCRIPT, RULES

SUMS = json.loads((Path(__file__).parent / "python_runs.json").read_text("utf-8"))
PROBLEMS = {
    "oneminmax": {"problem": "oneminmax", "bits": 30},
    "lotz": {"problem": "lotz", "bits": 12, "mating": "tournament", "mutation": "bit-wise"},
    "zdt1": {"problem": "zdt1"},
    "constrained": {"problem": runpy.run_path(BEAM)["problem"]},
    "three": {"problem": runpy.run_path(POWER)["problem"]},
    "three-in-a-worker": {"problem": POWER},
    "script-reals": {"problem": f"script:{PYMOO_SCRIPT} reals"},
    "script-permutation": {"problem": f"script:{PYMOO_SCRIPT} permutation"},
    "script-nsga3": {"problem": f"script:{PYMOO_SCRIPT} nsga3"},
}


def variant_named(name, is_from_file):
    file, _, inner = name.partition(":")
    if not file.endswith(".py"):
        return name
    if is_from_file:
        return str(RULES / name)
    return runpy.run_path(str(RULES / file))[inner or "rule"]


def weighted_sum(kind):
    """A kind is a problem, a variant and a number of offspring, with spaces between them."""
    problem, variant, offspring = kind.split()
    is_from_file = problem.startswith("script") or problem.endswith("worker")
    settings = sim.Settings(
        **PROBLEMS[problem],
        variant=variant_named(variant, is_from_file),
        population=12,
        offspring=int(offspring),
        seed=7,
    )
    run = sim.Run(settings)
    run.advance(12)
    weights = np.sqrt(np.arange(1, run.genomes.size + 1)).reshape(run.genomes.shape)
    return float((run.genomes * weights).sum())


@pytest.mark.parametrize("kind", SUMS)
def test_a_seed_gives_the_run_that_it_gave(kind):
    assert weighted_sum(kind) == pytest.approx(SUMS[kind], rel=1e-9)
