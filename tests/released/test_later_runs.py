"""Runs with the later papers' operators, rules and problems, as version 0.5.0 made them."""

import json
from pathlib import Path

import numpy as np
import pytest

import sim
from tests.helpers.driving import lanes_from
from tests.helpers.lanes import run_of

PINNED = json.loads((Path(__file__).parent / "later_runs.json").read_text("utf-8"))


def value_of(kind):
    """A kind is a problem, its n or -, and a lane."""
    problem, bits, lane = kind.split()
    sizes = {} if bits == "-" else {"bits": int(bits)}
    if lane.startswith("gsemo"):
        settings = {"variant": "gsemo", "mutation": lane.partition("=")[2], **sizes}
        result = sim.runtime(problem=problem, **settings, runs=3, seed=7, progress=False)
        return sum(run["evaluations"] for run in result.runs)
    (spec,) = lanes_from(lane, problem=problem, population=13, seed=7, **sizes)
    run = run_of(spec)
    run.advance(20)
    weights = np.sqrt(np.arange(1, run.genomes.size + 1)).reshape(run.genomes.shape)
    return float((run.genomes * weights).sum())


@pytest.mark.parametrize(
    "kind",
    [
        pytest.param(
            kind,
            marks=pytest.mark.slow
            if "crossover" in kind and not kind.startswith("oneminmax 70")
            else (),
        )
        for kind in PINNED
    ],
)
def test_a_seed_gives_the_run_that_it_gave(kind):
    assert value_of(kind) == pytest.approx(PINNED[kind], rel=1e-9)
