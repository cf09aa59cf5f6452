"""Runtimes against those of an independent plain model, and against published runs."""

import math

import pytest

import sim
from tests.tiers import quick_first

BIT_WISE = {"mutation": "bit-wise"}
PUBLISHED = {"mutation": "bit-wise", "mating": "tournament"}
# The settings, and the mean, the standard deviation and the number of the other's runs.
KNOWN = [
    ({"problem": "ojzj-2", "bits": 10, "variant": "gsemo"}, 2307, 1588, 300),
    ({"problem": "ojzj-3", "bits": 12, "mutation": "heavy-tailed"}, 16938, 13073, 300),
    ({"problem": "ojzj-3", "bits": 12, "crossover": "uniform"}, 12063, 9888, 300),
    ({"problem": "lotz", "bits": 14, "crossover": "one-point", **BIT_WISE}, 4297, 1711, 300),
    ({"bits": 20, "population": 30, "variant": "balanced", **BIT_WISE}, 2162, 893, 300),
    ({"bits": 20, "population": 21, "variant": "truthful", **BIT_WISE}, 2572, 1144, 300),
    (
        {"problem": "lotz-4", "bits": 6, "population": 32, "variant": "truthful", **BIT_WISE},
        251,
        86,
        300,
    ),
    ({"bits": 100, "population": "1.5x", "variant": "shuffled", **PUBLISHED}, 48900, 11300, 50),
    ({"bits": 100, "variant": "gsemo", **BIT_WISE}, 97800, 30300, 50),
    ({"problem": "lotz", "bits": 30, "variant": "gsemo", **BIT_WISE}, 19400, 5500, 50),
]


@quick_first(["settings", "mean", "deviation", "count"], KNOWN, count=2)
def test_the_mean_is_within_four_standard_errors(settings, mean, deviation, count):
    runs = count // 3 + 10
    (row,) = sim.runtime(
        **{"variant": "classic", **settings}, runs=runs, seed=1, progress=False
    ).rows
    assert row["mean"] == pytest.approx(mean, abs=4 * deviation * math.sqrt(1 / count + 1 / runs))
