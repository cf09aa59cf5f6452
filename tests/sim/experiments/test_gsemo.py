import json
import random

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

import sim
from sim.experiments.gsemo import run_gsemo
from sim.resolving import FoundVariant, resolve
from sim.variants import GSEMO
from tests import reference
from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.tiers import quick_first

QUIET = {"seed": 1, "progress": False, "mutation": "bit-wise"}


def plain_runtime(chance, evaluate, bits, front):
    archive = {}
    child = [chance.random() < 0.5 for _ in range(bits)]
    for evaluations in range(1, 10**6):
        point = evaluate(child)
        if not any(point == held or reference.dominates(held, point) for held in archive):
            archive = {p: g for p, g in archive.items() if not reference.dominates(point, p)}
            archive[point] = child
            if front <= archive.keys():
                return evaluations
        parent = chance.choice(list(archive.values()))
        child = [bit != (chance.random() < 1 / bits) for bit in parent]


@quick_first(
    ["problem", "bits"], [("lotz", 6), ("lotz-4", 4), ("oneminmax", 8), ("ojzj-2", 6)], count=2
)
def test_the_runtimes_are_those_of_the_plain_algorithm(problem, bits):
    def evaluate(genome):
        return reference.evaluate(problem, genome)

    front = reference.front_of(problem, bits)
    chance = random.Random(1)
    plain = [plain_runtime(chance, evaluate, bits, front) for _ in range(400)]
    result = sim.runtime(problem=problem, bits=bits, variant="gsemo", runs=400, **QUIET)
    ours = [run["evaluations_to_cover"] for run in result.runs]
    assert mannwhitneyu(plain, ours).pvalue > 1e-4
    assert mannwhitneyu(plain, np.multiply(ours, 1.3)).pvalue < 1e-4


def test_it_gets_one_row_and_is_compared_with_every_size(tmp_path):
    options = {"bits": [6, 8], "population": ["2x", "4x"], "mating": "random", "runs": 8}
    result = sim.runtime(variant=["gsemo", "classic"], out=tmp_path, budget=12, **options, **QUIET)
    assert [(row["variant"], row["population"]) for row in result.rows] == [
        ("classic", 14),
        ("classic", 28),
        ("gsemo", None),
        ("classic", 18),
        ("classic", 36),
        ("gsemo", None),
    ]
    assert [row["budget"] + 1 for row in result.rows[2::3]] == [28 * 13, 36 * 13]
    result.format = "json"
    pairs = json.loads(str(result))["pairs"]
    assert [[pair["population"] for pair in each] for each in pairs] == [[14, 28], [18, 36]]
    assert sim.load_experiment(tmp_path).rows == result.rows
    assert "GSEMO" in [text.get_text() for text in result.figure().subfigs[0].legends[0].texts]


def test_beside_a_smaller_budget_it_does_not_win_by_its_larger_one():
    options = {"bits": 12, "population": [13, 2000], "runs": 10, "budget": 1}
    result = sim.runtime(variant=["classic", "gsemo"], **options, **QUIET)
    assert result.rows[2]["runs_unfinished"] == 0
    result.format = "json"
    smaller, larger = json.loads(str(result))["pairs"][0]
    assert (smaller["is_clear"], larger["is_clear"]) == (False, True)


def test_a_users_problem_is_called_once_for_each_evaluation_and_keeps_its_constraint():
    calls = []

    def ones_and_zeros(x):
        calls.append(x)
        return x.sum(), (~x).sum()

    front = [(ones, 8 - ones) for ones in (0, 1, 2)]
    problem = sim.Problem(
        ones_and_zeros, bits=8, front=front, constraints=lambda x: x.sum() - 2, batch=False
    )
    spec = resolve(
        {"problem": problem, "variant": FoundVariant(GSEMO), "mutation": "bit-wise", "seed": 1}
    )
    calls.clear()
    ending = run_gsemo(spec, 10_000, lambda _: None)
    assert ending.has_covered and ending.evaluations == len(calls)
    assert sorted(map(tuple, ending.points.tolist())) == front


@pytest.mark.parametrize("command", ["--variants", "run --lane", "experiment sweep --variants"])
def test_it_says_why_it_is_no_lane(command):
    assert_refused(nsga_lab(f"{command} gsemo"), "no lane; it runs only in: nsga-lab experiment")


def test_two_of_them_are_compared_once_and_have_no_mating():
    options = {"bits": 6, "population": ["2x", "4x"], "mutation": ["bit-wise", "heavy-tailed"]}
    result = sim.runtime(variant=["classic", "gsemo"], runs=6, **QUIET | options)
    variants = [(pair["first"]["variant"], pair["second"]["variant"]) for pair in result.pairs[0]]
    assert (len(variants), variants.count(("gsemo", "gsemo"))) == (11, 1)
    assert "None" not in result.text("latex")


def test_alone_it_says_which_settings_it_has_no_use_for(capsys):
    sim.runtime(variant="gsemo", bits=6, population=50, crossover="uniform", runs=1, **QUIET)
    assert "gsemo has no population and crossover" in capsys.readouterr().err


def test_the_tables_name_what_all_other_settings_share():
    result = sim.runtime(variant=["classic", "gsemo"], bits=6, crossover="uniform", runs=2, **QUIET)
    assert "population 28, mating fair" in result.text("latex")
    assert "crossover uniform, crossover_probability 0.9" in result.text("latex")
    assert "uniform" in result.text("table")
