"""docs/nsga2.py and the engine are held to the same distributions."""

import random
import re
import runpy
from collections import Counter
from types import SimpleNamespace

import pytest
from scipy.stats import mannwhitneyu

import sim
from sim.variants import PAPER_VARIANTS
from tests import reference
from tests.helpers.manual import DOCS
from tests.helpers.statistics import assert_drawn_from

page = SimpleNamespace(**runpy.run_path(str(DOCS / "nsga2.py")))
# Chance alone fails one such test in a million.
LEVEL = 1e-6


@pytest.mark.parametrize("variant", ["classic", "current"])
def test_its_selection_has_the_exact_chances_that_the_engine_is_held_to(variant):
    zeros, rng = [0, 1, 2, 2, 3, 4, 6, 8, 8], random.Random(1)
    pool = [[0] * count + [1] * (8 - count) for count in zeros]
    seen = Counter()
    for _ in range(3000):
        kept = {id(each) for each in page.survivors(pool, 5, variant, rng)}
        seen[frozenset(row for row, each in enumerate(pool) if id(each) not in kept)] += 1
    assert_drawn_from(seen, reference.outcome_chances(reference.on_the_front(zeros, 8), 4, variant))


def engines_gaps(variant, seed):
    run = sim.Run(sim.Settings(variant=variant, bits=23, population=8, seed=seed))
    while run.extremes_found_at is None:
        run.advance(1)
    return [run.mei] + [run.advance(1) or run.mei for _ in range(29)]


@pytest.mark.slow
def test_whole_runs_leave_the_same_gaps_as_the_engines():
    rng = random.Random(1)
    ours = {v: [sum(engines_gaps(v, seed)) for seed in range(400)] for v in PAPER_VARIANTS}
    for variant in PAPER_VARIANTS:
        plain = [sum(page.widest_gaps(variant, 23, 8, 30, rng)) for _ in range(100)]
        alike = [v for v in PAPER_VARIANTS if mannwhitneyu(plain, ours[v]).pvalue > LEVEL]
        assert alike == [variant]


@pytest.mark.slow
def test_it_prints_each_variants_widest_gap(capsys, monkeypatch):
    monkeypatch.setattr(random, "Random", lambda real=random.Random: real(1))
    page.main()
    gaps = dict(re.findall(r"(\w+) +typical widest gap: (\d+)", capsys.readouterr().out))
    assert int(gaps["classic"]) > 8.8 > max(int(gaps["current"]), int(gaps["steady"])) >= 5
